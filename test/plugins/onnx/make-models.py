"""Writes events and models into a folder, and prints the columns that Python's libraries compute from them."""
import json
import os
import sys

os.environ["ORT_DISABLE_TELEMETRY"] = "1"

import awkward as ak
import lightgbm
import numpy as np
import onnx
import onnxruntime
import uproot
import xgboost
from skl2onnx import to_onnx
from sklearn.linear_model import LogisticRegression

os.chdir(sys.argv[1])
rng = np.random.default_rng(2)
CLUSTERS = [0, 2100, 2200, 2300, 2400, 2500]
N = CLUSTERS[-1]
counts = rng.poisson(2.5, N)
pt, eta = (ak.unflatten(rng.normal(size=counts.sum()).astype("f4"), counts) for _ in range(2))
stored_met, event = rng.normal(size=N).astype("f4"), rng.integers(2**55, 2**60, N)
with uproot.recreate("events.root") as file:
    branches = {"Jet": ak.zip({"pt": pt, "eta": eta}), "met": stored_met, "event": event}
    tree = file.mktree("Events", {name: ak.Array(values).type.content for name, values in branches.items()})
    for first, end in zip(CLUSTERS, CLUSTERS[1:]):
        tree.extend({name: values[first:end] for name, values in branches.items()})


def padded(values, length, padding):
    return ak.to_numpy(ak.fill_none(ak.pad_none(values, length, clip=True), padding)).astype("f4")


def save(name, text, weights=None, **options):
    model = onnx.parser.parse_model(f'<ir_version: 8, opset_import: ["": 17]> graph {text}')
    model.graph.initializer.extend(onnx.numpy_helper.from_array(value, key) for key, value in (weights or {}).items())
    onnx.save(model, f"{name}.onnx", **options)


def run(name, **feeds):
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    return onnxruntime.InferenceSession(f"{name}.onnx", options).run(None, feeds)


weights = {"w": rng.normal(size=(2, 1)).astype("f4")}
LAYER = "{ z = MatMul(x, w) y = Sigmoid(z) }"
save("any", f"(float[N, 2] x) => (float[N, 1] y) {LAYER}", weights)
save("one", f"(float[1, 2] x) => (float[1, 1] y) {LAYER}", weights)
save("seven", f"(float[7, 2] x) => (float[7, 1] y) {LAYER}", weights)
save("none", f"(float[2] x) => (float[1] y) {LAYER}", weights)
save("external", f"(float[N, 2] x) => (float[N, 1] y) {LAYER}", weights, save_as_external_data=True, location="weights.data", size_threshold=0)
save("baked", "(float[N, 2] x) => (float[N, 1] y) { r = Reshape(x, s) z = MatMul(r, w) y = Sigmoid(z) }", {**weights, "s": np.array([1, 2])})
save("other", f"(float[N, 2] x) => (float[N, 1] y) {LAYER}", {"w": weights["w"] * -2})
# In these two, a row's result depends on the other rows.
MIXING = "{ z = MatMul(x, w) sum = ReduceSum(z) y = Add(z, sum) }"
save("mixing", f"(float[N, 2] x) => (float[N, 1] y) {MIXING}", weights)
save("objects", f"(float[3, 2] x) => (float[3, 1] y) {MIXING}", weights)
save(
    "cloud",
    """(float[N, 2, P] points, bool[N, 1, P] mask, double[N] met, int64[N] event)
    => (float[N, 2] pooled, double[N] twice, int64[N] digit, bool[N] high) {
        grown = Exp(points) kept = Where(mask, grown, zero) ranked = Mul(kept, rank) pooled = ReduceSum<keepdims=0>(ranked, axis)
        twice = Add(met, met) digit = Mod(event, ten) high = Greater(twice, met)
    }""",
    {"zero": np.array(0, "f4"), "axis": np.array([2]), "ten": np.array(10), "rank": np.array([1, 2, 3], "f4")},
)

training = np.stack([padded(pt, 1, np.nan)[:, 0], stored_met], 1)
labels = np.digitize(np.nan_to_num(training).sum(1) + rng.normal(size=N), [-1, 1])
classifier = LogisticRegression().fit(np.nan_to_num(training), labels)
onnx.save(to_onnx(classifier, training[:1], options={"zipmap": False}), "sklearn.onnx")
matrix = xgboost.DMatrix(training, labels, feature_names=["lead", "met"])
booster = xgboost.train({"objective": "multi:softprob", "num_class": 3, "nthread": 1}, matrix, 4)
booster.save_model("classes.json")
light = lightgbm.train({"objective": "binary", "num_threads": 1, "verbose": -1}, lightgbm.Dataset(training, labels > 0), 4)
light.save_model("light.txt")


def columns(met):
    X = np.stack([padded(pt, 1, np.nan)[:, 0], met], 1)
    known = np.nan_to_num(X)
    jets = np.stack([ak.to_numpy(ak.flatten(pt)), np.repeat(met, counts)], 1)
    score = run("any", x=X)[0][:, 0]
    few = met > 2
    expected = {"any": score, "external": score}
    expected |= {name: np.where(few, score, -1) for name in ["one", "seven", "none", "baked"]}
    expected["mixing"], expected["objects"] = np.full(N, -1.0), np.full((N, 3), -1.0)
    for row, objects in zip(np.flatnonzero(few), np.stack([padded(pt, 3, 0), padded(eta, 3, 0)], 2)[few]):
        expected["mixing"][row] = run("mixing", x=X[[row]])[0][0, 0]
        expected["objects"][row] = run("objects", x=objects)[0][:, 0]
    expected["folded"] = np.where(event % 2, run("other", x=X)[0][:, 0], score)
    expected["each"] = ak.unflatten(np.where(ak.flatten(eta) > 0, run("any", x=jets)[0][:, 0], -1), counts)

    points = np.stack([padded(pt, 3, 0), padded(eta, 3, 0)], 1)
    outputs = run("cloud", points=points, mask=np.arange(3) < counts[:, None, None], met=met.astype("f8"), event=event)
    expected |= {f"cloud_output{index}": output * 1.0 for index, output in enumerate(outputs)}
    expected["cloud_outputs"] = np.stack([output.reshape(N, -1)[:, 0] for output in outputs], 1)
    expected["sklearn_output0"], expected["sklearn_output1"] = run("sklearn", X=known)
    expected["third"] = classifier.predict_proba(known)[:, 2]

    expected["classes"] = np.where(met[:, None] > 0, booster.inplace_predict(X), -1)
    expected["jetClasses_1"] = ak.unflatten(booster.inplace_predict(jets)[:, 1], counts)
    expected["mixed"] = ak.unflatten(
        np.where(np.repeat(event % 2, counts), light.predict(jets, num_threads=1), run("any", x=jets)[0][:, 0]), counts
    )
    expected["stacked"] = light.predict(np.stack([score, met], 1), num_threads=1)
    return {name: ak.to_list(ak.nan_to_num(values, nan=-77)[met > -1]) for name, values in expected.items()}


print(json.dumps({"nominal": columns(stored_met), "scaleUp": columns(stored_met * 2)}))
