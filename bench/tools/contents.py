"""contents.py FILE: prints what uproot finds in a ROOT file, in the form in which the peers write histograms.

A skim stands in as the number of values in each branch and the sum of their bytes, which ignore the order of events.
"""
import json
import sys

import awkward as ak
import numpy as np
import uproot


def digest(branch):
    values = ak.to_numpy(ak.flatten(branch.array(), axis=None))
    return {"values": [len(values), int(values.view(np.uint8).sum(dtype=np.uint64))], "variances": [0, 0]}


def histograms_in(folder, prefix=""):
    # A look-up by path would parse the folder again for each histogram.
    for name, kind in folder.classnames(recursive=False, cycle=False).items():
        if kind.startswith("TDirectory"):
            yield from histograms_in(folder[name], f"{prefix}{name}/")
        elif kind == "TH1D":
            found = folder[name]
            yield prefix + name, {"values": found.values(flow=True).tolist(),
                                  "variances": found.variances(flow=True).tolist()}


with uproot.open(sys.argv[1], object_cache=None, array_cache=None) as file:
    if "Events" in file.keys(recursive=False, cycle=False):
        contents = {name: digest(branch) for name, branch in file["Events"].items()}
    else:
        contents = dict(histograms_in(file))
print(json.dumps(contents))
