"""Trains small TMVA methods, and saves their weight files with the answers of TMVA::Reader.

Needs a ROOT with TMVA, such as conda-forge's root_base. Run it in this folder to make the files again.
"""
import gzip
import json
import re
import tempfile
from array import array
from contextlib import chdir
from pathlib import Path
from random import Random

import ROOT

VARIABLES = ["x", "y", "z"]
TREES = "NTrees=6:MaxDepth=3:"
GRADIENT = TREES + "BoostType=Grad:Shrinkage=0.5:"
NETWORK = "NCycles=15:HiddenLayers=4:"
METHODS = {
    "Classification": {
        "adaboost": ("BDT", TREES),
        "purity": ("BDT", TREES + "UseYesNoLeaf=False"),
        "realadaboost": ("BDT", TREES + "BoostType=RealAdaBoost"),
        "bagging": ("BDT", TREES + "BoostType=Bagging"),
        "gradient": ("BDT", GRADIENT),
        "normalized": ("BDT", GRADIENT + "VarTransform=N"),
        "decorrelated": ("BDT", GRADIENT + "VarTransform=D"),
        "principal": ("BDT", GRADIENT + "VarTransform=P"),
        "gaussian": ("BDT", GRADIENT + "VarTransform=G,D"),
        "mlp-tanh": ("MLP", NETWORK + "NeuronType=tanh:VarTransform=N"),
        "mlp-sigmoid": ("MLP", "NCycles=15:HiddenLayers=4,3:EstimatorType=MSE:VarTransform=N"),
        "mlp-relu": ("MLP", NETWORK + "NeuronType=ReLU:VarTransform=N"),
        "mlp-radial": ("MLP", NETWORK + "NeuronType=radial:VarTransform=N"),
        "mlp-linear": ("MLP", NETWORK + "NeuronType=linear:VarTransform=N"),
        "mlp-squares": ("MLP", NETWORK + "NeuronInputType=sqsum:LearningRate=1e-4:VarTransform=N"),
        "mlp-sizes": ("MLP", NETWORK + "NeuronInputType=abssum:LearningRate=1e-4:VarTransform=N"),
        "mlp-scaled": ("MLP", NETWORK + "VarTransform=S"),
        "mlp-uniform": ("MLP", NETWORK + "VarTransform=U"),
        "mlp-chain": ("MLP", NETWORK + "VarTransform=G,D,P,N"),
        "mlp-some": ("MLP", NETWORK + "VarTransform=N(z,x),D(y,z),G(x),P(z,x)"),
        "mlp-of-signal": ("MLP", NETWORK + "VarTransform=N_Signal,D_Background,G_Signal,P_Background"),
    },
    "Multiclass": {
        "classes": ("BDT", GRADIENT + "VarTransform=D"),
        "mlp-classes": ("MLP", NETWORK + "NeuronType=tanh:VarTransform=N"),
        "mlp-classes-mse": ("MLP", NETWORK + "EstimatorType=MSE:VarTransform=N"),
    },
    "Regression": {
        "regression": ("BDT", GRADIENT),
        "regression-averaged": ("BDT", TREES + "BoostType=Bagging"),
        "regression-normalized": ("BDT", GRADIENT + "VarTransform=N"),
        "mlp-regression": ("MLP", NETWORK + "NeuronType=tanh:VarTransform=N"),
        "mlp-regression-chain": ("MLP", NETWORK + "NeuronType=tanh:VarTransform=D,P,N"),
        "mlp-regression-gaussian": ("MLP", NETWORK + "NeuronType=tanh:VarTransform=G,N"),
        "mlp-regression-scaled": ("MLP", NETWORK + "NeuronType=tanh:VarTransform=S"),
    },
}
CLASSES = {"Classification": ["Signal", "Background"], "Multiclass": ["A", "B", "C"], "Regression": ["Regression"]}

random = Random(1)


def event(kind, width=1):
    a, b, c = (random.gauss(0, width) for _ in range(3))
    return list(array("f", [50 + 10 * kind + 15 * a, 0.6 * a + b - kind, abs(3 + c + 0.5 * b * kind)]))


def train(task):
    factory = ROOT.TMVA.Factory("t", f"Silent:!DrawProgressBar:Transformations=I:AnalysisType={task}")
    loader = ROOT.TMVA.DataLoader("d")
    for name in VARIABLES:
        loader.AddVariable(name, "F")
    if task == "Regression":
        loader.AddTarget("target")
    loader.AddSpectator("spectator")
    trees = [ROOT.TNtuple(name, "", "x:y:z:target:spectator") for name in CLASSES[task]]
    for kind, tree in enumerate(trees):
        for _ in range(400):
            x, y, z = event(kind)
            tree.Fill(x, y, z, 0.1 * x + y * z, x - z)
        loader.AddTree(tree, tree.GetName())
    loader.PrepareTrainingAndTestTree(ROOT.TCut(""), "SplitMode=Block:NormMode=None")
    for name, (method, options) in METHODS[task].items():
        factory.BookMethod(loader, method, name, options)
    factory.TrainAllMethods()


def answers(task, path, rows):
    reader = ROOT.TMVA.Reader("Silent")
    cells = [array("f", [0]) for _ in range(4)]
    for name, cell in zip(VARIABLES, cells):
        reader.AddVariable(name, cell)
    reader.AddSpectator("spectator", cells[3])
    reader.BookMVA("m", str(path))
    for row in rows:
        for cell, value in zip(cells, row):
            cell[0] = value
        yield [reader.EvaluateMVA("m")] if task == "Classification" else list(getattr(reader, f"Evaluate{task}")("m"))


# The wide ones lie outside the range of the training.
rows = [event(index % 2, 1 if index < 30 else 4) for index in range(40)]
cases = {}
with tempfile.TemporaryDirectory() as folder, chdir(folder):
    for task, methods in METHODS.items():
        train(task)
        for name in methods:
            path = Path(f"d/weights/t_{name}.weights.xml")
            xml = re.sub(r' *<Info name="(Creator|Date|Host|Dir|TrainingTime)".*\n', "", path.read_text())
            cases[name] = {"xml": xml, "scores": list(zip(*answers(task, path, rows)))}
document = {"root": ROOT.__version__, "columns": list(zip(*rows)), "cases": cases}
Path("tmva.json.gz").write_bytes(gzip.compress(json.dumps(document).encode(), mtime=0))
