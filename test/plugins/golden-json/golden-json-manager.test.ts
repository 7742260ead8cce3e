import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GoldenJsonManager } from '../../../plugins/golden-json/golden-json-manager.js';
import { analyze } from '../../support/analysis.js';
import { succeed } from '../../support/cli.js';
import { describeWithDataAndPeers, python, scratch, sharedData } from '../../support/environment.js';
import { evaluate, eventsFile } from '../../support/events.js';
import { writeRootFile } from '../../support/write-trees.js';

/** An event's `id` is 10 × run + block. */
const columnsOf = (ids) => ({
  'run:uint32': ids.map((id) => Math.floor(id / 10)),
  'luminosityBlock:uint32': ids.map((id) => id % 10),
  id: ids,
});
const fileList = eventsFile(columnsOf([11, 12, 13, 14, 15, 21, 22, 31, 12]));
const folder = scratch({
  'a.json': '{"1": [[2, 3], [5, 9]]}',
  'Cert_JSON.txt': '{"2": [[2, 2]], "1": [[1, 2]]}',
  'list.txt': 'a.json\nCert_JSON.txt\n',
  'all.json': '{"1": [[1, 9]], "2": [[1, 9]], "3": [[1, 9]]}',
});
const at = (name) => join(folder, name);
const read = (name) => JSON.parse(readFileSync(at(name), 'utf8'));
const kept = (keys) => evaluate({ fileList, dtype: 'data', ...keys }, 'id');
const manifestOf = (...datasets) => {
  const path = join(scratch({ 'near.json': '{"1": [[1, 4]]}' }), 'samples.yaml');
  writeFileSync(path, JSON.stringify({ lumi: 1, datasets: datasets.map((each) => ({ dtype: 'data', ...each })) }));
  return path;
};

test('ranges include both ends, and files are united', async () => {
  expect(await kept({ goldenJsonConfig: at('a.json') })).toEqual([12, 13, 15, 12]);
  expect(await kept({ goldenJsonConfig: at('Cert_JSON.txt') })).toEqual([11, 12, 22, 12]);
  expect(await kept({ goldenJsonConfig: at('list.txt') })).toEqual([11, 12, 13, 15, 22, 12]);
});

test('only data is masked, by dtype or by type', async () => {
  const keys = { fileList, goldenJsonConfig: at('a.json'), runRange: '1-2' };
  const { objects, values } = await analyze({ ...keys, type: 'data' });
  expect(objects.get('cutflow').axes[0].binLabels).toEqual(['total', 'run_range', 'golden_json']);
  expect(values('cutflow')).toEqual([0, 9, 8, 4, 0]);
  const simulation = await analyze({ ...keys, dtype: 'mc' });
  expect([simulation.values('cutflow'), simulation.warnings]).toEqual([[0, 9, 0], []]);
  expect((await analyze({ ...keys, type: 3 })).warnings).toEqual([expect.stringContaining('Set dtype')]);
});

test('runs are given as ranges, or as the first and the last', async () => {
  expect(await kept({ runRange: [2, 3] })).toEqual([21, 22, 31]);
  expect(await kept({ runRange: '3..9, 2-2' })).toEqual([21, 22, 31]);
  for (const runRange of ['3-2', '1, 2, 3', '2'])
    await expect(kept({ runRange })).rejects.toThrow('not a range of runs');
});

test('a mask that keeps nothing is warned of', async () => {
  const { warnings } = await analyze({ fileList, dtype: 'data', goldenJsonConfig: at('a.json'), runRange: '2-3' });
  expect(warnings).toEqual([expect.stringContaining('No event of data passes run_range and golden_json')]);
});

test("a manifest's file and runs apply, alone or on top of the main keys", async () => {
  const keptOf = (dataset, keys) =>
    evaluate({ datasetManifest: manifestOf({ name: 'd', files: fileList, ...dataset }), ...keys }, 'id');
  const near = { certified_lumi_file: 'near.json' };
  expect(await keptOf(near)).toEqual([11, 12, 13, 14, 12]);
  expect(await keptOf(near, { goldenJsonConfig: at('a.json') })).toEqual([12, 13, 12]);
  expect(await keptOf({ run_range: [2, 3] }, { runRange: '1-2' })).toEqual([21, 22]);
  expect(await keptOf({ certified_lumi_file: 'https://example.invalid/near.json' })).toEqual([11, 12, 13, 14, 12]);
  await expect(keptOf({ certified_lumi_file: 'https://example.invalid/far.json' })).rejects.toThrow('Download');
  await expect(keptOf({ certified_lumi_file: 'gone.json' })).rejects.toThrow('there is no such file');
  await expect(keptOf({ dtype: 'mc', xsec: 1, run_range: [2, 3] })).rejects.toThrow('run_range is for data');
});

