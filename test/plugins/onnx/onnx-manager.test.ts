// The runtime's native part does not work inside the test runner's sandbox, so these tests run the program.
import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { eventloom } from '../../support/cli.js';
import { describeWithPeers, python, ROOT, scratch } from '../../support/environment.js';
import { largestDifference } from '../model/support.js';

const ANALYSIS = `
fileList: events.root
taskSize: 0.001
systematicConfig:
  - { name: scale, column: met, up: met * 2, down: met / 2 }
variations: scaleUp
cutflowConfig:
  - { name: met, cut: met > -1 }
modelConfig:
  - { name: stacked, file: light.txt, inputVariables: "any, met" }
  - { name: mixed, file: [any.onnx, light.txt], fold: event % 2, inputVariables: "Jet_pt, met", perObject: true }
onnxConfig:
  - { name: any, file: any.onnx, inputVariables: "Jet_pt[0], met" }
  - { name: external, file: external.onnx, inputVariables: "Jet_pt[0], met" }
${['one', 'seven', 'none', 'baked', 'mixing'].map((name) => `  - { name: ${name}, file: ${name}.onnx, inputVariables: "Jet_pt[0], met", runVar: met > 2 }`).join('\n')}
  - { name: objects, file: objects.onnx, inputVariables: "Jet_pt, Jet_eta", runVar: met > 2 }
  - { name: folded, file: [any.onnx, other.onnx], fold: event % 2, inputVariables: "Jet_pt[0], met" }
  - { name: each, file: any.onnx, inputVariables: "Jet_pt, met", perObject: true, runVar: Jet_eta > 0 }
  - name: cloud
    file: cloud.onnx
    paddingSize: 3
    features:
      event: event
      mask: Jet.map(j => true)
      points: Jet_pt, Jet_eta
      met: met
  - { name: sklearn, file: sklearn.onnx, inputVariables: "Jet_pt[0] ?? 0, met" }
  - { name: third, file: sklearn.onnx, inputVariables: "Jet_pt[0] ?? 0, met", output: probabilities, element: 2 }
bdtConfig: trees.txt
`;

const TREES = `
file=classes.json name=classes features=met: met, lead: Jet_pt[0] runVar=met > 0
file=classes.json name=jetClasses inputVariables=Jet_pt,met perObject=true
`;

/** Counts the threads that have built the analysis, in a file. */
const COUNT_THREADS = `
import { appendFileSync } from 'node:fs';
import { threadId } from 'node:worker_threads';
export default () => appendFileSync('threads.txt', threadId + ' ');
`;

const SCRIPT = `
import { writeFileSync } from 'node:fs';
import { Analyzer } from ${JSON.stringify(join(ROOT, 'dist/index.js'))};
const names = process.argv.slice(2);
const runs = [];
for (const threads of [4, 2]) {
  const analyzer = new Analyzer('analysis.yaml', { threads, plugins: './count-threads.mjs' });
  const results = await analyzer.take(names, { variations: true }).run();
  const under = (variation) => Object.fromEntries(names.map((name) => [name, results.values(name, { variation })]));
  const texts = [...results.objects].filter(([path]) => path.startsWith('provenance/model.'));
  const provenance = Object.fromEntries(texts.map(([path, { text }]) => [path.slice('provenance/model.'.length), text]));
  runs.push({ nominal: under(undefined), scaleUp: under('scaleUp'), provenance, warnings: results.warnings });
}
const plain = (_, value) => (ArrayBuffer.isView(value) ? [...value] : value === undefined || Number.isNaN(value) ? -77 : value);
writeFileSync('runs.json', JSON.stringify(runs, plain));
`;

