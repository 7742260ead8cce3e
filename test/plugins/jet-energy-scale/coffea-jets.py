"""Prints coffea's corrected jets and MET by variation. Usage: EVENTS CORRECTIONS"""

import functools
import json
import sys
import warnings

import awkward as ak
import correctionlib
import numpy as np
import uproot
from coffea.jetmet_tools import CorrectedJetsFactory, CorrectedMETFactory, CorrectionLibJECStack
from coffea.jetmet_tools.correctionlib_adapters import CorrectionLibJEC

warnings.simplefilter("ignore")
tree, path = uproot.open(sys.argv[1])["Events"], sys.argv[2]
TAG, JETS = "Summer22_22Sep2023", "AK4PFPuppi"
correctionlib.CorrectionSet.from_file = functools.cache(correctionlib.CorrectionSet.from_file)
corrections = correctionlib.CorrectionSet.from_file(path)
rho = tree["Rho_fixedGridRhoFastjetAll"].array()


def group(prefix, fields):
    return ak.zip({field: tree[f"{prefix}_{field}"].array() for field in fields.split()})


jets = group("Jet", "pt eta phi mass area rawFactor muonSubtrFactor chEmEF neEmEF")
jets["rawPt"], jets["rawMass"] = jets.pt * (1 - jets.rawFactor), jets.mass * (1 - jets.rawFactor)
low = group("CorrT1METJet", "rawPt eta phi area muonSubtrFactor")
for each in [jets, low]:
    each["rho"], each["zero"] = rho, 0 * each.eta
met, raw_met = group("MET", "pt phi MetUnclustEnUpDeltaX MetUnclustEnUpDeltaY"), group("RawMET", "pt phi")

names = dict(JetPt="pt", JetEta="eta", JetPhi="phi", JetMass="mass", JetA="area", Rho="rho", ptGenJet="genPt")
names |= dict(ptRaw="rawPt", massRaw="rawMass", METpt="pt", METphi="phi", RawMETpt="pt", RawMETphi="phi")
names |= dict(UnClusteredEnergyDeltaX="MetUnclustEnUpDeltaX", UnClusteredEnergyDeltaY="MetUnclustEnUpDeltaY")
names |= dict(JetMuonSubtrFactor="muonSubtrFactor", JetMuonSubtrDeltaPhi="zero", JetChEmEF="chEmEF", JetNeEmEF="neEmEF")
names |= dict(CorrT1JetPt="rawPt", CorrT1JetPhi="phi", CorrT1JetEta="eta", CorrT1JetArea="area", CorrT1JetEmEF="zero")
names |= dict(CorrT1JetMuonSubtrFactor="muonSubtrFactor", CorrT1JetMuonSubtrDeltaPhi="zero")

# NanoAOD's own match, where it is within half the radius.
index = tree["Jet_genJetIdx"].array()
generated = group("GenJet", "pt eta phi")
match = generated[ak.mask(index, (index >= 0) & (index < ak.num(generated)))]
distance = np.hypot(jets.eta - match.eta, (jets.phi - match.phi + np.pi) % (2 * np.pi) - np.pi)
jets["genPt"] = ak.values_astype(ak.fill_none(match.pt * (distance < 0.2), 0), np.float32)


def corrected(smear):
    jer_tag = f"{TAG}_JRV1" if smear else None
    stack = CorrectionLibJECStack.from_file(path, f"{TAG}_V3", "MC", JETS, unc_sources=["Total"], jer_tag=jer_tag)
    return CorrectedJetsFactory(names, stack).build(jets)


def by_variation(nominal, fields, variations):
    records = {"nominal": nominal}
    for ours, theirs in variations.items():
        records |= {f"{ours}Up": nominal[theirs].up, f"{ours}Down": nominal[theirs].down}
    return {name: {field: record[field].tolist() for field in fields} for name, record in records.items()}


plain, smeared = corrected(False), corrected(True)
factory = CorrectedMETFactory(
    names,
    jec_L1L2L3=CorrectionLibJEC(corrections.compound[f"{TAG}_V3_MC_L1L2L3Res_{JETS}"]),
    jec_L1=CorrectionLibJEC(corrections[f"{TAG}_V3_MC_L1FastJet_{JETS}"]),
    jes_uncertainties={"JES_Total": CorrectionLibJEC(corrections[f"{TAG}_V3_MC_Total_{JETS}"])},
)
type1 = factory.build(met, plain, raw_met, low)
in_window = abs(smeared.pt_jec - jets.genPt) < 3 * smeared.jet_energy_resolution * smeared.pt_jec
data = CorrectionLibJECStack.from_file(path, f"{TAG}_RunCD_V3", "DATA", JETS)
results = dict(
    jets=by_variation(plain, ["pt", "mass"], dict(jesTotal="JES_Total")),
    met=by_variation(type1, ["pt", "phi"], dict(jesTotal="JES_Total", unclustered="MET_UnclusteredEnergy")),
    smeared=by_variation(smeared, ["pt"], dict(jesTotal="JES_Total", jer="JER")),
    matched=ak.flatten((jets.genPt > 0) & in_window).tolist(),
    data=CorrectedJetsFactory(names, data).build(jets).pt.tolist(),
)
print(json.dumps(results))
