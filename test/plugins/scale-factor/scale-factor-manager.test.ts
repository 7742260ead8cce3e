import { join } from 'node:path';
import { analyze } from '../../support/analysis.js';
import { scratch } from '../../support/environment.js';
import { evaluate, eventsFile } from '../../support/events.js';
import { binning, category, correction, document, formula } from '../correction/builders.js';

const fileOf = (...corrections) => join(scratch({ 'sf.json': JSON.stringify(document(corrections)) }), 'sf.json');
const near = (values) => values.map((value) => expect.closeTo(value, 12));
const fileList = eventsFile({
  Pileup_nTrueInt: [10, 50, 10],
  Muon_pt: [[], [25], [25, 80]],
  Muon_eta: [[], [-2], [0.5, 2]],
  Electron_pt: [[15], [30, 90], []],
  Electron_eta: [[1], [1, -1], []],
  Electron_deltaEtaSC: [[0.5], [0, 0.5], []],
  Electron_phi: [[0], [0, 0], []],
});
const weights = (keys, variation) => evaluate({ fileList, ...keys }, 'weight_nominal', { variation });

describe('cms-pileup', () => {
  const pileup = (low) =>
    fileOf(
      correction(
        'Collisions_goldenJSON',
        { NumTrueInteractions: 'real', weights: 'string' },
        category('weights', { nominal: binning('NumTrueInteractions', [0, 30, 99], [low, 2]), up: 3, down: 4 }),
      ),
    );
  const keys = { preset: 'cms-pileup', pileupFile: pileup(0.5) };

  test('weights simulation, with variations and an audit', async () => {
    expect(await weights(keys)).toEqual([0.5, 2, 0.5]);
    const { values } = await analyze({ fileList, ...keys });
    expect(['yields_pileupUp', 'yields_pileupDown', 'weight_audit_pileup'].map((path) => values(path)[1])).toEqual([
      9, 12, 3,
    ]);
  });

  test('leaves data alone', async () => {
    expect(await weights({ ...keys, dtype: 'data' })).toEqual([1, 1, 1]);
  });

  test("takes the file of the sample's year", async () => {
    const pileupFile = [2017, 2018].map((year) => ({ year, file: pileup(year) }));
    expect(await weights({ ...keys, pileupFile, year: 2018 })).toEqual([2018, 2, 2018]);
    await expect(weights({ ...keys, pileupFile, year: 2016 })).rejects.toThrow('No entry is for 2016');
  });
});