describeWithPeers('models in an analysis', () => {
  let folder, expected, script, runs;
  const read = (name) => readFileSync(join(folder, name));
  beforeAll(() => {
    folder = scratch({
      'analysis.yaml': ANALYSIS,
      'trees.txt': TREES,
      'count-threads.mjs': COUNT_THREADS,
      'twice.mjs': SCRIPT,
    });
    expected = python(readFileSync(join(__dirname, 'make-models.py'), 'utf8'), folder);
    writeFileSync(join(folder, 'short.onnx'), read('any.onnx').subarray(0, 40));
    script = spawnSync(process.execPath, ['twice.mjs', ...Object.keys(expected.nominal)], {
      cwd: folder,
      encoding: 'utf8',
    });
    if (script.status !== 0) throw new Error(script.stderr);
    runs = JSON.parse(read('runs.json'));
  });

  test.each(['nominal', 'scaleUp'])("give the scores of Python's libraries: %s", (variation) => {
    const differs = ([name, values]) => !(largestDifference(runs[0][variation][name], values) < 1e-6);
    expect(
      Object.entries(expected[variation])
        .filter(differs)
        .map(([name]) => name),
    ).toEqual([]);
  });

  test('a second run in the process, on other workers, gives the same and ends cleanly', () => {
    expect(new Set(String(read('threads.txt')).trim().split(' ')).size).toBeGreaterThanOrEqual(5);
    expect(JSON.stringify(runs[1]) === JSON.stringify(runs[0])).toBe(true);
    expect(script.signal).toBeNull();
  });

  test('leave the hashes of their files, and of the weights beside them', () => {
    const hashOf = (...names) =>
      createHash('sha256')
        .update(Buffer.concat(names.map(read)))
        .digest('hex');
    expect(runs[0].provenance).toMatchObject({
      'folded.file': 'any.onnx,other.onnx',
      'folded.sha256': `${hashOf('any.onnx')},${hashOf('other.onnx')}`,
      'external.sha256': hashOf('external.onnx', 'weights.data'),
      'classes.sha256': hashOf('classes.json'),
    });
  });

  test('say which output is which, and when they cannot be run in batches', () => {
    expect(runs[0].warnings.map((warning) => /^The model (\w+).*scored alone/.exec(warning)?.[1])).toEqual([
      'baked',
      'mixing',
    ]);
    expect(script.stderr).toMatch(/The model seven .* 7 rows at a time/);
  });

  const configWith = (row) => {
    writeFileSync(join(folder, 'row.txt'), `name=score ${row}`);
    writeFileSync(join(folder, 'main.txt'), 'fileList=events.root\nmetaFile=other.root\nonnxConfig=row.txt');
    return 'main.txt';
  };

  test.each([
    ['file=any.onnx inputVariables=met', /row.txt:1:1: .*any.onnx.*takes 2 values for a row, but was given 1 \(met\)/],
    ['file=cloud.onnx inputVariables=met', /"points" has the shape \[N, 2, P\].*\n.*paddingSize/],
    ['file=short.onnx inputVariables=met,met', /short.onnx.*cannot load it/],
  ])('check refuses %s', (row, message) => {
    const { status, stderr } = eventloom(folder, 'check', configWith(row));
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect(status).toBe(2);
  });

  test('without the runtime, trees work and a network says what to install', () => {
    const bare = scratch();
    for (const part of ['dist', 'package.json']) cpSync(join(ROOT, part), join(bare, part), { recursive: true });
    for (const name of Object.keys(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).dependencies)) {
      mkdirSync(join(bare, 'node_modules', name, '..'), { recursive: true });
      symlinkSync(join(ROOT, 'node_modules', name), join(bare, 'node_modules', name));
    }
    const check = (file) =>
      spawnSync(
        process.execPath,
        [join(bare, 'dist/eventloom.js'), 'check', configWith(`file=${file} inputVariables=met,met`)],
        { cwd: folder, encoding: 'utf8' },
      );
    expect(check('classes.json').status).toBe(0);
    expect(check('any.onnx').stderr).toContain('ONNXRUNTIME_NODE_INSTALL=skip npm install onnxruntime-node');
  });
});
