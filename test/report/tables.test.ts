import { booked, counts, histogram, report, sample } from './support.js';

const tablesOf = async (samples) => (await report(samples, { tableDirectory: '${out}' })).read;

test('yields have their uncertainties, and the total adds the shifts of one source linearly', async () => {
  const read = await tablesOf([
    sample('a', {}, counts('yields', { global: 100 }, { xUp: { global: 110 }, xDown: { global: 95 } })),
    sample('b', { xsec: 2 }, counts('yields', { global: 11 }, { xUp: { global: 12 }, xDown: { global: 10 } })),
    sample('s', { xsec: 0.01, signal: true }, counts('yields', { global: 4 })),
    sample('data', {}, counts('yields', { global: 130 })),
  ]);
  expect(read('yields.md').split('\n').slice(2, -1)).toEqual([
    '| a | 100 ± 10 +10 −5 |',
    '| b | 22.0 ± 6.6 ± 2.0 |',
    '| Total background | 122 ± 12 +12 −7 |',
    '| s | 0.040 ± 0.020 |',
    '| Data | 130 |',
  ]);
  expect(read('yields.csv')).toContain('\nTotal background,122,12,12,7\n');
  expect(read('yields.tex')).toContain('Total background & $122 \\pm 12 {}^{+12}_{-7}$ \\\\');
  expect(read('variations.md')).toContain('| a: xDown | -5.00 |');
  expect(read('normalisation.csv')).toContain('\nb (manifest),2,1000,1,1000,2\n');
});

test('a cut that only some samples have passes all the events of the others', async () => {
  const read = await tablesOf([
    sample('a', {}, counts('cutflow', { total: 10, muons: 4 }), counts('cutflow_nminus1', { muons: 10 })),
    sample(
      'b',
      {},
      counts('cutflow', { total: 20, stitch: 15, muons: 5 }),
      counts('cutflow_nminus1', { stitch: 7, muons: 15 }),
    ),
  ]);
  expect(read('cutflow.csv')).toBe('Cut,a,b,Simulated background\ntotal,10,20,30\nstitch,10,15,25\nmuons,4,5,9\n');
  expect(read('cutflow_nminus1.csv')).toBe('Cut,a,b,Simulated background\nstitch,,7,\nmuons,10,15,25\n');
});

test('each region has its cutflow', async () => {
  const [regions, cuts] = [
    ['global', 'sr'],
    ['total', 'muons'],
  ].map((binLabels) => histogram([0, 0], { binLabels }).axes[0]);
  const sumw = Float64Array.of(0, 0, 0, 0, 0, 100, 36, 0, 0, 25, 16, 0, 0, 0, 0, 0);
  const object = { ...histogram([]), axes: [regions, cuts], sumw, sumw2: sumw };
  const read = await tablesOf([
    sample('a', {}, [{ path: 'cutflow_regions_weighted', role: 'weightedRegionCutflow', object, weighted: true }]),
  ]);
  expect(read('regions/sr/cutflow_weighted.csv')).toBe('Cut,a,a stat\ntotal,36,6\nmuons,16,4\n');
});

test('the weight audit has a row for each weight of each sample', async () => {
  const audit = [
    ...counts('weight_audit_pileup', { sum: 9, mean: 0.9, min: -1, max: 2 }),
    { path: 'weight_audit_pileup_negCount', object: { kind: 'text', text: '3' } },
    { path: 'weight_audit_pileup_zeroCount', object: { kind: 'text', text: '0' } },
  ];
  const read = await tablesOf([sample('a', { xsec: 5 }, audit, booked('m', [1]))]);
  expect(read('weights.csv')).toContain('\na: pileup,9,0.9,-1,2,3,0\n');
});

test('labels stay text in every format', async () => {
  const labels = ['<b>&_%', '=1+1', 'a,"b"|\nc', '[x]'];
  const read = await tablesOf(labels.map((label, i) => sample(`s${i}`, { label }, counts('yields', { global: 0 }))));
  const firstCells = (format, pattern) => [...read(`yields.${format}`).matchAll(pattern)].map(([, cell]) => cell);
  expect(firstCells('csv', /^(.*),0,0$/gm).slice(0, 4)).toEqual(['<b>&_%', "'=1+1", '"a,""b""| c"', '[x]']);
  expect(firstCells('md', /^\| (.*) \| 0 \|$/gm).slice(0, 4)).toEqual([
    '\\<b\\>\\&\\_%',
    '=1+1',
    'a,"b"\\| c',
    '\\[x\\]',
  ]);
  expect(firstCells('tex', /^ +(.*) & \$0\$/gm).slice(0, 4)).toEqual([
    '\\textless{}b\\textgreater{}\\&\\_\\%',
    '=1+1',
    'a,"b"\\ensuremath{|} c',
    '{[}x]',
  ]);
});