describe('cms-muons', () => {
  const muons = (barrel, endcap) => {
    const shifted = (by) => binning('abseta', [0, 1.2, 2.4], [barrel + by, endcap + by]);
    const byShift = (name, nominal) =>
      category(name, { [nominal]: shifted(0), systup: shifted(0.1), systdown: shifted(-0.1) });
    return fileOf(
      correction('ID', { abseta: 'real', pt: 'real', scale_factors: 'string' }, byShift('scale_factors', 'nominal')),
      correction(
        'OLD',
        { year: 'string', abseta: 'real', pt: 'real', ValType: 'string' },
        category('year', { '2018_UL': byShift('ValType', 'sf') }),
      ),
    );
  };
  const keys = { preset: 'cms-muons', muonObjects: 'Muon', muonId: 'ID', muonIso: 'none', muonFile: muons(0.9, 0.8) };

  test('multiplies the factors of the chosen muons', async () => {
    expect(await weights(keys)).toEqual(near([1, 0.8, 0.72]));
    expect(await weights({ ...keys, muonObjects: 'Muon.filter(m => m.pt < 50)' })).toEqual(near([1, 0.8, 0.9]));
    expect(await weights({ ...keys, muonIso: 'ID' }, 'muonIsoDown')).toEqual(near([1, 0.8 * 0.7, 0.72 * 0.56]));
  });

  test('averages whole events over the periods, by luminosity', async () => {
    const muonFile = [
      { file: keys.muonFile, lumi: 30 },
      { file: muons(0.5, 0.4), lumi: 10, correctionName: 'OLD', strings: { year: '2018_UL' } },
    ];
    expect(await weights({ ...keys, muonFile })).toEqual(near([1, 0.7, 0.75 * 0.72 + 0.25 * 0.2]));
    expect(await weights({ ...keys, muonFile }, 'muonIdUp')).toEqual(near([1, 0.8, 0.75 * 0.9 + 0.25 * 0.3]));
  });

  test("takes the file's one period that begins with the year, which may be the main key's", async () => {
    const ofYear = (own, year) => ({
      ...keys,
      muonId: 'OLD',
      year,
      normalize: false,
      datasetManifest: { datasets: [{ name: 'dy', dtype: 'mc', files: fileList, ...own }] },
    });
    for (const config of [ofYear({}, 2018), ofYear({ year: 2018 }, 2017), ofYear({ era: 'B' }, 2018)])
      expect(await evaluate(config, 'weight_nominal')).toEqual(near([1, 0.8, 0.72]));
    await expect(weights({ ...keys, muonId: 'OLD', year: 201 })).rejects.toThrow('no entry for year');
  });

  test('gives abseta from eta, and warns of a signed eta as abseta', async () => {
    const row = { name: 'id', file: keys.muonFile, correctionName: 'ID', nominal: 'nominal' };
    const given = (inputs) => ({ scaleFactorConfig: [{ ...row, inputs: { pt: 'Muon.pt', ...inputs } }] });
    expect(await weights(given({ eta: 'Muon.eta' }))).toEqual(near([1, 0.8, 0.72]));
    const { warnings } = await analyze({ fileList, ...given({ abseta: 'Muon.eta' }) });
    expect(warnings).toEqual([expect.stringMatching(/id: Muon.eta is negative/)]);
  });

  test.each([
    [{ muonFile: [keys.muonFile, keys.muonFile] }, 'this has no lumi'],
    [{ muonFile: { file: keys.muonFile, lumi: 0 } }, 'must be above zero'],
    [{ muonId: 'IDS' }, 'Did you mean "ID"'],
    [{ muonId: 'OLD' }, 'left open: year and ValType'],
    [{ muonId: 'OLD', year: 2017 }, 'no entry for year = "2017"'],
  ])('refuses mistake %#', async (change, message) => {
    await expect(weights({ ...keys, ...change })).rejects.toThrow(message);
  });
});

describe('cms-electrons', () => {
  const electrons = (name, reco, more) => {
    const points = (by) => category('WorkingPoint', { ...reco, Tight: formula(`x + ${by}`, ['eta']) });
    const inputs = { year: 'string', ValType: 'string', WorkingPoint: 'string', eta: 'real', pt: 'real', ...more };
    return correction(
      name,
      inputs,
      category('year', { Y: category('ValType', { sf: points(0), sfup: points(1), sfdown: points(2) }) }),
    );
  };
  const electronFile = fileOf(
    electrons('UL-Electron-ID-SF', { RecoBelow20: 2, RecoAbove20: 3 }),
    electrons('Electron-ID-SF', { RecoBelow20: 5, Reco20to75: 7, RecoAbove75: 11 }, { phi: 'real' }),
  );
  const keys = { electronFile, electronObjects: 'Electron', electronId: 'Tight', year: 'Y' };

  test('takes the supercluster eta, and the reconstruction factor of each range in pt', async () => {
    expect(await weights({ ...keys, preset: 'cms-electrons' })).toEqual([5 * 1.5, 77 * -0.5, 1]);
    expect(await weights({ ...keys, preset: 'cms-electrons-run2' })).toEqual([2 * 1.5, 9 * -0.5, 1]);
    expect(await weights({ ...keys, preset: 'cms-electrons-run2' }, 'electronIdUp')).toEqual([2 * 2.5, 9 * 2 * 0.5, 1]);
  });
});

test('a row can keep the variations of years apart', async () => {
  const file = fileOf(correction('c', { s: 'string', x: 'real' }, category('s', { mid: 2, high: 3 })));
  const scaleFactorConfig = {
    name: 'own',
    file,
    inputs: { x: 1 },
    nominal: 'mid',
    up: 'high',
    variation: 'own_{year}',
  };
  expect(await weights({ scaleFactorConfig, year: 2017 }, 'own_2017Up')).toEqual([3, 3, 3]);
});
