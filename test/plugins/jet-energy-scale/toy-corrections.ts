import { binning, category, compound, correction, formula } from '../correction/builders.js';
import { correctionFile } from '../support/columns.js';

const JET = { JetEta: 'real', JetPt: 'real' };
const ALL = { JetA: 'real', ...JET, Rho: 'real' };
const ID = { muEF: 'real', multiplicity: 'real' };
const stack = (name, last) => compound(name, ALL, ['L1FastJet', last], { inputs_update: ['JetPt'] });

/** The JEC takes rho × area off the raw pt, and multiplies the rest by 1.25 in simulation and 1.5 in data. */
export const file = correctionFile(
  [
    correction('L1FastJet', ALL, formula('1 - y * z / x', ['JetPt', 'Rho', 'JetA'])),
    correction('L2', JET, 1.25),
    correction('L2Residual', JET, 1.5),
    correction('unc_Total', JET, binning('JetEta', [-5, 5], [0.03], -999)),
    correction('unc_Slope', JET, formula('x / 1000', ['JetPt'])),
    correction('unc_Regrouped_A', JET, 0.01),
    correction('unc_Regrouped_Total', JET, 0.01),
    correction('resolution', { ...JET, Rho: 'real' }, 0.1),
    correction('factor', { ...JET, systematic: 'string' }, category('systematic', { nom: 1.25, up: 2.6, down: 0.9 })),
    correction('New_ScaleFactor', JET, 1.25),
    correction('New_SFUncertainty', JET, 0.2),
    correction('Tight', ID, formula('x > 1', ['multiplicity'])),
    correction('TightLeptonVeto', ID, formula('(x > 1) * (y < 0.8)', ['multiplicity', 'muEF'])),
    correction(
      'map',
      { type: 'string', eta: 'real', phi: 'real' },
      category('type', { jetvetomap: binning('phi', [-3.1415926, 3, 3.1415926], [0, 100], 'error') }),
    ),
  ],
  [stack('V1_MC_JEC', 'L2'), stack('RunC_DATA_JEC', 'L2Residual')],
);

/** Columns of events, each with its jets. What they leave out has a plain value. */
export function jetEvents(events, prefix = 'Jet') {
  const JET = { pt: 100, eta: 0, phi: 0, mass: 10, rawFactor: 0, area: 0.5, muonSubtrFactor: 0, chEmEF: 0, neEmEF: 0 };
  const fields = Object.keys({ ...JET, ...events[0][0] });
  const each = (value) => events.map(() => value);
  return {
    ...Object.fromEntries(fields.map((f) => [`${prefix}_${f}`, events.map((jets) => jets.map((j) => j[f] ?? JET[f]))])),
    'event:uint64': events.map((_, i) => BigInt(i + 1)),
    rho: each(8),
    MET_pt: each(50),
    MET_phi: each(0),
    RawMET_pt: each(70),
    RawMET_phi: each(0),
  };
}
