# An analysis that is mostly code. After `eventloom toy output/toy`:
#   eventloom run analyses/single-lepton/analysis.yaml
plugins: [analysis.ts, ../json-weights/json-weights.ts]

datasetManifest: ../z-peak/samples.yaml
counterWeightBranch: genWeight
metaFile: output/single-lepton/histograms.root
reportFile: output/single-lepton/report.html

# The config may use what the code defines, and the other way round. This network looks for the toy signal, which the
# code vetoes.
onnxConfig:
  - name: score
    file: ../models/network.onnx
    inputVariables: muons[0].pt, Muon_pt[1] ?? 0, MET_pt, jets.length, Sum(jets.pt)

jsonWeightConfig:
  - name: leptonSF
    file: ../json-weights/weights.json
    weightKey: muon
    inputVariables: muons[0].pt, muons[0].eta
    sample: mc

systematicConfig:
  - { name: jetScale, column: Jet_pt, up: Jet_pt * 1.03, down: Jet_pt * 0.97 }
