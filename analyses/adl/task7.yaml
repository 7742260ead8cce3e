# The scalar sum of the pt of jets above 30 GeV that have no lepton above 10 GeV within 0.4.
fileList: output/toy/ttbar.root
metaFile: output/adl/task7.root

defineConfig:
  leptons: concat(Electron, Muon).filter(lepton => lepton.pt > 10)
  cleanJets: Jet.filter(jet => jet.pt > 30 && leptons.every(lepton => deltaR(jet, lepton) >= 0.4))

histogramConfig:
  - name: ht
    variable: cleanJets.sum(jet => jet.pt)
    label: H_{T} [GeV]
    bins: 128
    lowerBound: 0
    upperBound: 512
