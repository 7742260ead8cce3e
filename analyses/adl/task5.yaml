# Missing transverse momentum, where two muons of opposite charge have a mass of 60 to 120 GeV.
fileList: output/toy/ttbar.root
metaFile: output/adl/task5.root

cutflowConfig:
  - name: zCandidate
    cut: >
      combinations(Muon, 2)
        .filter(([first, second]) => first.charge != second.charge)
        .map(([first, second]) => (first.p4 + second.p4).mass)
        .some(mass => mass > 60 && mass < 120)

histogramConfig:
  - name: met
    variable: MET_pt
    label: Missing p_{T} [GeV]
    bins: 128
    lowerBound: 0
    upperBound: 256
