# H → ττ with a muon and a hadronic tau: the visible mass, and the full one if the neutrinos follow what is seen.
datasetManifest:
  lumi: 140000
  datasets:
    - { name: z, files: output/toy/ztautau.root, xsec: 450, label: 'Z #rightarrow #tau#tau' }
    - { name: higgs, files: output/toy/htautau.root, xsec: 0.8, label: H(125), signal: true }
counterWeightBranch: genWeight
metaFile: output/higgs-tautau/meta.root
reportFile: output/higgs-tautau/report.html

defineConfig:
  pair: |
    cartesian(Muon.filter(m => m.pt > 15 && m.mediumId), Tau.filter(t => t.pt > 20))
      .filter(([m, t]) => m.charge != t.charge && deltaR(m, t) > 0.5)
      .maxBy(p => Sum(p.pt))
  visible: pair.p4.sum()
  transverseMass: (lepton, met) => sqrt(2 * lepton.pt * met.pt * (1 - cos(deltaPhi(lepton, met))))
  collinearMass: |
    ([a, b], met) => {
      const cross = (u, v) => u.p4.px * v.p4.py - u.p4.py * v.p4.px;
      const unseen = [cross(met, b), cross(a, met)] / cross(a, b);
      if (Any(unseen < -0.2)) return NaN;
      return (a.p4 + b.p4).mass * sqrt(unseen.reduce((product, share) => product * (1 + share), 1));
    }
  jets: Jet.filter(j => j.pt > 20 && All(deltaR(j, pair) > 0.4))
  trueJets: match(jets, GenJet, (j, g) => deltaR(j, g), 0.3)

weightConfig:
  - { name: generator, value: genWeight }
systematicConfig:
  - { name: tauScale, column: Tau_pt, up: Tau_pt * 1.02, down: Tau_pt * 0.98 }

cutflowConfig:
  - { name: pair, cut: '!isMissing(pair)' }
  - { name: trigger, cut: HLT_IsoMu24 }
  - { name: lowTransverseMass, cut: 'transverseMass(pair[0], MET) < 60' }

histogramConfig:
  - { name: visibleMass, variable: visible.mass, bins: 20, lowerBound: 30, upperBound: 130, label: 'm_{vis} [GeV]' }
  - {
      name: collinearMass,
      variable: 'collinearMass(pair, MET)',
      cut: visible.pt > 30,
      bins: 20,
      lowerBound: 50,
      upperBound: 250,
      label: 'm_{coll} [GeV]',
    }
  - {
      name: triggerEfficiency,
      variable: 'pair[0].pt',
      passed: HLT_IsoMu24,
      after: pair,
      edges: [15, 20, 23, 25, 30, 40, 60],
      label: 'Muon p_{T} [GeV]',
    }
  - {
      name: jetResponse,
      variable: trueJets.pt,
      mean: jets.pt / trueJets.pt,
      edges: [10, 20, 30, 50, 80, 150],
      label: 'True jet p_{T} [GeV]',
    }

plotConfig:
  - { histograms: '*Mass', signalScale: 100 }
