# The three jets whose mass is nearest the top quark's: their summed pt and their best b-tag score.
fileList: output/toy/ttbar.root
metaFile: output/adl/task6.root

defineConfig:
  topJets: combinations(Jet, 3).minBy(([i, j, k]) => abs((i.p4 + j.p4 + k.p4).mass - 172.5))
  top: topJets[0].p4 + topJets[1].p4 + topJets[2].p4

cutflowConfig:
  - name: threeJets
    cut: Jet.length >= 3

histogramConfig:
  - name: topPt
    variable: top.pt
    label: Trijet p_{T} [GeV]
    bins: 128
    lowerBound: 0
    upperBound: 256
  - name: topTag
    variable: max(topJets[0].btagDeepFlavB, topJets[1].btagDeepFlavB, topJets[2].btagDeepFlavB)
    label: Highest b-tag score in the trijet
    bins: 128
    lowerBound: 0
    upperBound: 1
