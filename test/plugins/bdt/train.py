"""Trains small models into a folder, and prints rows with the scores that each library gives them."""
import json
import re
import sys

import lightgbm
import numpy as np
import pandas
import xgboost

folder, data = sys.argv[1:]
rng = np.random.default_rng(1)
X = rng.normal(size=(1500, 4)).round(3)
X[:, 2] *= rng.random(len(X)) < 0.7
X[:, 3] = rng.integers(0, 40, len(X))
real = X[:, 0] * X[:, 1] + (X[:, 2] == 0) + np.sin(X[:, 3] * 7) + 0.3 * rng.normal(size=len(X))
X[rng.random(len(X)) < 0.1 + 0.2 * (real > 1), 0] = np.nan
X[rng.random(len(X)) < 0.05, 3] = np.nan
binary, classes, positive = 1 * (real > 0.8), np.digitize(real, [0, 1]), np.exp(real / 3)
cases = {}


def rows_around(cuts, width):
    """Rows whose values lie on a cut, or next to it in single or double precision, or are odd."""
    columns = []
    for feature in range(width):
        on = np.array([cut for index, cut in cuts if index == feature and abs(cut) < 1e30] or [0.0])
        single = on.astype("f4")
        below, above = (np.nextafter(single, np.float32(end)).astype("f8") for end in (-np.inf, np.inf))
        near = np.concatenate([on, single, below, above, (below + single) / 2, (above + single) / 2])
        near = np.concatenate([near, np.nextafter(near, -np.inf), np.nextafter(near, np.inf)])
        odd = [np.nan, np.nan, np.nan, 0, 1e-36, -1e-36, -0.5, -1, 1e6, -1e30, 2.5]
        columns.append(np.where(rng.random(600) < 0.2, rng.choice(odd, 600), rng.choice(near, 600)))
    return np.stack(columns, 1)


def record(name, path, rows, scores):
    columns = [[None if np.isnan(value) else value for value in column] for column in rows.T.tolist()]
    cases[name] = {"path": path, "columns": columns, "scores": scores.reshape(len(rows), -1).T.tolist()}


CATEGORIES = [(3, float(category)) for category in range(42)]


def record_xgboost(name, booster, path):
    trees = json.loads(booster.save_raw("json"))["learner"]["gradient_booster"]
    trees = trees.get("gbtree", trees)["model"]["trees"]
    nodes = [node for tree in trees for node in zip(tree["split_indices"], tree["split_conditions"], tree["left_children"])]
    rows = rows_around([(index, cut) for index, cut, left in nodes if left >= 0] + CATEGORIES, booster.num_features())
    record(name, path, rows, booster.predict(xgboost.DMatrix(rows), validate_features=False))


def train_xgboost(name, label, objective, ending="json", types=None, **parameters):
    matrix = xgboost.DMatrix(X, label, feature_types=types, enable_categorical=True, nthread=1)
    if objective == "survival:aft":
        matrix.set_info(label_lower_bound=label, label_upper_bound=label)
    booster = xgboost.train({"objective": objective, "nthread": 1, "max_depth": 4, **parameters}, matrix, 6)
    path = f"{folder}/{len(cases)}.{ending}"
    booster.save_model(path)
    record_xgboost(f"XGBoost {objective} {name}".strip(), xgboost.Booster({"nthread": 1}, model_file=path), path)
    return booster


def train_lightgbm(name, label, objective, categorical="auto", **parameters):
    parameters = {"objective": objective, "num_threads": 1, "verbose": -1, "min_data_per_group": 5, **parameters}
    groups = [100] * 15 if objective == "lambdarank" else None
    booster = lightgbm.train(parameters, lightgbm.Dataset(X, label, categorical_feature=categorical, group=groups), 6)
    path = f"{folder}/{len(cases)}.txt"
    booster.save_model(path)
    lines = (" ".join(re.findall(rf"^{key}=(.*)", open(path).read(), re.M)).split() for key in ("split_feature", "threshold"))
    rows = rows_around([(int(index), float(cut)) for index, cut in zip(*lines)] + CATEGORIES, 4)
    record(f"LightGBM {objective} {name}".strip(), path, rows, booster.predict(rows, num_threads=1))


