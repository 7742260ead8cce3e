// Writes the toy corrections of this folder. They have the forms of CMS's files, and made-up values near 1.
import { writeFileSync } from 'node:fs';

const write = (name, text) => writeFileSync(new URL(name, import.meta.url), `${text}\n`);
// correctionlib wants a decimal point in every real number.
const marked = (key, value) =>
  typeof value === 'number' && !['key', 'version'].includes(key) ? `#${value.toFixed(4)}` : value;
const jsonOf = (value) => JSON.stringify(value, marked).replace(/"#(.*?)0{0,3}"/g, '$1');

function writeSet(name, corrections) {
  const lines = corrections.map(jsonOf).join(',\n');
  write(name, `{"schema_version":2,"description":"Toy values, made up by make.js","corrections":[\n${lines}\n]}`);
}

function correction(name, types, data) {
  const inputs = Object.entries(types).map(([name, type]) => ({ name, type }));
  return { name, version: 1, inputs, output: { name: 'value', type: 'real' }, data };
}

/** `valueOf` receives each value of the table. */
function category(input, table, valueOf = (value) => value) {
  const keyOf = (key) => (input === 'flavor' ? Number(key) : key);
  const content = Object.entries(table).map(([key, value]) => ({ key: keyOf(key), value: valueOf(value) }));
  return { nodetype: 'category', input, content };
}

const binning = (input, edges, content) => ({ nodetype: 'binning', input, edges, content, flow: 'clamp' });
const byPt = (value) => binning('pt', [10, 30, 60, 1000], [value - 0.005, value, value + 0.003]);

writeSet('pileup.json', [
  correction(
    'Toy_goldenJSON',
    { NumTrueInteractions: 'real', weights: 'string' },
    category('weights', { nominal: 0.02, up: 0.08, down: -0.04 }, (slope) =>
      binning('NumTrueInteractions', [0, 25, 40, 100], [1 - slope, 1, 1 + slope]),
    ),
  ),
]);

for (const [period, loss] of Object.entries({ early: 0.015, late: 0.002 })) {
  const factor = (name, value) =>
    correction(
      name,
      { abseta: 'real', pt: 'real', scale_factors: 'string' },
      category('scale_factors', { nominal: 0, systup: 0.004, systdown: -0.004 }, (shift) => byPt(value + shift)),
    );
  writeSet(`muon-${period}.json`, [
    factor('NUM_MediumID_DEN_TrackerMuons', 1 - loss),
    factor('NUM_TightRelIso_DEN_MediumID', 1 + loss / 3),
  ]);
}

const electronFactors = category('ValType', { sf: 0, sfup: 0.01, sfdown: -0.01 }, (shift) =>
  category('WorkingPoint', { RecoBelow20: 1.01, RecoAbove20: 0.995, Medium: 0.99 }, (value) => byPt(value + shift)),
);
writeSet('electron.json', [
  correction(
    'UL-Electron-ID-SF',
    { year: 'string', ValType: 'string', WorkingPoint: 'string', eta: 'real', pt: 'real' },
    category('year', { 2018: electronFactors }),
  ),
  correction('Scale', { pt: 'real' }, binning('pt', [10, 40, 1000], [1.001, 1.0005])),
  correction('Smearing', { abseta: 'real' }, binning('abseta', [0, 1.5, 2.5], [0.004, 0.008])),
]);

const fixedPoints = (name, flavours, error) =>
  correction(
    name,
    { systematic: 'string', working_point: 'string', flavor: 'int', abseta: 'real', pt: 'real' },
    category(
      'systematic',
      {
        central: 0,
        up: 1,
        down: -1,
        up_correlated: 0.8,
        down_correlated: -0.8,
        up_uncorrelated: 0.6,
        down_uncorrelated: -0.6,
      },
      (shift) =>
        category('working_point', { L: 0.995, M: 0.98 }, (value) =>
          category('flavor', flavours, (size) => value + size * error * shift),
        ),
    ),
  );
writeSet('btagging.json', [
  correction('deepJet_wp_values', { working_point: 'string' }, category('working_point', { L: 0.3, M: 0.7 })),
  fixedPoints('deepJet_comb', { 4: 2, 5: 1 }, 0.02),
  fixedPoints('deepJet_incl', { 0: 1 }, 0.1),
]);

writeSet('jets.json', [
  correction('Toy_Total_AK4PFchs', { JetEta: 'real', JetPt: 'real' }, binning('JetPt', [15, 50, 1000], [0.03, 0.015])),
]);

// The nominal set and one alternative, each with one bin in eta, two in phi and one in tracker layers.
const header = ['NSET 2', 'NMEM 1 1', 'TVAR 0 2', 'CPHI 2', 'CETA 1 -2.4 2.4', 'RMIN 6', 'RTRK 1', 'RETA 1 0 2.4'];
const sets = [0.05, 0.1].flatMap((scale, set) =>
  [
    ...[0.015, 0.0001, 0, 1, 2, 4].map((value, parameter) => `R ${parameter} 0 ${value}`),
    ...['F 0 1', 'F 1 1.01', `C 0 0 0 ${set / 10} ${set / 10}`, 'C 0 1 0 0 0', 'C 1 1 0 0.001 -0.001'],
    `C 1 0 0 ${scale} ${-scale}`,
  ].map((line) => `${set} 0 ${line}`),
);
write('rochester.txt', [...header, ...sets].join('\n'));
