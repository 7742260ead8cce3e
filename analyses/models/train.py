"""Trains bdt.json and network.onnx, which tell the toy signal from the toy backgrounds.

Needs uproot, xgboost, scikit-learn and skl2onnx. Run it from the project's root, after `eventloom toy output/toy`.
"""
from pathlib import Path

import awkward as ak
import numpy as np
import onnx
import uproot
from skl2onnx import to_onnx
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from xgboost import XGBClassifier

HERE = Path(__file__).parent


def features(sample):
    """The selection and the inputVariables of analysis.yaml, on the even events. The analysis scores the odd ones."""
    events = uproot.open(f"output/toy/{sample}.root:Events").arrays(["event", "Muon_pt", "Jet_pt", "MET_pt"])
    events = events[(events.event % 2 == 0) & (ak.num(events.Muon_pt) >= 2)]
    jets = events.Jet_pt[events.Jet_pt > 30]
    columns = [events.Muon_pt[:, 0], events.Muon_pt[:, 1], events.MET_pt, ak.num(jets), ak.sum(jets, axis=1)]
    return np.stack([ak.to_numpy(column) for column in columns], axis=1).astype(np.float32)


signal, background = features("signal"), np.concatenate([features("dy"), features("ttbar")])
X = np.concatenate([signal, background])
y = np.concatenate([np.ones(len(signal)), np.zeros(len(background))])

XGBClassifier(n_estimators=12, max_depth=3).fit(X, y).save_model(HERE / "bdt.json")

network = make_pipeline(StandardScaler(), MLPClassifier([16], max_iter=1000, random_state=0)).fit(X, y)
exported = to_onnx(network, X[:1], options={"zipmap": False})

# Of its label and two probabilities keep the signal's, so that both models give one score.
graph = exported.graph
graph.initializer.append(onnx.numpy_helper.from_array(np.array([1]), "signal"))
graph.node.append(onnx.helper.make_node("Gather", ["probabilities", "signal"], ["score"], axis=1))
del graph.output[:]
graph.output.append(onnx.helper.make_tensor_value_info("score", onnx.TensorProto.FLOAT, [None, 1]))
onnx.save(exported, HERE / "network.onnx")
