// The runtime's native part does not work inside the test runner's sandbox, so these tests run the program.
import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { eventloom, succeed } from '../../support/cli.js';
import { describeWithPeers, python, ROOT, scratch } from '../../support/environment.js';
import { largestDifference } from '../model/support.js';

const ANALYSIS = `
fileList: events.root
metaFile: meta.root
saveFile: skim.root
onnxConfig:
${['any', 'one', 'seven', 'none', 'external', 'baked'].map((name) => `  - { name: ${name}, file: ${name}.onnx, inputVariables: "Jet_pt[0], met" }`).join('\n')}
  - { name: gated, file: any.onnx, inputVariables: "Jet_pt[0], met", runVar: nJet >= 2 }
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

const READ_OUTPUTS = `
import json, sys, awkward as ak, uproot
tree, meta = uproot.open(sys.argv[1] + "/skim.root:Events"), uproot.open(sys.argv[1] + "/meta.root")
columns = {name: ak.to_list(ak.nan_to_num(tree[name].array(), nan=-77)) for name in sys.argv[2:]}
print(json.dumps([columns, str(meta["provenance/model.folded.sha256"].member("fTitle"))]))
`;

describeWithPeers('models in an analysis', () => {
  let folder, expected;
  beforeAll(() => {
    folder = scratch({ 'analysis.yaml': ANALYSIS, 'trees.txt': TREES });
    expected = python(readFileSync(join(__dirname, 'make-models.py'), 'utf8'), folder);
    writeFileSync(join(folder, 'save.txt'), Object.keys(expected).join('\n'));
    writeFileSync(join(folder, 'short.onnx'), readFileSync(join(folder, 'any.onnx')).subarray(0, 40));
  });

  test("give the scores of Python's libraries, and leave their hashes", () => {
    succeed(folder, 'run', 'analysis.yaml', 'saveConfig=save.txt');
    const [columns, hashes] = python(READ_OUTPUTS, folder, ...Object.keys(expected));
    expect(Object.keys(expected).filter((name) => !(largestDifference(columns[name], expected[name]) < 1e-6))).toEqual(
      [],
    );
    const hashOf = (name) =>
      createHash('sha256')
        .update(readFileSync(join(folder, name)))
        .digest('hex');
    expect(hashes).toBe(`${hashOf('any.onnx')},${hashOf('other.onnx')}`);
  });

  const configWith = (row) => {
    writeFileSync(join(folder, 'row.txt'), `name=score ${row}`);
    writeFileSync(join(folder, 'main.txt'), 'fileList=events.root\nmetaFile=other.root\nonnxConfig=row.txt');
    return 'main.txt';
  };

  test.each([
    ['file=any.onnx inputVariables=met', /row.txt:1:1: .*any.onnx.*takes 2 values for a row, but was given 1 \(met\)/],
    ['file=zipmap.onnx inputVariables=met,met', /'zipmap': False/],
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
