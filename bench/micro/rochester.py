"""Makes a RoccoR file of the real size, and times coffea's Rochester factors on it. Usage: FOLDER MUONS"""

import json
import sys
import time
from pathlib import Path

import awkward as ak
import numpy as np
from coffea.lookup_tools import rochester_lookup, txt_converters

folder, muons = Path(sys.argv[1]), int(sys.argv[2])
rng = np.random.default_rng(1)
SETS = [1, 100, 1, 1, 1, 1]


def listed(values):
    return " ".join(f"{value:.7f}" for value in values)


lines = ["NSET 6", "NMEM " + " ".join(map(str, SETS)), "TVAR 0 1 2 2 2 2", "CPHI 16", "RMIN 6", "RTRK 13"]
lines += ["CETA 14 " + listed(np.linspace(-2.4, 2.4, 15)), "RETA 7 " + listed(np.linspace(0, 2.4, 8))]
for number, size in enumerate(SETS):
    for member in range(size):
        start = f"{number} {member}"
        for parameter, typical in enumerate([0.02, 1e-4, 2e-5, 1.0, 2.1, 4.5]):
            lines += [f"{start} R {parameter} {b} {listed(typical * rng.normal(1, 0.01, 13))}" for b in range(7)]
        for kind in range(2):
            lines.append(f"{start} F {kind} {listed(rng.normal(1 + 0.06 * kind, 0.003, 7))}")
            for parameter, spread in enumerate([0.2, 0.003]):
                lines += [f"{start} C {kind} {parameter} {b} {listed(rng.normal(0, spread, 16))}" for b in range(14)]
path = folder / "rochester.txt"
path.write_text("\n".join(lines) + "\n")
lookup = rochester_lookup.rochester_lookup(txt_converters.convert_rochester_file(str(path)))

pt = 15 + rng.exponential(25, muons)
gen_pt = np.where(rng.random(muons) < 0.9, pt * rng.normal(1, 0.02, muons), 0)
charge, layers = rng.choice([-1, 1], muons), rng.integers(6, 19, muons)
eta, phi = rng.uniform(-2.4, 2.4, muons), rng.uniform(-np.pi, np.pi, muons)
columns = np.array([charge, pt, eta, phi, gen_pt, layers, rng.random(muons)])
columns.tofile(folder / "inputs.f64")


def timed(count, spread, smear):
    """Two muons an event. Matched ones are spread and the others smeared; data has only `spread`."""
    *kinematics, gen_pt, layers, u = [ak.unflatten(column[:count], np.full(count // 2, 2)) for column in columns]
    times = []
    for _ in range(2):
        start = time.perf_counter()
        if smear is None:
            total = ak.sum(spread(*kinematics))
        else:
            matched = gen_pt > 0
            total = ak.sum(spread(*[x[matched] for x in [*kinematics, gen_pt]]))
            total += ak.sum(smear(*[x[~matched] for x in [*kinematics, layers, u]]))
        times.append(time.perf_counter() - start)
    return dict(seconds=min(times), rows=count, sum=float(total))


results = dict(
    data=timed(muons, lookup.kScaleDT, None),
    simulation=timed(muons, lookup.kSpreadMC, lookup.kSmearMC),
    uncertainty=timed(muons // 20, lookup.kSpreadMCerror, lookup.kSmearMCerror),
)
print(json.dumps(results))
