import { join } from 'node:path';
import { ConfigError, readTextFile } from '../../../core/index.js';
import { parseRochesterTables } from '../../../plugins/momentum/rochester/read-tables.js';
import { readRochesterTables, rochesterFunction } from '../../../plugins/momentum/rochester/rochester.js';
import { describeWithDataAndPeers, python, scratch, sharedData } from '../../support/environment.js';
import { eventsFile } from '../../support/events.js';
import { dice } from '../correction/builders.js';
import { columnsOf, expectClose } from '../support/columns.js';

/** One bin. Data is 25% too low, and its resolution 1.25 times that of simulation; the second set shifts the scale. */
const member = (set, scale) =>
  [
    ...[0.02, 0, 0, 1, 2, 4].map((value, parameter) => `R ${parameter} 0 ${value}`),
    ...['F 0 1', 'F 1 1.25', `C 0 0 0 ${scale}`, 'C 0 1 0 0', 'C 1 0 0 -20', 'C 1 1 0 0.1'],
  ].map((line) => `${set} 0 ${line}\n`);
const HEADER = 'NSET 2\nNMEM 1 1\nTVAR 0 2\nCPHI 1\nCETA 1 -2.4 2.4\nRMIN 6\nRTRK 1\nRETA 1 0 2.4\n';
const TEXT = [HEADER, ...member(0, 0), ...member(1, 25)].join('');

describe('by hand', () => {
  const rochester = join(scratch({ 'tables.txt': TEXT }), 'tables.txt');
  const muons = { Muon_pt: [[50, 50]], Muon_eta: [[0, 1]], Muon_phi: [[0, 0]], 'Muon_charge:int32': [[1, -1]] };
  const run = (columns, row, rest) =>
    columnsOf(
      {
        fileList: eventsFile({ event: [1], ...muons, ...columns }),
        momentumConfig: [{ collection: 'Muon', rochester, ...row }],
        ...rest,
      },
      ['CorrMuon.pt'],
    );
  const layers = { 'Muon_nTrackerLayers:int32': [[10, 10]] };

  test('data needs no generator branches', async () => {
    expectClose((await run({}, {}, { dtype: 'data' })).column('CorrMuon.pt'), [[50 / 0.85, 50 / 0.75]]);
  });

  test('a matched muon moves away from its generator pt, and another is smeared', async () => {
    const { column } = await run({ ...layers, 'Muon_genPartIdx:int32': [[1, -1]], GenPart_pt: [[7, 60]] });
    const [[matched, smeared]] = column('CorrMuon.pt');
    expectClose(matched, 48);
    expect(Math.abs(smeared - 50)).toBeGreaterThan(0);
    expect(Math.abs(smeared - 50)).toBeLessThan(5);
    const uncertainty = 48 - 60 / 1.625;
    expectClose(column('CorrMuon.pt', 'muonRochesterUp')[0][0], 48 + uncertainty);
    expectClose(column('CorrMuon.pt', 'muonRochesterDown')[0][0], 48 - uncertainty);
  });

  test('simulation without generator particles needs genPt', async () => {
    await expect(run(layers)).rejects.toThrow(/no GenPart_pt.*\n.*genPt=0/);
    expectClose((await run(layers, { genPt: 60 })).column('CorrMuon.pt'), [[48, 48]]);
  });
});

