"""Writes the full analysis's seeded inputs into a folder: jet corrections, scale factors and a BDT.

The numbers are invented. The structure and the number of bins follow the files that CMS publishes.
"""
import json
import sys
from pathlib import Path

import numpy as np
import xgboost

rng = np.random.default_rng(7)


def variable(name, kind="real"):
    return {"name": name, "type": kind}


def correction(name, inputs, data):
    return {"name": name, "version": 1, "inputs": inputs, "output": variable("factor"), "data": data}


def binning(name, edges, content_of):
    content = [content_of(low, high) for low, high in zip(edges, edges[1:])]
    return {"nodetype": "binning", "input": name, "edges": list(edges), "content": content, "flow": "clamp"}


def category(name, contents):
    return {"nodetype": "category", "input": name, "content": [{"key": k, "value": v} for k, v in contents.items()]}


def formula(expression, variables, parameters):
    return {"nodetype": "formula", "parser": "TFormula", "expression": expression, "variables": variables,
            "parameters": list(parameters)}


def eta_edges(bins):
    # Multiples of 1/64 are the same number in single and double precision.
    return np.round(np.linspace(-5.2, 5.2, bins + 1) * 64) / 64


def jet_corrections():
    offset = binning("JetEta", eta_edges(82), lambda *_: formula(
        "max(0.0001,1-z*([0]+[1]*x*(1+[2]*log(y)))/y)", ["Rho", "JetPt", "JetA"],
        rng.normal([0.2, 0.08, 0.05], 0.005)))
    response = binning("JetEta", eta_edges(82), lambda *_: formula(
        "[0]+[1]/(pow(log10(x),2)+[2])+[3]*exp(-[4]*pow(log10(x)-[5],2))", ["JetPt"],
        rng.normal([1.02, 0.7, 3, 0.03, 2, 1.4], 0.01)))
    corrections = [
        correction("L1", [variable(name) for name in ("JetA", "JetEta", "JetPt", "Rho")], offset),
        correction("L2", [variable("JetEta"), variable("JetPt")], response),
    ]
    for source in range(10):
        def between(low, high):
            at_low, at_high = (0.005 + 0.02 * (source + 2) / np.sqrt(pt) * rng.uniform(0.9, 1.1) for pt in (low, high))
            return formula("[0]+[1]*(x-[2])", ["JetPt"], [at_low, (at_high - at_low) / (high - low), low])
        data = binning("JetEta", eta_edges(40), lambda *_: binning("JetPt", np.geomspace(5, 5000, 26), between))
        corrections.append(correction(f"Source{source}", [variable("JetEta"), variable("JetPt")], data))
    compound = {"name": "L1L2", "inputs": corrections[0]["inputs"], "output": variable("factor"),
                "inputs_update": ["JetPt"], "input_op": "*", "output_op": "*", "stack": ["L1", "L2"]}
    return {"schema_version": 2, "corrections": corrections, "compound_corrections": [compound]}


def scale_factor(name, axes, spread):
    """A table over the axes, with an input before them that picks nominal, up or down."""
    size = np.prod([len(edges) - 1 for edges in axes.values()])
    nominal, error = rng.normal(0.98, spread, size), rng.uniform(0.5, 1.5, size) * spread
    tables = {key: {"nodetype": "multibinning", "inputs": list(axes), "edges": [list(map(float, e)) for e in axes.values()],
                    "content": list(nominal + sign * error), "flow": "clamp"}
              for key, sign in (("nominal", 0), ("up", 1), ("down", -1))}
    inputs = [variable("systematic", "string"), *map(variable, axes)]
    return correction(name, inputs, category("systematic", tables))


def scale_factors():
    kinematics = {"eta": np.arange(-2.5, 2.6, 0.5), "pt": [20, 30, 40, 50, 70, 100, 200, 1000]}
    corrections = [scale_factor("pileup", {"interactions": range(81)}, 0.1)]
    corrections += [scale_factor(name, kinematics, 0.015)
                    for name in ("leptonReco", "leptonId", "leptonIso", "leptonTrigger", "jetId")]
    corrections += [scale_factor(name, {"pt": kinematics["pt"], "score": np.arange(17) / 16}, 0.04)
                    for name in ("heavyTag", "lightTag")]
    return {"schema_version": 2, "corrections": corrections}


def train_bdt(path):
    # In order: lepton pt, MET, transverse mass, HT, the two leading jets' pt, their separation and the top mass.
    scales = np.array([50, 60, 70, 260, 110, 65, 2.4, 260])
    features = rng.gamma(3, 1 / 3, (20000, len(scales)))
    logit = np.sin(2 * features) @ rng.normal(0, 1, len(scales)) + features[:, 0] * features[:, 3] - 1
    labels = rng.random(len(features)) < 1 / (1 + np.exp(-logit))
    settings = {"objective": "binary:logistic", "max_depth": 5, "eta": 0.1, "base_score": 0.5, "nthread": 1, "seed": 7}
    xgboost.train(settings, xgboost.DMatrix(features * scales, labels), 200).save_model(path)


folder = Path(sys.argv[1])
folder.mkdir()
(folder / "jets.json").write_text(json.dumps(jet_corrections()))
(folder / "scale-factors.json").write_text(json.dumps(scale_factors()))
train_bdt(folder / "bdt.json")
