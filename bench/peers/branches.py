"""The branches that each ADL task needs."""


def _of(collections, fields):
    return [f"{collection}_{field}" for collection in collections.split() for field in fields.split()]


BRANCHES = {
    "task1": ["MET_pt"],
    "task2": ["Jet_pt"],
    "task3": _of("Jet", "pt eta"),
    "task4": ["MET_pt", "Jet_pt"],
    "task5": ["MET_pt", *_of("Muon", "pt eta phi mass charge")],
    "task6": _of("Jet", "pt eta phi mass btagDeepFlavB"),
    "task7": _of("Jet Electron Muon", "pt eta phi"),
    "task8": _of("MET", "pt phi") + _of("Electron Muon", "pt eta phi mass pdgId"),
}