describe('damaged tables', () => {
  test.each([
    ['{"schema_version": 2}', /not a RoccoR file/],
    [TEXT.slice(0, -16), /kind C are missing/],
    [TEXT.replace('1.25', '1,25'), /:16: "1,25" is not a number/],
    [TEXT.replace('F 1 1.25', 'F 0 1.25'), /kind F are missing/],
    [TEXT.replace('F 1 1.25', 'F 2 1.25'), /:16: The index 2 is out of range/],
    [TEXT.replace('CPHI 1', 'CPHI 1000000000'), /fewer values than its header promises/],
    [`${TEXT}RMIN 7\n`, /second RMIN line/],
  ])('case %#', (text, message) => expect(() => parseRochesterTables(text, 'tables.txt')).toThrow(message));

  test('a mutated file is read or plainly refused', () => {
    const { integer, pick } = dice(1);
    let refused = 0;
    for (let i = 0; i < 1500; i++) {
      const at = integer(0, TEXT.length);
      const piece = pick(['', ' ', '\n', '-', '9999999999', '1e308', '0', '.', 'NaN', 'T', '__proto__']);
      try {
        const tables = parseRochesterTables(TEXT.slice(0, at) + piece + TEXT.slice(at + integer(0, 3)), 'tables.txt');
        rochesterFunction(tables, false, 'uncertainty')(1, 50, 0, 0, 0, 10, 0.3);
      } catch (error) {
        if (!(error instanceof ConfigError)) throw error;
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(750);
  });
});

const COFFEA = `
import json, sys
import awkward as ak, numpy as np, uproot
from coffea.lookup_tools import rochester_lookup, txt_converters
lookup = rochester_lookup.rochester_lookup(txt_converters.convert_rochester_file(sys.argv[1]))
*muon, gen_pt, layers, u = [ak.Array([list(column)]) for column in zip(*json.loads(sys.argv[2]))]
inputs = dict(kScaleDT=muon, kSpreadMC=[*muon, gen_pt], kSmearMC=[*muon, layers, u])
results = {name + end: getattr(lookup, name + end)(*values)[0].tolist() for name, values in inputs.items() for end in ["", "error"]}

def stored(path):
    tree = uproot.open(path)["Events"]
    return tree, [ak.values_astype(tree["Muon_" + field].array(), np.float64) for field in ["charge", "pt", "eta", "phi"]]
tree, muon = stored(sys.argv[3])
results["data"] = (muon[1] * lookup.kScaleDT(*muon)).tolist()
tree, muon = stored(sys.argv[4])
index = tree["Muon_genPartIdx"].array()
matched = [column[index >= 0] for column in muon]
gen_pt = ak.values_astype(tree["GenPart_pt"].array(), np.float64)[index[index >= 0]]
results["matched"] = (matched[1] * lookup.kSpreadMC(*matched, gen_pt)).tolist()
print(json.dumps(results))
`;

describeWithDataAndPeers('the real tables agree with coffea', () => {
  const [rochester, data, simulation] = ['RoccoR2018.txt.gz', 'nano_dimuon.root', 'nano_dy.root'].map(sharedData);
  const { integer, real, pick, times } = dice(2);
  const muons = times(400, () => {
    const pt = Math.exp(real(1.5, 6));
    const u = pick([real(0, 1), real(0, 0.02), real(0.98, 1)]);
    return [pick([-1, 1]), pt, real(-2.39, 2.39), real(-3.14, 3.14), pt * real(0.9, 1.1), integer(6, 18), u];
  });
  let coffea, fewer;
  beforeAll(() => {
    // coffea takes a long time over the hundred replicas, so it gets three.
    const text = readTextFile(rochester).replace('NMEM 1 100', 'NMEM 1 3');
    fewer = join(scratch({ 'fewer.txt': text.replace(/^1 +([3-9]|\d\d) .*\n/gm, '') }), 'fewer.txt');
    coffea = python(COFFEA, fewer, JSON.stringify(muons), data, simulation);
  }, 120_000);

  test.each(['kScaleDT', 'kSpreadMC', 'kSmearMC'])('%s and its error, for random muons', (name) => {
    for (const [gives, key] of Object.entries({ factor: name, uncertainty: `${name}error` })) {
      const evaluate = rochesterFunction(readRochesterTables(fewer), name === 'kScaleDT', gives);
      const ours = muons.map((muon) => evaluate(...(name === 'kSmearMC' ? muon.with(4, 0) : muon)));
      expectClose(ours, coffea[key], 1e-10);
    }
  });

  test('the muons of real files', async () => {
    const momentumConfig = [{ collection: 'Muon', rochester }];
    for (const [fileList, dtype, source, want] of [
      [data, 'data', 'CorrMuon.pt', coffea.data],
      [simulation, 'mc', 'CorrMuon.pt[Muon_genPartIdx >= 0]', coffea.matched],
    ]) {
      expectClose((await columnsOf({ fileList, dtype, momentumConfig }, [source])).column(source), want, 1e-10);
    }
  });
});
