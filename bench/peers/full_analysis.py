"""analyses/full.yaml for coffea: what no shape variation changes is done once, and the rest in a loop over them."""
from functools import cache

import awkward as ak
import boost_histogram as bh
import correctionlib
import numpy as np
import xgboost
from coffea.analysis_tools import Weights

import job
from array_tasks import cartesian, delta_r2, flat, leptons_of, mass_of, slim, summed

REGIONS = ["threeJetsOneTag", "threeJetsTwoTags", "fourJetsOneTag", "fourJetsTwoTags"]
SOURCES = [f"Source{i}" for i in range(10)]
SHIFTS = ("nominal", "up", "down")
FEATURES = ["leptonPt", "met", "transverseMass", "ht", "firstJetPt", "secondJetPt", "dijetDeltaR", "topMass"]
RANGES = {
    "leptonPt": (0, 256), "leptonEta": (-4, 4), "leptonPhi": (-4, 4), "met": (0, 256), "metPhi": (-4, 4),
    "transverseMass": (0, 256), "ht": (0, 1024), "jetCount": (0, 32), "jetPt": (0, 256), "jetEta": (-4, 4),
    "firstJetPt": (0, 512), "secondJetPt": (0, 256), "thirdJetPt": (0, 256), "firstJetTag": (0, 1),
    "dijetMass": (0, 1024), "dijetDeltaR": (0, 8), "leptonJetDeltaR": (0, 8), "topMass": (0, 1024),
    "topPt": (0, 512), "bdt": (0, 1),
}


@cache
def calibrations():
    sets = [correctionlib.CorrectionSet.from_file(f"{job.calibrations}/{name}.json") for name in ("jets", "scale-factors")]
    return *sets, xgboost.Booster({"nthread": 1}, model_file=f"{job.calibrations}/bdt.json")


def preselect(events):
    leptons = leptons_of(events, "pt", "eta", "phi", "tightId", "pfRelIso03_all")
    leptons = leptons[(leptons.pt > 28) & (abs(leptons.eta) < 2.4) & leptons.tightId & (leptons.pfRelIso03_all < 0.15)]
    keep = (events.HLT.IsoMu24 | events.HLT.Ele27_WPTight_Gsf) & (ak.num(leptons) == 1) & (ak.num(events.Jet) >= 3)
    events, lepton = events[keep], leptons[keep][:, 0]
    clean = (abs(events.Jet.eta) < 2.4) & (events.Jet.jetId >= 2) & (delta_r2(events.Jet, lepton) > 0.16)
    keep = ak.sum(clean, axis=1) >= 3
    return events[keep], ak.to_packed(lepton[keep]), clean[keep]


def corrected_pts(events, corrections):
    """Flat arrays of the jets' pt, by shape variation."""
    jets = events.Jet
    eta, raw = flat(jets.eta), flat(jets.pt) * (1 - flat(jets.rawFactor))
    rho = np.repeat(flat(events.Rho.fixedGridRhoFastjetAll), flat(ak.num(jets)))
    pts = {None: raw * corrections.compound["L1L2"].evaluate(flat(jets.area), eta, raw, rho)}
    for source in SOURCES:
        delta = corrections[source].evaluate(eta, pts[None])
        pts[f"jes{source}Up"], pts[f"jes{source}Down"] = pts[None] * (1 + delta), pts[None] * (1 - delta)
    return pts


def event_factors(events, lepton, tables):
    """Nominal, up and down of the factors that do not depend on the jets."""
    ones, prefiring = np.ones(len(events)), events.L1PreFiringWeight
    shower, scale = events.PSWeight, events.LHEScaleWeight
    factors = {name: [tables[name].evaluate(shift, flat(lepton.eta), flat(lepton.pt)) for shift in SHIFTS]
               for name in ("leptonReco", "leptonId", "leptonIso", "leptonTrigger")}
    factors["pileup"] = [tables["pileup"].evaluate(shift, flat(events.Pileup.nTrueInt)) for shift in SHIFTS]
    factors["generator"] = [flat(events.genWeight)]
    factors["prefiring"] = [flat(prefiring.Nom), flat(prefiring.Up), flat(prefiring.Dn)]
    factors["luminosity"] = [ones, 1.02 * ones, 0.98 * ones]
    for name, array, up, down in (("isr", shower, 0, 2), ("fsr", shower, 1, 3),
                                  ("renormalisation", scale, 7, 1), ("factorisation", scale, 5, 3)):
        factors[name] = [ones, flat(array[:, up]), flat(array[:, down])]
    return factors


