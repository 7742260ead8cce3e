# The pt of every jet: an array fills once per element.
fileList: output/toy/ttbar.root
metaFile: output/adl/task2.root

histogramConfig:
  - name: jetPt
    variable: Jet_pt
    label: Jet p_{T} [GeV]
    bins: 128
    lowerBound: 0
    upperBound: 256
