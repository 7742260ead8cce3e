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


with uproot.open(sys.argv[1], object_cache=None, array_cache=None) as file:
    if "Events" in file:
        contents = {name: digest(branch) for name, branch in file["Events"].items()}
    else:
        names = file.keys(cycle=False, filter_classname="TH1D")
        contents = {name: {"values": h.values(flow=True).tolist(), "variances": h.variances(flow=True).tolist()}
                    for name in names for h in [file[name]]}
print(json.dumps(contents))
