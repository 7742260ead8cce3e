"""Prints where the peers' packages are, and their versions."""
import json
import sys
import sysconfig
from importlib.metadata import PackageNotFoundError, version

names = ("root", "coffea", "uproot", "awkward", "correctionlib", "deflate")
try:
    versions = {name: version(name) for name in names}
except PackageNotFoundError as error:
    sys.exit(f"{sys.executable} lacks the package {error.name}.")
print(json.dumps({"packages": sysconfig.get_path("platlib"), "versions": versions}))
