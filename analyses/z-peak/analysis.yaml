# The Z peak in two muons, and a search for a resonance above it, in toy events.
datasetManifest: samples.yaml
counterWeightBranch: genWeight

metaFile: output/z-peak/meta.root
reportFile: output/z-peak/report.html
plotDirectory: output/z-peak/plots
tableDirectory: output/z-peak/tables
fitDirectory: output/z-peak/fit

defineConfig:
  muons: Muon.filter(m => m.pt > 20 && abs(m.eta) < 2.4 && m.mediumId && m.pfRelIso04_all < 0.15)
  jets: Jet.filter(j => j.pt > 30 && abs(j.eta) < 2.4 && muons.every(m => deltaR(j, m) > 0.4))
  bJets: jets.filter(j => j.btagDeepFlavB > 0.7)
  dimuon: muons[0].p4 + muons[1].p4

cutflowConfig:
  - { name: trigger, cut: HLT_IsoMu24 }
  - { name: twoMuons, cut: muons.length == 2 }
  - { name: oppositeCharge, cut: muons.sum(m => m.charge) == 0 }
  - { name: mass, cut: dimuon.mass > 60 }

regionConfig:
  - { name: search, cut: bJets.length == 0 }
  - { name: top, cut: bJets.length > 0 && MET_pt > 30 }

weightConfig:
  - { name: generator, value: genWeight, sample: mc }
  - { name: muonId, value: 1, up: 1.02, down: 0.98, sample: mc }
  - name: qcdScale
    value: 1
    up: LHEScaleWeight[7]
    down: LHEScaleWeight[1]
    sample: dy

# Each variation flows by itself through the definitions, cuts and regions above.
systematicConfig:
  - { name: muonScale, column: Muon_pt, up: Muon_pt * 1.002, down: Muon_pt * 0.998, sample: mc }
  - { name: jetScale, column: Jet_pt, up: Jet_pt * 1.03, down: Jet_pt * 0.97, sample: mc }

histogramConfig:
  - { name: mass, variable: dimuon.mass, bins: 40, lowerBound: 60, upperBound: 180, label: 'm_{#mu#mu} [GeV]' }
  - { name: pt, variable: dimuon.pt, bins: 20, lowerBound: 0, upperBound: 200, label: 'p_{T}^{#mu#mu} [GeV]' }
  - { name: nJets, variable: jets.length, bins: 5, lowerBound: -0.5, upperBound: 4.5, label: Number of jets }

plotStyleConfig: { experiment: Eventloom, status: Toy events }
plotConfig:
  - { log: true, stackSignal: true }
  - { histograms: [pt, nJets], overflow: true }
  - histograms: mass
    edges: [60, 66, 72, 78, 81, 84, 87, 90, 93, 96, 99, 102, 108, 114, 120, 132, 144, 147, 150, 153, 156, 165, 180]
    perWidth: true
  - { regions: top, log: false }
  - { regions: top, histograms: [mass, pt], rebin: 5, perWidth: false }
  - { regions: search, histograms: mass, variations: true }

# The toy data hold the signal at its cross-section, so a fit should find a strength near 1.
fitConfig:
  - { histogram: mass, regions: search, edges: [60, 84, 90, 96, 108, 126, 141, 147, 153, 159, 180] }
  - { histogram: mass, regions: top, rebin: 40 }
nuisanceConfig:
  - { name: lumi, value: 1.025 }
  - { name: topRate, type: free, processes: ttbar }
