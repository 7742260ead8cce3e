import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openInput } from '../../../core/io/open-input.js';
import { analyze } from '../../support/analysis.js';
import { succeed } from '../../support/cli.js';
import { describeWithData, scratch, sharedData } from '../../support/environment.js';
import { randomTree, readTree } from '../../support/random-tree.js';
import { BIG, EVENTS, runsOf, single, writeTrees } from './support.js';

const BLOCKS = [single('luminosityBlock', 'uint32', [7, 8])];
const JES = [{ name: 'jes', column: 'Jet_pt', up: 'Jet_pt * 1.25', down: 'Jet_pt * 0.75' }];
const GOOD = { Good: 'Jet.filter(j => j.pt > 30)' };
const cut = (condition) => ({ cutflowConfig: [{ name: 'cut', cut: condition }] });

let input;
beforeAll(() => (input = writeTrees({ Events: EVENTS, Runs: runsOf(4n, 6), LuminosityBlocks: BLOCKS })));

async function skim(config) {
  const path = join(scratch(), 'skim.root');
  const { warnings, values } = await analyze({ fileList: input, saveFile: path, ...config });
  return { path, events: await readTree(path), warnings: [...warnings].join('\n'), values };
}

async function contentsOf(path) {
  const file = await openInput(path);
  const table = await file.openTable();
  const [objects, columns] = [await file.list(), table.columnNames.map((name) => [name, table.describe(name)])];
  await file.close();
  return { paths: objects.map((object) => object.path), columns: Object.fromEntries(columns) };
}

describe('columns', () => {
  test('branches keep their values, types and titles, and bring their counters', async () => {
    const { path, events } = await skim({ ...cut('MET_pt > 25'), saveConfig: ['event', 'MET_*', 'Jet_id', 'hits'] });
    expect(events).toEqual({
      event: [BIG + 3n, BIG + 4n],
      MET_pt: [30, 40],
      nJet: [1, 3],
      Jet_id: [[3], [4, 5, 6]],
      hits: [[], [4]],
    });
    expect((await contentsOf(path)).columns).toMatchObject({
      MET_pt: { type: 'float32', title: 'missing momentum' },
      nJet: { type: 'uint32' },
      Jet_id: { type: 'uint8', counter: 'nJet' },
    });
  });

  test('every type and shape survives', async () => {
    const branches = randomTree(9, 7);
    const { events } = await skim({ fileList: writeTrees({ Events: branches }), ...cut('n != 2') });
    const counts = branches.at(-1).data;
    for (const { name, data } of branches)
      expect([name, events[name]]).toEqual([name, data.filter((_, i) => counts[i] !== 2)]);
  });

  test('collections and objects are saved field by field, and a missing number as NaN', async () => {
    const defineConfig = { ...GOOD, lead: 'Jet[0]', soft: 'Jet_pt[Jet_pt < 25]' };
    const { events } = await skim({ defineConfig, saveConfig: ['Good', 'lead', 'soft'], saveExclude: 'lead_id' });
    expect(events).toEqual({
      nGood: [1, 0, 0, 1],
      Good_pt: [[50], [], [], [32]],
      Good_id: [[1], [], [], [4]],
      lead_pt: [50, NaN, 28, 32],
      nsoft: [1, 0, 0, 2],
      soft: [[20], [], [], [16, 8]],
    });
  });

  test('nested objects and four-vectors are saved, and links to other objects are not', async () => {
    const defineConfig = {
      Rich: 'Jet.filter(j => j.pt > 30).map(j => ({ twice: { pt: 2 * j.pt }, first: Jet[0] }))',
      vector: '({ pt: MET_pt, phi: 0 }).p4',
    };
    const { events } = await skim({ defineConfig, saveConfig: ['Rich', 'vector', 'vector_px'] });
    expect(Object.keys(events).join()).toBe(
      'nRich,Rich_twice.pt,vector_pt,vector_eta,vector_phi,vector_mass,vector_px',
    );
    expect(events).toMatchObject({ 'Rich_twice.pt': [[100], [], [], [64]], vector_px: [10, 20, 30, 40] });
  });

  test('a redefined collection takes its counter with it', async () => {
    const { events } = await skim({ redefineConfig: { Jet: GOOD.Good }, saveConfig: '*Jet*' });
    expect(events).toEqual({ nJet: [1, 0, 0, 1], Jet_pt: [[50], [], [], [32]], Jet_id: [[1], [], [], [4]] });
  });

  test("a column that only has a counter's name is left as it is", async () => {
    const { events } = await skim({ defineConfig: { ...GOOD, nGood: 'nJet' }, saveConfig: ['nGood', 'Good'] });
    expect(events).toMatchObject({ nGood: [2, 0, 1, 3], Good_pt: [[50], [], [], [32]], Good_id: [[1], [], [], [4]] });
  });

  test('a skim with no events has its branches', async () => {
    const { events } = await skim({ ...cut('MET_pt < 0'), saveConfig: ['event', 'Jet'] });
    expect(events).toEqual({ event: [], nJet: [], Jet_pt: [], Jet_id: [] });
  });

  test('a glob without a match gets a warning', async () => {
    expect((await skim({ saveConfig: ['event', 'Muon_*'] })).warnings).toContain('No column matches "Muon_*"');
  });
});