def jet_factors(jets, tables, shifts):
    counts, pt, tag, heavy = flat(ak.num(jets)), flat(jets.pt), flat(jets.btagDeepFlavB), flat(jets.hadronFlavour) > 0

    def products(name, chosen, *inputs):
        for shift in shifts:
            values = np.ones(len(pt))
            values[chosen] = tables[name].evaluate(shift, *(values[chosen] for values in inputs))
            yield np.multiply.reduceat(values, np.cumsum(counts) - counts)

    return {"jetId": list(products("jetId", slice(None), flat(jets.eta), pt)),
            "heavyTag": list(products("heavyTag", heavy, pt, tag)),
            "lightTag": list(products("lightTag", ~heavy, pt, tag)),
            "multiplicity": [1 + 0.01 * sign * counts for sign in (0, 1, -1)[: len(shifts)]]}


def observe(lepton, jets, met, met_phi, booster):
    vectors = cartesian(jets)
    triplets = ak.combinations(vectors, 3)
    parts = ak.unzip(triplets)
    hardest = ak.argmax(summed(parts, "x") ** 2 + summed(parts, "y") ** 2, axis=1, keepdims=True, mask_identity=False)
    top = ak.unzip(ak.flatten(triplets[ak.from_regular(hardest)]))
    first, second = jets[:, 0], jets[:, 1]
    values = {
        "leptonPt": lepton.pt, "leptonEta": lepton.eta, "leptonPhi": lepton.phi, "met": met, "metPhi": met_phi,
        "transverseMass": np.sqrt(2 * lepton.pt * met * (1 - np.cos(lepton.phi - met_phi))),
        "ht": ak.sum(jets.pt, axis=1), "jetCount": ak.num(jets), "jetPt": jets.pt, "jetEta": jets.eta,
        "firstJetPt": first.pt, "secondJetPt": second.pt, "thirdJetPt": jets.pt[:, 2],
        "firstJetTag": first.btagDeepFlavB, "dijetMass": mass_of(vectors[:, 0], vectors[:, 1]),
        "dijetDeltaR": np.sqrt(delta_r2(first, second)), "leptonJetDeltaR": np.sqrt(delta_r2(lepton, first)),
        "topMass": mass_of(*top), "topPt": np.hypot(summed(top, "x"), summed(top, "y")),
    }
    values = {name: flat(array) for name, array in values.items()}
    values["bdt"] = booster.inplace_predict(np.column_stack([values[name] for name in FEATURES]))
    return values


def fill(histograms, variation, values, region, weight, counts):
    for name, limits in RANGES.items():
        axes = bh.axis.Integer(0, len(REGIONS), underflow=False, overflow=False), bh.axis.Regular(32, *limits)
        where, by = (np.repeat(a, counts) for a in (region, weight)) if name in ("jetPt", "jetEta") else (region, weight)
        histogram = bh.Histogram(*axes, storage=bh.storage.Weight()).fill(where, values[name], weight=by)
        histograms[name if variation is None else f"{name}_{variation}"] = histogram


def process(events):
    corrections, tables, booster = calibrations()
    events, lepton, clean = preselect(events)
    stored = ak.to_packed(slim(events.Jet, "pt", "eta", "phi", "mass", "btagDeepFlavB", "hadronFlavour"))
    counts, stored_pt, phi = flat(ak.num(stored)), flat(stored.pt), flat(stored.phi)
    pts, of_event = corrected_pts(events, corrections), event_factors(events, lepton, tables)
    starts, direction = np.cumsum(counts) - counts, np.exp(1j * phi) * (pts[None] > 15)
    stored_met = flat(events.MET.pt) * np.exp(1j * flat(events.MET.phi))

    histograms = {}
    for shape, pt in pts.items():
        met = stored_met - np.add.reduceat((pt - stored_pt) * direction, starts)
        jets = ak.with_field(stored, ak.unflatten(pt, counts), "pt")
        jets["mass"] = ak.unflatten(flat(stored.mass) * pt / stored_pt, counts)
        jets = jets[clean & (jets.pt > 30)]
        jet_count, tags = flat(ak.num(jets)), flat(ak.sum(jets.btagDeepFlavB > 0.5, axis=1))
        keep = (jet_count >= 3) & (tags >= 1) & (abs(met) > 20)
        jets, region = jets[keep], (2 * (jet_count >= 4) + (tags >= 2))[keep]
        jets = ak.to_packed(jets[ak.argsort(jets.pt, ascending=False)])
        values = observe(lepton[keep], jets, abs(met[keep]), np.angle(met[keep]), booster)

        shifts = SHIFTS if shape is None else SHIFTS[:1]
        factors = {name: [array[keep] for array in arrays[: len(shifts)]] for name, arrays in of_event.items()}
        weights = Weights(len(jets))
        for name, arrays in (factors | jet_factors(jets, tables, shifts)).items():
            weights.add(name, *arrays)
        fill(histograms, shape, values, region, weights.weight(), jet_count[keep])
        for variation in weights.variations:
            fill(histograms, variation, values, region, weights.weight(variation), jet_count[keep])
    return histograms


def split_regions(histograms):
    return {f"{region}/{name}": histogram[index, :]
            for name, histogram in histograms.items() for index, region in enumerate(REGIONS)}
