# One analysis, two classifiers for the toy signal. After `eventloom toy output/toy`:
#   eventloom run analyses/models/analysis.yaml
#   eventloom run analyses/models/analysis.yaml model=analyses/models/network.onnx
model: bdt.json

datasetManifest: ../z-peak/samples.yaml
counterWeightBranch: genWeight
metaFile: output/models/meta.root
reportFile: output/models/report.html

defineConfig:
  jets: Jet.filter(j => j.pt > 30)

modelConfig:
  - name: score
    file: ${model}
    inputVariables: Muon_pt[0], Muon_pt[1], MET_pt, jets.length, Sum(jets.pt)

cutflowConfig:
  - { name: twoMuons, cut: nMuon >= 2 }
  # train.py has seen the even events.
  - { name: notTrainedOn, cut: event % 2 == 1 }

regionConfig:
  - { name: signalLike, cut: score > 0.8 }

weightConfig:
  - { name: generator, value: genWeight, sample: mc }

# The model scores the events again in each variation, and they move into and out of the region.
systematicConfig:
  - { name: muonScale, column: Muon_pt, up: Muon_pt * 1.01, down: Muon_pt * 0.99, sample: mc }
  - { name: jetScale, column: Jet_pt, up: Jet_pt * 1.03, down: Jet_pt * 0.97, sample: mc }

histogramConfig:
  - { name: score, variable: score, bins: 20, lowerBound: 0, upperBound: 1, label: Score }
  - name: mass
    variable: (Muon[0].p4 + Muon[1].p4).mass
    bins: 24
    lowerBound: 60
    upperBound: 180
    label: 'm_{#mu#mu} [GeV]'

plotStyleConfig: { experiment: Eventloom, status: Toy events }
plotConfig:
  - { log: true, stackSignal: true }
