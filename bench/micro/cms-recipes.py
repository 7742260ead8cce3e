"""Makes events, and times the CMS recipes as a coffea analysis writes them. Usage: FOLDER EVENTS"""

import json
import sys
import time
from pathlib import Path

import awkward as ak
import correctionlib
import numpy as np
import uproot
from coffea.analysis_tools import Weights
from coffea.lumi_tools import LumiMask

folder, size = Path(sys.argv[1]), int(sys.argv[2])
PAYLOADS = Path(__file__).resolve().parents[2] / "analyses/cms-recipes/payloads"
rng = np.random.default_rng(1)


def timed(work):
    times = []
    for _ in range(2):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return dict(seconds=min(times), result=result)


def objects(mean, **draws):
    counts = rng.poisson(mean, size)
    draws = dict(pt=lambda n: 30 + rng.exponential(40, n), eta=lambda n: rng.uniform(-2.4, 2.4, n), **draws)
    columns = {name: draw(counts.sum()) for name, draw in draws.items()}
    narrow = {name: values.astype(values.dtype.kind + "4") for name, values in columns.items()}
    return ak.unflatten(ak.zip(narrow), counts)


events = dict(
    Jet=objects(4, score=lambda n: rng.random(n) ** 4, hadronFlavour=lambda n: rng.choice([0, 0, 0, 4, 5], n)),
    Muon=objects(2),
    Pileup_nTrueInt=rng.uniform(5, 70, size).astype("f4"),
)
with uproot.recreate(folder / "events.root", compression=None) as file:
    file.mktree("Events", {name: ak.type(values).content for name, values in events.items()})
    for start in range(0, size, 100_000):
        file["Events"].extend({name: values[start : start + 100_000] for name, values in events.items()})


def load(name):
    return correctionlib.CorrectionSet.from_file(str(PAYLOADS / name))


def yields(*factors):
    """Each factor is a name and a function of the systematic, with the names of nominal, up and down."""
    weights = Weights(size)
    for name, weight, systematics in factors:
        weights.add(name, *[np.asarray(weight(systematic)) for systematic in systematics])
    return {"yields": weights.weight().sum(), **{f"yields_{v}": weights.weight(v).sum() for v in weights.variations}}


def read(prefix, *fields):
    arrays = uproot.open(folder / "events.root")["Events"].arrays([f"{prefix}_{field}" for field in fields], how=tuple)
    return ak.num(arrays[0]), *[ak.to_numpy(ak.flatten(array)) for array in arrays]


def scale_factors():
    counts, pt, eta = read("Muon", "pt", "eta")
    pileup = uproot.open(folder / "events.root")["Events"]["Pileup_nTrueInt"].array(library="np")
    periods, pileup_weight = [load("muon-early.json"), load("muon-late.json")], load("pileup.json")["Toy_goldenJSON"]

    def muon(name):
        def weight(systematic):
            factors = [period[name].evaluate(abs(eta), pt, systematic) for period in periods]
            return sum(0.5 * ak.prod(ak.unflatten(each, counts), axis=1) for each in factors)

        return weight

    return yields(
        ("pileup", lambda systematic: pileup_weight.evaluate(pileup, systematic), ["nominal", "up", "down"]),
        ("muonId", muon("NUM_MediumID_DEN_TrackerMuons"), ["nominal", "systup", "systdown"]),
        ("muonIso", muon("NUM_TightRelIso_DEN_MediumID"), ["nominal", "systup", "systdown"]),
    )


def b_tagging():
    counts, pt, eta, score, flavour = read("Jet", "pt", "eta", "score", "hadronFlavour")
    factors, efficiency = load("btagging.json"), load("btag-maps.json")["btag_ttbar_2018"]

    def part(name, chosen):
        inputs = flavour[chosen], abs(eta[chosen]), pt[chosen]
        loose, medium = [efficiency.evaluate(point, *inputs) for point in "LM"]
        passed = [score[chosen].astype("f8") >= threshold for threshold in (0.7, 0.3)]
        chosen_counts = ak.sum(ak.unflatten(chosen, counts), axis=1)

        def weight(systematic):
            sf_loose, sf_medium = [factors[name].evaluate(systematic, point, *inputs) for point in "LM"]
            between = (sf_loose * loose - sf_medium * medium) / (loose - medium)
            per_jet = np.select(passed, [sf_medium, between], (1 - sf_loose * loose) / (1 - loose))
            return ak.prod(ak.unflatten(per_jet, chosen_counts), axis=1)

        return weight

    return yields(
        ("btagHeavy", part("deepJet_comb", flavour != 0), ["central", "up", "down"]),
        ("btagLight", part("deepJet_incl", flavour == 0), ["central", "up", "down"]),
    )


# About a year's runs and ranges. As in real files, a block's events stand together.
edges = lambda: np.sort(rng.choice(np.arange(1, 1000), 2 * rng.integers(1, 6), replace=False)).reshape(-1, 2).tolist()
(folder / "golden.json").write_text(json.dumps({str(300_000 + run): edges() for run in range(500)}))
runs = np.repeat(rng.integers(300_000, 300_550, size // 100, dtype="u4"), 1000)
blocks = np.repeat(rng.integers(1, 1000, size // 100, dtype="u4"), 1000)
np.concatenate([runs, blocks]).tofile(folder / "blocks.u32")
mask = LumiMask(str(folder / "golden.json"))

results = dict(mask=timed(lambda: int(mask(runs, blocks).sum())), scaleFactors=timed(scale_factors), bTag=timed(b_tagging))
print(json.dumps(dict(results, payloads=str(PAYLOADS))))
