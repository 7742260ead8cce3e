# The Z peak in one file of toy events, written by `eventloom toy output/toy`.
fileList: output/toy/dy.root
metaFile: output/z-peak/minimal.root
reportFile: output/z-peak/minimal.html

defineConfig:
  muons: Muon.filter(m => m.pt > 20 && abs(m.eta) < 2.4)
  dimuon: muons[0].p4 + muons[1].p4

cutflowConfig:
  - { name: twoMuons, cut: muons.length == 2 }
  - { name: oppositeCharge, cut: muons.sum(m => m.charge) == 0 }

histogramConfig:
  - { name: mass, variable: dimuon.mass, bins: 60, lowerBound: 60, upperBound: 120, label: 'm_{#mu#mu} [GeV]' }
