# Missing transverse momentum, in every event.
fileList: output/toy/ttbar.root
metaFile: output/adl/task1.root

histogramConfig:
  - name: met
    variable: MET_pt
    label: Missing p_{T} [GeV]
    bins: 128
    lowerBound: 0
    upperBound: 256
