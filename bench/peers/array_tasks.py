"""The ADL tasks in array idioms, for coffea and for plain uproot.

`events` gives collections as attributes. Sums of four-vectors use Cartesian parts made once per particle, which is
quicker than adding the vectors of each combination.
"""
import awkward as ak
import numpy as np

from job import filled


def cartesian(particles, *kept):
    pt, phi = particles.pt, particles.phi
    x, y, z = pt * np.cos(phi), pt * np.sin(phi), pt * np.sinh(particles.eta)
    energy = np.sqrt(pt**2 + z**2 + particles.mass**2)
    return ak.zip({"x": x, "y": y, "z": z, "t": energy, **{field: particles[field] for field in kept}})


def summed(parts, field):
    return sum((part[field] for part in parts[1:]), parts[0][field])


def mass_of(*parts):
    x, y, z, t = (summed(parts, field) for field in "xyzt")
    return np.sqrt(np.maximum(t * t - x * x - y * y - z * z, 0))


def delta_r2(a, b):
    return (a.eta - b.eta) ** 2 + ((a.phi - b.phi + np.pi) % (2 * np.pi) - np.pi) ** 2


def slim(particles, *fields):
    return ak.zip({field: particles[field] for field in fields})


def leptons_of(events, *fields):
    return ak.concatenate([slim(events.Electron, *fields), slim(events.Muon, *fields)], axis=1)


def flat(values):
    return ak.to_numpy(ak.flatten(values, axis=None))


def task1(events):
    return {"met": filled(flat(events.MET.pt))}


def task2(events):
    return {"jetPt": filled(flat(events.Jet.pt))}


def task3(events):
    return {"centralJetPt": filled(flat(events.Jet.pt)[np.abs(flat(events.Jet.eta)) < 1])}


def task4(events):
    return {"met": filled(flat(events.MET.pt[ak.sum(events.Jet.pt > 40, axis=1) >= 2]))}


def task5(events):
    enough = ak.num(events.Muon) >= 2
    first, second = ak.unzip(ak.combinations(cartesian(events.Muon[enough], "charge"), 2))
    mass = mass_of(first, second)
    has_z = ak.any((first.charge != second.charge) & (mass > 60) & (mass < 120), axis=1)
    return {"met": filled(flat(events.MET.pt[enough][has_z]))}


def task6(events):
    jets = cartesian(events.Jet[ak.num(events.Jet) >= 3], "btagDeepFlavB")
    triplets = ak.combinations(jets, 3)
    nearest = ak.argmin(abs(mass_of(*ak.unzip(triplets)) - 172.5), axis=1, keepdims=True, mask_identity=False)
    top = ak.unzip(ak.flatten(triplets[ak.from_regular(nearest)]))
    return {"topPt": filled(flat(np.hypot(summed(top, "x"), summed(top, "y")))),
            "topTag": filled(np.max([flat(jet.btagDeepFlavB) for jet in top], axis=0), 1)}


def task7(events):
    jets, leptons = slim(events.Jet, "pt", "eta", "phi"), leptons_of(events, "pt", "eta", "phi")
    jets, leptons = jets[jets.pt > 30], leptons[leptons.pt > 10]
    near = delta_r2(*ak.unzip(ak.cartesian([jets, leptons], nested=True))) < 0.16
    return {"ht": filled(flat(ak.sum(jets.pt[~ak.any(near, axis=2)], axis=1)), 512)}


def task8(events):
    events = events[ak.num(events.Electron) + ak.num(events.Muon) >= 3]
    leptons = cartesian(leptons_of(events, "pt", "eta", "phi", "mass", "pdgId"), "pt", "phi", "pdgId")
    leptons["position"] = ak.local_index(leptons)
    pairs = ak.combinations(leptons, 2)
    pairs = pairs[pairs["0"].pdgId == -pairs["1"].pdgId]
    paired = ak.num(pairs) > 0
    pairs, leptons, met = pairs[paired], leptons[paired], events.MET[paired]
    z = ak.firsts(pairs[ak.argmin(abs(mass_of(*ak.unzip(pairs)) - 91.2), axis=1, keepdims=True)])
    others = leptons[(leptons.position != z["0"].position) & (leptons.position != z["1"].position)]
    lepton = ak.firsts(others[ak.argmax(others.pt, axis=1, keepdims=True)])
    return {"transverseMass": filled(flat(np.sqrt(2 * lepton.pt * met.pt * (1 - np.cos(lepton.phi - met.phi)))))}