for objective in "binary:logistic binary:logitraw binary:hinge reg:logistic rank:pairwise rank:ndcg rank:map".split():
    train_xgboost("", binary, objective)
for objective in "squarederror squaredlogerror pseudohubererror absoluteerror gamma tweedie".split():
    train_xgboost("", positive, f"reg:{objective}")
for objective in "count:poisson survival:cox survival:aft".split():
    train_xgboost("", positive, objective)
train_xgboost("", real, "reg:quantileerror", quantile_alpha=[0.2, 0.8])
train_xgboost("", classes, "multi:softprob", num_class=3)
train_xgboost("", classes, "multi:softmax", num_class=3)
train_xgboost("as UBJSON", classes, "multi:softprob", "ubj", types=list("qqqc"), num_class=3)
train_xgboost("with vector leaves", classes, "multi:softprob", num_class=3, multi_strategy="multi_output_tree")
train_xgboost("with two targets", np.stack([real, positive], 1), "reg:squarederror")
train_xgboost("with category sets", binary, "binary:logistic", types=list("qqqc"))
train_xgboost("with single categories", binary, "binary:logistic", types=list("qqqc"), max_cat_to_onehot=99)
train_xgboost("with dropout", binary, "binary:logistic", booster="dart", rate_drop=0.5)
train_xgboost("as a random forest", binary, "binary:logistic", num_parallel_tree=3, subsample=0.5)
train_xgboost("with pruned nodes", binary, "binary:logistic", tree_method="exact", gamma=5, max_depth=8)
train_xgboost("with deep trees", real, "reg:squarederror", max_depth=30, reg_lambda=0)
train_xgboost("without a split", binary, "binary:logistic", gamma=1e9, base_score=0.9)
for name in ["agc_model_even.json", "xgboost_example.ubj"]:
    record_xgboost(name, xgboost.Booster({"nthread": 1}, model_file=f"{data}/{name}"), f"{data}/{name}")

# FastForest gives the sigmoid of XGBoost's raw score, where nothing is missing.
booster = train_xgboost("with a base score", binary, "binary:logitraw", base_score=0.3)
booster.dump_model(f"{folder}/dump.txt", with_stats=True)
print("base_score=[3E-1]", file=open(f"{folder}/dump.txt", "a"), flush=True)
rows = np.nan_to_num(np.array(cases["XGBoost binary:logitraw with a base score"]["columns"], float).T)
record("XGBoost text dump", f"{folder}/dump.txt", rows, 1 / (1 + np.exp(-booster.predict(xgboost.DMatrix(rows)))))

for objective in "regression regression_l1 huber fair quantile mape poisson gamma tweedie".split():
    train_lightgbm("", positive, objective)
for objective in "regression huber quantile poisson".split():
    train_lightgbm("of the square root", positive, objective, reg_sqrt=True)
for objective in "binary cross_entropy cross_entropy_lambda lambdarank".split():
    train_lightgbm("", binary, objective, sigmoid=0.7)
train_lightgbm("", classes, "multiclass", num_class=3)
train_lightgbm("", classes, "multiclassova", num_class=3)
train_lightgbm("with categories", binary, "binary", [3])
train_lightgbm("with zero as missing", binary, "binary", zero_as_missing=True)
train_lightgbm("without missing values", binary, "binary", use_missing=False)
train_lightgbm("as a random forest", classes, "multiclass", num_class=3, boosting="rf", bagging_freq=1, bagging_fraction=0.5)
train_lightgbm("without a split", binary, "binary", min_gain_to_split=1e9)

table = pandas.DataFrame({"pt": X[:, 1], "flavour": pandas.Categorical(np.array([0, 4, 5])[classes])})
table["era"] = pandas.Categorical(np.array(["B", "C"])[binary])
xgboost.XGBClassifier(n_estimators=2, n_jobs=1, enable_categorical=True).fit(table, binary).save_model(f"{folder}/table.json")
lightgbm.train({"verbose": -1, "num_threads": 1}, lightgbm.Dataset(table, binary), 2).save_model(f"{folder}/table.txt")

json.dump(cases, sys.stdout)
