# CMS NanoAOD: index branches become fields that lead to the object. An index of -1 gives a missing object.
optionalDefineConfig:
  Electron.jet: stored("Jet")[Electron_jetIdx]
  Electron.photon: stored("Photon")[Electron_photonIdx]
  Electron.fsrPhoton: stored("FsrPhoton")[Electron_fsrPhotonIdx]
  Electron.sv: stored("SV")[Electron_svIdx]
  Electron.genPart: stored("GenPart")[Electron_genPartIdx]

  Muon.jet: stored("Jet")[Muon_jetIdx]
  Muon.fsrPhoton: stored("FsrPhoton")[Muon_fsrPhotonIdx]
  Muon.sv: stored("SV")[Muon_svIdx]
  Muon.genPart: stored("GenPart")[Muon_genPartIdx]

  Photon.jet: stored("Jet")[Photon_jetIdx]
  Photon.electron: stored("Electron")[Photon_electronIdx]
  Photon.genPart: stored("GenPart")[Photon_genPartIdx]
  FsrPhoton.muon: stored("Muon")[FsrPhoton_muonIdx]

  # The one index of a tau points into GenVisTau for a hadronic decay (flavour 5), and into GenPart otherwise.
  Tau.jet: stored("Jet")[Tau_jetIdx]
  Tau.genPart: stored("GenPart")[Where(Tau_genPartFlav == 5, -1, Tau_genPartIdx)]
  Tau.genVisTau: stored("GenVisTau")[Where(Tau_genPartFlav == 5, Tau_genPartIdx, -1)]
  GenVisTau.parent: stored("GenPart")[GenVisTau_genPartIdxMother]

  Jet.genJet: stored("GenJet")[Jet_genJetIdx]
  Jet.electron1: stored("Electron")[Jet_electronIdx1]
  Jet.electron2: stored("Electron")[Jet_electronIdx2]
  Jet.muon1: stored("Muon")[Jet_muonIdx1]
  Jet.muon2: stored("Muon")[Jet_muonIdx2]

  FatJet.genJet: stored("GenJetAK8")[FatJet_genJetAK8Idx]
  FatJet.subJet1: stored("SubJet")[FatJet_subJetIdx1]
  FatJet.subJet2: stored("SubJet")[FatJet_subJetIdx2]

  GenPart.parent: stored("GenPart")[GenPart_genPartIdxMother]
  GenPart.ancestors: stored("GenPart").map(p => ancestors(stored("GenPart"), p, "genPartIdxMother"))
  GenPart.distinctParent: stored("GenPart").map(p => p.ancestors.find(a => a.pdgId != p.pdgId))
  GenPart.daughters: stored("GenPart").map(p => stored("GenPart").filter(d => d.genPartIdxMother == p.idx))

  GenPart.isPrompt: (GenPart_statusFlags & (1 << 0)) != 0
  GenPart.isHardProcess: (GenPart_statusFlags & (1 << 7)) != 0
  GenPart.fromHardProcess: (GenPart_statusFlags & (1 << 8)) != 0
  GenPart.isFirstCopy: (GenPart_statusFlags & (1 << 12)) != 0
  GenPart.isLastCopy: (GenPart_statusFlags & (1 << 13)) != 0
