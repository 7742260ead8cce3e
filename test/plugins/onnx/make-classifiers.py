"""Exports classifiers in each of skl2onnx's layouts, and prints what scikit-learn itself gives for the events."""
import json
import os
import sys

import numpy as np
import onnx
import pandas as pd
import uproot
from skl2onnx import to_onnx
from sklearn.compose import make_column_transformer
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

os.chdir(sys.argv[1])
random = np.random.default_rng(1)
X = random.normal(size=(60, 2)).astype("float32")
signal = X[:, 0] - X[:, 1] / 2 + random.normal(size=60) > 0
with uproot.recreate("events.root") as file:
    file.mktree("Events", {"x": "float32", "y": "float32"}).extend({"x": X[:7, 0], "y": X[:7, 1]})
expected = {}


def export(name, labels, model=None, rows=X, metadata=None, **options):
    model = (model or LogisticRegression()).fit(rows, labels)
    exported = to_onnx(model, rows[:1], options=options or None)
    onnx.helper.set_model_props(exported, metadata or {})
    onnx.save(exported, f"{name}.onnx")
    if hasattr(model, "predict_proba"):
        expected[name] = dict(zip(map(str, model.classes_), model.predict_proba(rows[:7]).T.tolist()))


export("zipped", signal.astype(int))
export("plain", signal.astype(int), zipmap=False)
export("columns", signal.astype(int), zipmap="columns")
export("signed", np.where(signal, 1, -1))
export("named", np.where(signal, "signal", "ttbar"))
export("picked", np.where(signal, "Higgs", "bkg"), GaussianNB(), zipmap=False)
export("one-two", np.where(signal, 1, 2), zipmap=False)
export("processes", np.where(signal, "ttH", "ttZ"))
export("three", signal.astype(int) + (X[:, 1] > 0.5))
export("distances", signal.astype(int), LinearSVC())
export("described", signal.astype(int), metadata={"feature_names": json.dumps(["x", "y"])})
framed = make_pipeline(make_column_transformer(("passthrough", ["x", "y"])), LogisticRegression())
export("framed", signal.astype(int), framed, pd.DataFrame(X, columns=["x", "y"]))
print(json.dumps(expected))
