"""Makes models and rows in a folder, scores them with the libraries, and prints the seconds that took."""
import json
import os
import statistics
import sys
import time

os.environ["ORT_DISABLE_TELEMETRY"] = "1"

import numpy as np
import onnxruntime
import xgboost
from onnx import TensorProto, helper, numpy_helper

folder, rows, batch, *own_trees = sys.argv[1:]
rows, batch = int(rows), int(batch)
rng = np.random.default_rng(3)
FEATURES = 20
cases = []


def record(what, peer, path, features, score, passes=1):
    """The library gets float32 rows ready made; its time is the better of whole and batched.

    A fast model goes over the rows several times, so that a timing lasts long enough to mean something.
    """
    ways = [lambda: score(features), lambda: [score(features[first : first + batch]) for first in range(0, rows, batch)]]
    stem = f"{folder}/{len(cases)}"
    features.T.astype("f8").tofile(f"{stem}.features")
    score(features).astype("f8").tofile(f"{stem}.scores")
    cases.append({"what": what, "peer": peer, "model": path, "stem": stem, "passes": passes, "seconds": min(timed(way, passes) for way in ways)})


def record_from_columns(what, features, score):
    """The last case again, with the library starting where Eventloom does: from a column of doubles for each feature."""
    columns = features.T.astype("f8", order="C")

    def way():
        for first in range(0, rows, batch):
            score(np.ascontiguousarray(columns[:, first : first + batch].T, dtype="f4"))

    cases.append({**cases[-1], "what": what, "seconds": timed(way, cases[-1]["passes"])})


def timed(work, passes):
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        for _ in range(passes):
            work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def trees(what, path):
    """Each feature is drawn from around the cuts on it, so that the rows spread over the leaves."""
    booster = xgboost.Booster({"nthread": 1}, model_file=path)
    cuts = [[] for _ in range(booster.num_features())]
    for tree in json.loads(booster.save_raw("json"))["learner"]["gradient_booster"]["model"]["trees"]:
        for left, feature, cut in zip(tree["left_children"], tree["split_indices"], tree["split_conditions"]):
            if left >= 0:
                cuts[feature].append(cut)
    features = np.stack([rng.choice(values or [0], rows) * rng.normal(1, 0.01, rows) for values in cuts], 1)
    record(what, "XGBoost", path, features.astype("f4"), booster.inplace_predict)


def train(name, rounds, **settings):
    features = rng.normal(size=(5000, FEATURES))
    labels = np.sin(features @ rng.normal(size=FEATURES) / 3) + rng.normal(0, 0.3, len(features)) > 0
    settings = {"objective": "binary:logistic", "nthread": 1, "eta": 0.1, **settings}
    xgboost.train(settings, xgboost.DMatrix(features, labels), rounds).save_model(f"{folder}/{name}.json")
    return f"{folder}/{name}.json"


def network():
    nodes, weights, previous = [], [], "features"
    for layer, (inputs, outputs, activation) in enumerate([(FEATURES, 64, "Relu"), (64, 64, "Relu"), (64, 1, "Sigmoid")]):
        for name, shape in [(f"w{layer}", (inputs, outputs)), (f"b{layer}", outputs)]:
            weights.append(numpy_helper.from_array(rng.normal(0, inputs**-0.5, shape).astype("f4"), name))
        nodes.append(helper.make_node("Gemm", [previous, f"w{layer}", f"b{layer}"], [f"z{layer}"]))
        previous = f"a{layer}"
        nodes.append(helper.make_node(activation, [f"z{layer}"], [previous]))
    ends = [[helper.make_tensor_value_info(name, TensorProto.FLOAT, ["n", size])] for name, size in [("features", FEATURES), (previous, 1)]]
    model = helper.make_model(helper.make_graph(nodes, "network", *ends, weights), ir_version=8, opset_imports=[helper.make_opsetid("", 17)])
    path = f"{folder}/network.onnx"
    with open(path, "wb") as file:
        file.write(model.SerializeToString())
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    session = onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
    features = rng.normal(size=(rows, FEATURES)).astype("f4")
    score = lambda x: session.run(None, {"features": x})[0]
    record("A 20-64-64-1 network", "onnxruntime in Python", path, features, score, passes=16)
    record_from_columns("The same network, both from columns", features, score)


network()
trees("200 trees of depth 5", train("shallow", 200, max_depth=5))
trees("60 trees of up to 225 leaves", train("deep", 60, max_depth=0, max_leaves=225, min_child_weight=0.1, grow_policy="lossguide"))
for path in own_trees:
    trees(os.path.basename(path), path)
json.dump(cases, sys.stdout)
