# What most analyses do, for warm-up.cjs.
counterWeightBranch: genWeight
defineConfig:
  leptons: concat(Electron, Muon).filter(l => l.pt > 10 && abs(l.eta) < 2.5)
  jets: Jet.filter(j => !leptons.some(l => deltaR(j, l) < 0.4)).sortBy(j => -j.pt)
  pair: combinations(jets, 2).map(([a, b]) => a.p4 + b.p4).minBy(p => abs(p.mass - 80))
systematicConfig:
  - { name: scale, column: Jet_pt, up: Jet_pt * 1.03 }
weightConfig:
  - { name: generator, value: genWeight, up: 2 * genWeight }
cutflowConfig:
  - { name: jets, cut: Sum(Jet_pt > 20) >= 2 }
regionConfig:
  - { name: lepton, cut: leptons.length > 0 }
histogramConfig:
  - { name: mass, variable: pair.mass, bins: 10, lowerBound: 0, upperBound: 200 }
  - { name: pt, variable: 'Jet_pt[Jet_eta > 0]', edges: [0, 50, 100] }