test('code can ask about a block', async () => {
  let answers;
  class Code {
    static inject = [GoldenJsonManager];
    constructor(mask) {
      this.initialize = () => {
        mask.applyGoldenJson();
        answers = [mask.isValid(1, 3), mask.isValid(1, 4), mask.isValid(2, 3)];
      };
    }
  }
  await analyze({ fileList, dtype: 'data', goldenJsonConfig: at('a.json') }, Code);
  expect(answers).toEqual([true, false, false]);
  await expect(analyze({ fileList, dtype: 'data' }, Code)).rejects.toThrow('Set goldenJsonConfig');
});

describe('the processed blocks', () => {
  const cutflowConfig = { name: 'nothing', cut: false };

  test('are those that were read and certified, whatever later cuts do', async () => {
    await analyze({
      fileList,
      dtype: 'data',
      goldenJsonConfig: at('list.txt'),
      cutflowConfig,
      processedLumiFile: at('p.json'),
    });
    expect(read('p.json')).toEqual({
      1: [
        [1, 3],
        [5, 5],
      ],
      2: [[2, 2]],
    });
  });

  test('include those without events, unless only a part of the file was read', async () => {
    const treeOf = (blocks) => [
      { name: 'run', type: 'uint32', depth: 0, data: blocks.map(() => 1) },
      { name: 'luminosityBlock', type: 'uint32', depth: 0, data: blocks },
    ];
    writeRootFile(at('skim.root'), { Events: treeOf([2, 6]), LuminosityBlocks: treeOf([2, 3, 4, 5, 6]) });
    const keys = {
      fileList: at('skim.root'),
      dtype: 'data',
      goldenJsonConfig: at('a.json'),
      processedLumiFile: at('s.json'),
    };
    await analyze(keys);
    expect(read('s.json')).toEqual({
      1: [
        [2, 3],
        [5, 6],
      ],
    });
    const { warnings } = await analyze({ ...keys, firstEntry: 0, lastEntry: 1 });
    expect([read('s.json'), warnings]).toEqual([{ 1: [[2, 2]] }, [expect.stringContaining('may be incomplete')]]);
  });

  test('are united over samples and threads, without the files that were skipped', async () => {
    const many = (id) =>
      eventsFile(
        { ...columnsOf(Array.from({ length: 6000 }, (_, i) => id + Math.floor(i / 1000))) },
        { clusterSize: 100 },
      );
    const damaged = many(31);
    const bytes = readFileSync(damaged);
    writeFileSync(damaged, bytes.fill(0x55, Math.round(bytes.length * 0.3), Math.round(bytes.length * 0.4)));
    const datasetManifest = manifestOf(
      { name: 'a', files: [many(11), damaged] },
      { name: 'b', files: [many(13), many(21)], run_range: [1, 1] },
      { name: 'simulation', dtype: 'mc', xsec: 1, files: many(21) },
    );
    const config = { datasetManifest, goldenJsonConfig: at('all.json'), skipBadFiles: true };
    writeFileSync(at('run.yaml'), JSON.stringify(config));
    const { stderr } = succeed(
      folder,
      'run',
      'run.yaml',
      'threads=2',
      'taskSize=0.002',
      'processedLumiFile=union.json',
    );
    expect(stderr).toContain('Skipped');
    expect(read('union.json')).toEqual({ 1: [[1, 8]] });
    await analyze({ ...config, processedLumiFile: at('{sample}.out.json') });
    expect([read('a.out.json'), read('b.out.json')]).toEqual([{ 1: [[1, 6]] }, { 1: [[3, 8]] }]);
  });

  test('do not overwrite the certification', async () => {
    const keys = { fileList, dtype: 'data', goldenJsonConfig: at('a.json'), processedLumiFile: at('a.json') };
    await expect(analyze(keys)).rejects.toThrow('is also an input');
  });
});

describeWithDataAndPeers("coffea's LumiMask", () => {
  test('agrees at every edge of the 2017 file, and reads the file that we write', async () => {
    const golden = sharedData('Cert_294927-306462_13TeV_EOY2017ReReco_Collisions17_JSON.txt');
    const probes = Object.entries(JSON.parse(readFileSync(golden, 'utf8'))).flatMap(([run, ranges]) =>
      ranges.flat().flatMap((edge) => [
        [+run, edge - 1],
        [+run, edge],
        [+run, edge + 1],
        [+run + 1, edge],
      ]),
    );
    const events = eventsFile({
      'run:uint32': probes.map(([run]) => run),
      'luminosityBlock:uint32': probes.map(([, block]) => block),
      id: probes.map((_, i) => i),
    });
    const ours = await kept({ fileList: events, goldenJsonConfig: golden, processedLumiFile: at('2017.json') });
    const code = `
import json, sys, uproot
from coffea.lumi_tools import LumiMask
run, block = uproot.open(sys.argv[1])['Events'].arrays(['run', 'luminosityBlock'], library='np', how=tuple)
print(json.dumps([LumiMask(path)(run, block).nonzero()[0].tolist() for path in sys.argv[2:]]))`;
    expect(python(code, events, golden, at('2017.json'))).toEqual([ours, ours]);
    expect(Math.min(ours.length, probes.length - ours.length)).toBeGreaterThan(1000);
  });
});
