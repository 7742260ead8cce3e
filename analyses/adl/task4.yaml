# Missing transverse momentum, where two or more jets are above 40 GeV.
fileList: output/toy/ttbar.root
metaFile: output/adl/task4.root

cutflowConfig:
  - name: twoHardJets
    cut: Sum(Jet_pt > 40) >= 2

histogramConfig:
  - name: met
    variable: MET_pt
    label: Missing p_{T} [GeV]
    bins: 128
    lowerBound: 0
    upperBound: 256
