// Events with one muon and four jets, in code. analysis.yaml holds the samples, the model and the corrections.
import { NDHistogramManager, PhysicsObjectCollection, WeightManager, type SampleAnalyzer } from 'eventloom';

function transverseMass(pt: number, phi: number, met: number, metPhi: number): number {
  return Math.sqrt(2 * pt * met * (1 - Math.cos(phi - metPhi)));
}

export default function analysis(analyzer: SampleAnalyzer): void {
  const muons = new PhysicsObjectCollection('Muon').select((m) => m.pt > 20 && Math.abs(m.eta) < 2.4);
  const jets = new PhysicsObjectCollection('Jet')
    .select((j) => j.pt > 25 && Math.abs(j.eta) < 2.5)
    .removeOverlap(muons, 0.4);

  analyzer
    .define('muons', muons)
    .define('jets', jets)
    .define('bJets', jets.select('j => j.btagDeepFlavB > 0.5'))
    .define('mt', transverseMass, ['muons[0].pt', 'muons[0].phi', 'MET_pt', 'MET_phi'])
    .filter('trigger', 'HLT_IsoMu24')
    .filter('oneLepton', (count) => count === 1, [muons.size()])
    .filter('leptonPt', 'muons[0].pt > 30')
    .filter('fourJets', 'jets.length >= 4')
    .filter('network', 'score < 0.7')
    .define('region', (mt, bJets) => (bJets < 2 ? -1 : mt > 50 ? 0 : 1), ['mt', 'bJets.length']);

  if (!analyzer.sample.isData) {
    const weights = analyzer.getPlugin(WeightManager);
    weights.addScaleFactor('generator', 'genWeight');
    weights.addScaleFactor('lepton', 'leptonSF');
    weights.addScaleFactor('bTag', 'bJets.product(j => 0.95)');
  }

  analyzer.getPlugin(NDHistogramManager).bookND(
    [
      { name: 'nJets', variable: 'jets.length', bins: 10, lowerBound: 0, upperBound: 10, label: 'N_{jets}' },
      { name: 'jetPt', variable: 'jets[0].pt', bins: 25, lowerBound: 0, upperBound: 500, label: 'Leading jet p_{T}' },
      { name: 'mt', variable: 'mt', bins: 20, lowerBound: 0, upperBound: 200, label: 'M_{T}(W)' },
    ],
    [{ variable: 'region', names: ['SR', 'CR'] }],
  );
}
