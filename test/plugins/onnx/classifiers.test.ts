import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventloom } from '../../support/cli.js';
import { describeWithPeers, python, scratch } from '../../support/environment.js';
import { largestDifference } from '../model/support.js';

const READ = `import json, sys, uproot
with uproot.open(sys.argv[1]) as file: print(json.dumps({k: v.array().tolist() for k, v in file["Events"].items()}))`;

describeWithPeers('a classifier from scikit-learn', () => {
  let folder, expected;
  beforeAll(() => {
    folder = scratch();
    expected = python(readFileSync(join(__dirname, 'make-classifiers.py'), 'utf8'), folder);
  });

  const row = (name, file, further = {}) => ({ name, file: `${file}.onnx`, inputVariables: ['x', 'y'], ...further });
  function run(config) {
    writeFileSync(join(folder, 'analysis.yaml'), JSON.stringify({ fileList: 'events.root', ...config }));
    return eventloom(folder, 'run', 'analysis.yaml');
  }
  function saved(config, saveConfig) {
    const { status, stderr } = run({ ...config, saveConfig, saveFile: 'skim.root' });
    expect({ status, warnings: stderr.match(/(warning|error).*/g) }).toEqual({ status: 0, warnings: null });
    return python(READ, join(folder, 'skim.root'));
  }
  const filling = (variable) => ({ histogramConfig: [{ name: 'h', variable, edges: [0, 1] }] });

  test('gives the probability of its signal, however it was exported', () => {
    const signals = { zipped: 1, plain: 1, columns: 1, signed: 1, named: 'signal', picked: 'Higgs', framed: 1 };
    const names = Object.keys(signals);
    const columns = saved({ modelConfig: names.map((name) => row(name, name)) }, names);
    for (const name of names)
      expect(largestDifference(columns[name], expected[name][signals[name]])).toBeLessThan(1e-6);
    expect(columns.zipped_output0).toEqual(expected.zipped[1].map((probability) => Number(probability > 0.5)));
    expect(columns.zipped_output1_0).toEqual(columns.plain_output1_0);
  });

  test('takes element, another name of its output, features by name, and a call', () => {
    const wanted = {
      chosen: expected.processes.ttZ,
      renamed: expected.zipped[0],
      byName: expected.described[1],
      called: expected.zipped[1],
      field: expected.plain[0],
      third: expected.three[2],
      best: expected.three[0].map((_, event) => Math.max(...[0, 1, 2].map((k) => expected.three[k][event]))),
    };
    const modelConfig = [
      row('chosen', 'processes', { element: 1 }),
      row('renamed', 'zipped', { output: 'probabilities', element: 0 }),
      { name: 'byName', file: 'described.onnx', features: { y: 'y', x: 'x' } },
      { name: 'f', file: 'zipped.onnx' },
      row('two', 'plain'),
      row('many', 'three'),
    ];
    const defineConfig = { called: 'f(x, y)', field: 'two.output1_0', third: 'many_2', best: 'Max(many)' };
    const columns = saved({ modelConfig, defineConfig }, [...Object.keys(wanted), 'many']);
    for (const [name, values] of Object.entries(wanted))
      expect(largestDifference(columns[name], values)).toBeLessThan(1e-6);
    expect(columns.many.map((scores) => scores[2])).toEqual(columns.third);
  });

  test("leaves the score's name to a definition of the user's", () => {
    const columns = saved({ modelConfig: [row('s', 'plain')], defineConfig: { s: '1 - s_output1_0' } }, ['s']);
    expect(largestDifference(columns.s, expected.plain[1])).toBeLessThan(1e-6);
  });

  test.each([
    ['one-two', 'element: 0 for "1" or element: 1 for "2"'],
    ['processes', 'element: 0 for "ttH" or element: 1 for "ttZ"'],
  ])('says how to choose between the classes of %s', (file, advice) => {
    const { status, stderr } = run({ modelConfig: [row('s', file)], ...filling('s') });
    expect([status, stderr]).toEqual([2, expect.stringContaining(advice)]);
  });

  test.each([
    [row('s', 'three'), 's', /gives 3 values for an event.*\n.*Add element/],
    [row('s', 'plain', { output: 'probabilities' }), '2 * s', /gives 2 values for an event/],
    [row('s', 'distances'), 's', /not probabilities/],
    [row('s', 'described', { inputVariables: ['y', 'x'] }), 's', /is given y as "x", x as "y"/],
    [row('x', 'plain'), 'x', /"x" is another column/],
    [row('s', 'three'), '[s_0, s_1, s_2]', undefined],
    [row('s', 'three'), 's[1]', undefined],
    [row('s', 'one-two'), 's_output1_0', undefined],
    [row('s', 'distances', { output: 'probabilities' }), 's', undefined],
  ])('with %j in a histogram of %s warns %s', (model, variable, warning) => {
    const { status, stderr } = run({ modelConfig: [model], ...filling(variable) });
    expect(status).toBe(0);
    if (warning) expect(stderr).toMatch(warning);
    else expect(stderr).not.toContain('warning');
  });
});
