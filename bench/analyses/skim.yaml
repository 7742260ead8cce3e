# The harness sets fileList, metaFile and saveFile.
cutflowConfig:
  - { name: muon, cut: Any(Muon_pt > 25) }
  - { name: twoJets, cut: Sum(Jet_pt > 30) >= 2 }

saveConfig: [run, event, genWeight, MET_*, Jet_*, Muon_*]
