"""Makes corrections shaped like those of CMS, and times correctionlib on arrays. Usage: FOLDER ROWS"""

import json
import statistics
import sys
import time
from pathlib import Path

import correctionlib
import numpy as np

folder, rows = Path(sys.argv[1]), int(sys.argv[2])
rng = np.random.default_rng(1)
INPUTS = [{"name": name, "type": "real"} for name in ["eta", "pt", "rho"]]
OUTPUT = {"name": "value", "type": "real"}


def numbers(count, low=0.5, high=1.5):
    return rng.uniform(low, high, count).round(6).tolist()


def formula(expression, variables, parameters=None):
    return dict(nodetype="formula", parser="TFormula", expression=expression, variables=variables, parameters=parameters)


def binning(name, edges, make):
    content = [make() for _ in edges[1:]]
    return dict(nodetype="binning", input=name, edges=edges.round(3).tolist(), content=content, flow="clamp")


def correction(name, data, inputs=INPUTS, **rest):
    return dict(name=name, version=1, inputs=inputs, output=OUTPUT, data=data, **rest)


def dense(inputs, outputs, activation):
    weights = numbers(inputs * outputs, -0.5, 0.5)
    return dict(architecture="dense", weights=weights, bias=numbers(outputs, -0.5, 0.5), activation=activation)


def table():
    edges = [np.linspace(-5, 5, 11).tolist(), np.geomspace(10, 1000, 9).round().tolist()]
    return dict(nodetype="multibinning", inputs=["eta", "pt"], edges=edges, content=numbers(80), flow="clamp")


eta_edges, pt_edges = np.linspace(-5.2, 5.2, 83), np.geomspace(9, 6000, 50)
pileup = "max(0.0001,1-[0]*y*(1+[1]*log(x))/x/100)"
response = "max(0.0001,[0]+[1]/(pow(log10(x),2)+[2])+[3]*exp(-[4]*(log10(x)-[5])*(log10(x)-[5])))"
line = dict(nodetype="formularef", index=0)
network = dict(
    inputs=[dict(name=name, offset=0.0, scale=scale) for name, scale in [("eta", 0.2), ("pt", 0.01), ("rho", 0.02)]],
    layers=[dense(3, 32, "rectified"), dense(32, 32, "rectified"), dense(32, 2, "softmax")],
    outputs=["pass", "fail"],
)
corrections = [
    correction("pileup", binning("eta", eta_edges, lambda: formula(pileup, ["pt", "rho"], numbers(2)))),
    correction("response", binning("eta", eta_edges, lambda: formula(response, ["pt"], numbers(6)))),
    correction(
        "uncertainty",
        binning("eta", eta_edges[::2], lambda: binning("pt", pt_edges, lambda: dict(line, parameters=numbers(2)))),
        generic_formulas=[formula("[0]*max(min(x,6000),9)+[1]", ["pt"])],
    ),
    correction(
        "table",
        dict(nodetype="category", input="syst", content=[dict(key=key, value=table()) for key in ["nom", "up", "down"]]),
        inputs=INPUTS + [{"name": "syst", "type": "string"}],
    ),
    correction("random", dict(nodetype="hashprng", inputs=["eta", "pt", "rho"], distribution="normal")),
    correction("network", dict(nodetype="lwtnn", opaque=network, finalizer=formula("x/(x+y)", ["pass", "fail"]))),
]
jec = dict(
    name="jec", inputs=INPUTS, output=OUTPUT, inputs_update=["pt"], input_op="*", output_op="*", stack=["pileup", "response"]
)
path = folder / "corrections.json"
path.write_text(json.dumps(dict(schema_version=2, corrections=corrections, compound_corrections=[jec])))

columns = np.array([rng.uniform(-5, 5, rows), 15 + rng.exponential(50, rows), rng.uniform(0, 60, rows)])
columns.tofile(folder / "inputs.f64")
loaded = correctionlib.CorrectionSet.from_file(str(path))

results = {}
for name in ["jec", "uncertainty", "table", "random", "network"]:
    evaluator = loaded.compound[name] if name == "jec" else loaded[name]
    count = rows // 10 if name == "network" else rows
    arguments = [*columns[:, :count], *(["up"] if name == "table" else [])]
    times = []
    for _ in range(4):
        start = time.perf_counter()
        values = evaluator.evaluate(*arguments)
        times.append(time.perf_counter() - start)
    results[name] = dict(seconds=statistics.median(times[1:]), rows=count, sum=values.sum())
print(json.dumps(results))
