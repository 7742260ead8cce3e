# Two muons, in made-up events. "eventloom keys" lists all that a config can say.
metaFile: output/example/histograms.root
reportFile: output/example/report.html

# For a single sample, write "fileList: my.root" in place of this. Cross-sections are in pb, the luminosity in 1/pb.
datasetManifest:
  lumi: 5
  datasets:
    - { name: dy, files: toy/dy.root, xsec: 4000, label: Drell-Yan }
    - { name: ttbar, files: toy/ttbar.root, xsec: 830, label: 't#bar{t}' }
    - { name: signal, files: toy/signal.root, xsec: 30, label: X (150 GeV), signal: true }
    - { name: data, files: toy/data.root, dtype: data, label: Toy data }
counterWeightBranch: genWeight

# New columns, in any order.
defineConfig:
  muons: Muon.filter(m => m.pt > 20 && abs(m.eta) < 2.4)
  dimuon: muons[0].p4 + muons[1].p4
  jets: Jet.filter(j => j.pt > 30 && muons.every(m => deltaR(j, m) > 0.4))

# The event selection, in order.
cutflowConfig:
  - { name: twoMuons, cut: muons.length == 2 }
  - { name: oppositeCharge, cut: muons.sum(m => m.charge) == 0 }

weightConfig:
  - { name: generator, value: genWeight, sample: mc }

# A variation reaches every definition, cut and histogram that depends on its column.
systematicConfig:
  - { name: muonScale, column: Muon_pt, up: Muon_pt * 1.005, down: Muon_pt * 0.995 }

histogramConfig:
  - { name: mass, variable: dimuon.mass, bins: 60, lowerBound: 60, upperBound: 180, label: 'm_{#mu#mu} [GeV]' }
  - { name: nJets, variable: jets.length, bins: 6, lowerBound: 0, upperBound: 6, label: Jets }