test('one run writes a skim for each region, and others with their own cuts', async () => {
  const folder = scratch();
  await analyze({
    fileList: input,
    ...cut('MET_pt > 15'),
    regionConfig: [
      { name: 'jets', cut: 'nJet > 0' },
      { name: 'many', cut: 'nJet > 1', parent: 'jets' },
    ],
    saveConfig: 'MET_pt',
    skimConfig: [
      { file: join(folder, '{region}.root') },
      { file: join(folder, 'own.root'), cut: 'MET_pt < 35', columns: 'nJet', tree: 'a/b' },
    ],
  });
  expect(await readTree(join(folder, 'jets.root'))).toEqual({ MET_pt: [30, 40] });
  expect(await readTree(join(folder, 'many.root'))).toEqual({ MET_pt: [40] });
  expect(await readTree(join(folder, 'own.root'), 'a/b')).toEqual({ nJet: [0, 1] });
});

describe('variations', () => {
  const analysis = {
    defineConfig: { ...GOOD, id: 'Good[0].id' },
    systematicConfig: JES,
    weightConfig: [{ name: 'factor', value: 'Good[0].id' }],
    histogramConfig: [{ name: 'met', variable: 'MET_pt', bins: 4, lowerBound: 5, upperBound: 45 }],
    ...cut('Good.length > 0'),
  };

  test('are left out unless asked for', async () => {
    expect((await skim({ ...analysis, saveConfig: ['MET_pt', 'id'] })).events).toEqual({
      MET_pt: [10, 40],
      id: [1, 4],
    });
  });

  test('add their events, columns and flags', async () => {
    const saveConfig = ['MET_pt', 'Good_pt', 'id', 'weight_nominal'];
    const { events } = await skim({ ...analysis, saveConfig, saveVariations: 'jes' });
    for (const name of ['id', 'id_jesUp', 'id_jesDown']) events[name] = events[name].map(Number);
    expect(events).toEqual({
      MET_pt: [10, 30, 40],
      pass_nominal: [1, 0, 1],
      pass_jesUp: [1, 1, 1],
      pass_jesDown: [1, 0, 0],
      nGood: [1, 0, 1],
      nGood_jesUp: [1, 1, 1],
      nGood_jesDown: [1, 0, 0],
      Good_pt: [[50], [], [32]],
      Good_pt_jesUp: [[62.5], [35], [40]],
      Good_pt_jesDown: [[37.5], [], []],
      id: [1, 0, 4],
      id_jesUp: [1, 3, 4],
      id_jesDown: [1, 0, 0],
      weight_nominal: [1, NaN, 4],
      weight_nominal_jesUp: [1, 3, 4],
      weight_nominal_jesDown: [1, NaN, NaN],
    });
  });

  test('let the analysis be repeated on the skim', async () => {
    const first = await skim({ ...analysis, saveConfig: ['MET_pt', 'Jet'], saveVariations: true });
    const second = await analyze({ ...analysis, fileList: first.path });
    for (const name of ['met', 'met_jesUp', 'met_jesDown']) expect(second.values(name)).toEqual(first.values(name));
    expect(second.values('met_jesUp')).toEqual([0, 1, 0, 3, 4, 0]);
  });

  test('get a warning when misspelt', async () => {
    const { warnings } = await skim({ ...analysis, saveConfig: 'MET_pt', saveVariations: 'jess' });
    expect(warnings).toContain('No variation "jess" changes this skim. Did you mean "jes"?');
  });
});

