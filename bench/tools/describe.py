"""Prints where the peers' packages are, and their versions."""
import json
import sysconfig
from importlib.metadata import version

names = ("root", "coffea", "uproot", "awkward", "correctionlib", "deflate")
print(json.dumps({"packages": sysconfig.get_path("platlib"), "versions": {name: version(name) for name in names}}))
