# The pt of central jets, picked by a mask.
fileList: output/toy/ttbar.root
metaFile: output/adl/task3.root

histogramConfig:
  - name: centralJetPt
    variable: Jet_pt[abs(Jet_eta) < 1]
    label: Central jet p_{T} [GeV]
    bins: 128
    lowerBound: 0
    upperBound: 256
