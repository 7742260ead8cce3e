# A plugin from outside the package. After `eventloom toy output/toy`:
#   eventloom run analyses/json-weights/analysis.yaml
plugins: [json-weights.ts]
fileList: output/toy/dy.root
metaFile: output/json-weights/histograms.root

jsonWeightConfig:
  - { name: muonSF, file: weights.json, weightKey: muon, inputVariables: 'Muon_pt[0], Muon_eta[0]' }

cutflowConfig:
  - { name: oneMuon, cut: nMuon >= 1 }

weightConfig:
  - { name: muon, value: muonSF }

# The plugin knows nothing of this variation, and its weights follow it.
systematicConfig:
  - { name: muonScale, column: Muon_pt, up: Muon_pt * 1.02, down: Muon_pt * 0.98 }

histogramConfig:
  - { name: eta, variable: 'Muon_eta[0]', bins: 48, lowerBound: -2.4, upperBound: 2.4, label: 'Muon #eta' }
