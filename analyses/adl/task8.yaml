# With three or more leptons, the same-flavour, opposite-charge pair nearest the Z mass is set aside. The hardest
# lepton that remains gives a transverse mass with the missing momentum.
fileList: output/toy/ttbar.root
metaFile: output/adl/task8.root

defineConfig:
  leptons: concat(Electron, Muon)
  z: >
    combinations(leptons, 2)
      .filter(([first, second]) => first.pdgId + second.pdgId == 0)
      .minBy(([first, second]) => abs((first.p4 + second.p4).mass - 91.2))
  wLepton: leptons.filter(lepton => lepton.idx != z[0].idx && lepton.idx != z[1].idx).maxBy(lepton => lepton.pt)

cutflowConfig:
  - name: threeLeptons
    cut: Electron.length + Muon.length >= 3
  # Without a pair, z is missing, and a missing cut fails.
  - name: pair
    cut: z[0].pt > 0

histogramConfig:
  - name: transverseMass
    variable: sqrt(2 * wLepton.pt * MET.pt * (1 - cos(wLepton.phi - MET.phi)))
    label: m_{T} [GeV]
    bins: 128
    lowerBound: 0
    upperBound: 256