describe('normalisation', () => {
  const runs = async (config) => {
    const { path, warnings } = await skim({ ...cut('MET_pt > 15'), ...config });
    return { ...(await readTree(path, 'Runs')), path, warnings };
  };

  test('the trees of all inputs are carried over', async () => {
    const other = writeTrees({ Events: EVENTS, Runs: runsOf(10n, 15), LuminosityBlocks: BLOCKS });
    const { path, ...tree } = await runs({ fileList: [input, other] });
    expect(tree).toMatchObject({ run: [1, 1], genEventCount: [4n, 10n], genEventSumw: [6, 15], warnings: '' });
    expect(await readTree(path, 'LuminosityBlocks')).toEqual({ luminosityBlock: [7, 8, 7, 8] });
  });

  test('without a Runs tree, weights are counted before the cuts', async () => {
    const tree = await runs({ fileList: writeTrees({ Events: EVENTS }) });
    expect(tree).toMatchObject({ genEventCount: [4n], genEventSumw: [6], genEventSumw2: [28] });
  });

  test('a range counts its own weights, and claims no luminosity blocks', async () => {
    const tree = await runs({ lastEntry: 2 });
    expect(tree).toMatchObject({ genEventCount: [2n], genEventSumw: [4] });
    expect(tree.warnings).toContain("does not carry over the input's Runs and LuminosityBlocks");
    expect((await contentsOf(tree.path)).paths).toEqual(['Events', 'Runs', 'selection', 'eventloom_skim']);
  });

  test('a cap keeps the first events, and their share of the weights', async () => {
    const tree = await runs({ saveMaxEvents: 2, saveConfig: 'MET_pt' });
    expect(await readTree(tree.path)).toEqual({ MET_pt: [20, 30] });
    expect(tree.genEventSumw).toEqual([4]);
  });

  test('a range of a skim has no known sum', async () => {
    const tree = await runs({ fileList: (await runs({})).path, lastEntry: 2 });
    expect(tree.genEventSumw).toEqual([NaN]);
    expect(tree.warnings).toContain("can't be normalised");
  });

  test('a skipped file adds neither events nor weights', async () => {
    const bad = join(scratch({ 'bad.root': readFileSync(input).subarray(0, 500) }), 'bad.root');
    expect((await runs({ fileList: [input, bad], skipBadFiles: true })).genEventSumw).toEqual([6]);
  });

  test('data gets no made-up sums', async () => {
    const { path } = await skim({ fileList: writeTrees({ Events: EVENTS }), dtype: 'data' });
    expect((await contentsOf(path)).paths).toEqual(['Events', 'selection', 'eventloom_skim']);
  });
});

test.each([
  [{ saveConfig: 'MET_pz' }, 'Did you mean "MET_pt"?'],
  [{ saveExclude: '*' }, 'would have no columns'],
  [{ saveCompression: 'zsdt' }, '"zsdt" is not a compression'],
  [{ saveTree: 'Runs' }, "can't be the name of a skim's tree"],
  [{ skimConfig: [{ file: 'a.parquet', compression: 'lz4' }] }, "Parquet can't be written with lz4"],
  [{ skimConfig: [{ file: 'a.root', regions: 'none' }] }, 'Unknown region "none"'],
  [{ skimConfig: [{ file: '{year}.root' }] }, '{year} means nothing'],
  [{ defineConfig: { id: 'Jet_id[0]' } }, /missing value[^]*entry 1 /],
  [{ defineConfig: { Jet_pt_jesUp: '1' }, systematicConfig: JES, saveVariations: true }, 'needs that name'],
])('%j is refused, and the earlier skim stays', async (config, message) => {
  const folder = scratch({ 'skim.root': 'earlier' });
  await expect(analyze({ fileList: input, saveFile: join(folder, 'skim.root'), ...config })).rejects.toThrow(message);
  expect(readdirSync(folder)).toEqual(['skim.root']);
  expect(readFileSync(join(folder, 'skim.root'), 'utf8')).toBe('earlier');
});

test('an input is not overwritten', async () => {
  await expect(analyze({ fileList: input, saveFile: input })).rejects.toThrow('is also an input');
});

test('workers write the same bytes, in input order', async () => {
  const numbers = Array.from({ length: 20_000 }, (_, i) => i);
  const [folder, fileList] = [scratch(), writeTrees({ Events: [single('x', 'float64', numbers)] }, 1000)];
  const skimConfig = [{ file: '${threads}.root' }, { file: '${threads}.parquet' }];
  writeFileSync(join(folder, 'a.yaml'), JSON.stringify({ fileList, taskSize: 0.01, ...cut('x % 3 == 0'), skimConfig }));
  for (const threads of [1, 2]) succeed(folder, 'run', 'a.yaml', `threads=${threads}`);
  for (const ending of ['root', 'parquet']) {
    expect(readFileSync(join(folder, `1.${ending}`)).equals(readFileSync(join(folder, `2.${ending}`)))).toBe(true);
  }
  expect((await readTree(join(folder, '2.root'))).x).toEqual(numbers.filter((x) => x % 3 === 0));
});

describeWithData('EDM4hep', () => {
  test.each(['Particle', 'Photon'])('%s is a collection again when the skim is read', async (name) => {
    const histogramConfig = [{ name: 'pt', variable: `${name}.map(p => p.p4.pt)`, edges: [0, 1, 50] }];
    const source = { fileList: sharedData('p8_ee_WW_ecm240_edm4hep.root'), preset: 'edm4hep' };
    const first = await skim({ ...source, histogramConfig, saveConfig: name });
    const second = await analyze({ fileList: first.path, histogramConfig });
    expect(second.values('pt')).toEqual(first.values('pt'));
    expect(second.values('pt')[2]).toBeGreaterThan(0);
  });
});
