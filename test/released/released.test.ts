// What release 0.1 stored still opens. The files are as test/released/make left them.
import { cpSync, mkdirSync, readdirSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { types } from 'node:util';
import { parse } from 'yaml';
import { readRecords, RecordWriter } from '../../batch/folder/record-file.js';
import { deserialize } from '../../core/serialization.js';
import { readMetaFile } from '../../core/output/meta-file.js';
import { succeed } from '../support/cli.js';
import { Desk } from '../support/desk.js';
import { describeWithPeers, python } from '../support/environment.js';

const desk = new Desk();
cpSync(join(__dirname, '0.1'), desk.folder, { recursive: true });
const KEYS = parse(readFileSync(desk.path('analysis.yaml'), 'utf8'));

// In each file the selected events weigh [0, 4], of 6 in all. 6 pb in 10 /pb make the factor 5.
function expectWhole({ at }) {
  expect(['top/met', 'top/met_idUp', 'top/low/met', 'obs/met', 'top/cutflow'].map(at)).toEqual([
    [0, 40],
    [0, 60],
    [-10, 0],
    [2, 1],
    [8, 6],
  ]);
}

describe('a meta file', () => {
  test('is redrawn, with a word on what could not be checked', async () => {
    const { stderr } = succeed(desk.folder, 'plot', 'analysis.yaml', 'metaFile=whole.root', 'tableDirectory=tables');
    expect(stderr).toContain('is of an earlier release. It could not be checked');
    expect(stderr).not.toContain('warning');
    expect((await desk.plot(KEYS, { metaFile: 'whole.root' })).yieldOf('top')).toBe(40);
  });

  test('is not redrawn in silence for another cut', async () => {
    const changed = { ...KEYS, cutflowConfig: [{ name: 'hard', cut: 'met > 25' }] };
    const { warnings } = await desk.plot(changed, { metaFile: 'whole.root' });
    expect(warnings).toEqual([expect.stringContaining('the change of cutflowConfig')]);
  });

  test('merges with one of its own release', async () => {
    const merged = await desk.merge(['late.root', 'early.root']);
    expectWhole(merged);
    expect(merged.warnings).toEqual([]);
    await expect(desk.merge(['whole.root', 'early.root'])).rejects.toThrow('would count twice');
  });

  test("merges with one of today's", async () => {
    expectWhole(await desk.merge(['early.root', await desk.run({ ...KEYS, firstEntry: 3 })]));
  });
});

test('a skim is normalised and joined', async () => {
  const [top] = KEYS.datasetManifest.datasets;
  const onSkim = (files, keys) =>
    desk.run({ ...KEYS, ...keys, datasetManifest: { lumi: 10, datasets: [{ ...top, files }] } });
  const { metaFile: joined } = await desk.merge(['skim_top.root']);
  for (const files of ['skim_top.root', joined])
    expect((await onSkim(files, { sumWeightsBranch: 'genEventSumw' })).at('top/met')).toEqual([0, 40]);
  expect((await onSkim('skim_top.root')).warnings).toContainEqual(expect.stringContaining('yields are too high'));
});

describeWithPeers('pyarrow', () => {
  test("finds in today's Parquet skim all that the released one has", async () => {
    await desk.run({ ...KEYS, sample: 'top', saveFile: 'today.parquet' });
    const code = `
import json, sys, pyarrow.parquet as pq
table = pq.read_table(sys.argv[1])
print(json.dumps({**table.to_pydict(), **{k.decode(): v.decode() for k, v in table.schema.metadata.items()}}))`;
    const [released, today] = ['skim_top.parquet', 'today_top.parquet'].map((name) => python(code, desk.path(name)));
    expect(released).toMatchObject({ met: [20, 30, 70, 20, 30, 70], genEventSumw: '12' });
    expect(today).toMatchObject(released);
  });
});

/** A run's folder holds the absolute paths of where it was made. */
function moved(value) {
  if (typeof value === 'string') return value.replaceAll('/tmp/analysis', desk.folder);
  if (typeof value !== 'object' || !value || ArrayBuffer.isView(value) || types.isMap(value)) return value;
  return Array.isArray(value) ? value.map(moved) : Object.fromEntries(Object.entries(value).map(moved));
}

test('a batch run goes on from its plan, its frozen config, its ledger and its partial results', async () => {
  const results = readdirSync(desk.path('queued.run/results')).map((name) => `results/${name}`);
  for (const path of ['plan', ...results].map((name) => desk.path(`queued.run/${name}`))) {
    const writer = new RecordWriter(path);
    for (const record of readRecords(path)) writer.append(moved(deserialize(record)));
    writer.publish(path);
  }
  for (const name of ['top0', 'top1', 'obs']) utimesSync(desk.path(`${name}.root`), 0, 0);
  for (const name of ['logs', 'submissions']) mkdirSync(desk.path(`queued.run/${name}`));

  expect(succeed(desk.folder, 'status', 'queued.run', '1').stdout).toMatch(/is done.*\n.*logs\//);
  succeed(desk.folder, 'job', 'queued.run', '2');
  expect(succeed(desk.folder, 'resume', 'queued.run').stderr).toContain('It could not be checked');
  const objects = await readMetaFile(desk.path('queued.root'));
  expectWhole({ at: (path) => [...objects.get(path).sumw.subarray(1, -1)] });
});
