import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Analyzer } from 'eventloom';
import { writeColumns } from '../../app/test-columns.js';
import { initAnalysis, initPlugin } from '../../cli/init/init.js';
import { explainKeys, knownKeys, listKeys, schemaOfKeys } from '../../cli/key-reference.js';
import { eventloom, succeed } from '../support/cli.js';
import { describeWithData, scratch, sharedData } from '../support/environment.js';

// .ci/try-package runs plain "init" and its analysis, from the installed package.

async function runFitted(file) {
  const folder = join(scratch(), 'mine');
  await initAnalysis(folder, file);
  const config = join(folder, 'analysis.yaml');
  const { objects, warnings } = await new Analyzer(config, { metaFile: join(folder, 'h.root'), reportFile: '' }).run();
  const histograms = [...objects].filter(([path]) => path.startsWith('h_'));
  return { text: readFileSync(config, 'utf8'), warnings, histograms: new Map(histograms) };
}

test('--from fits the bins to the values, and keeps odd names as text', async () => {
  const columns = { 'a #b: ${c}': [0.5, 99.5, 1, 1], nJet: [2, 5, 1, 1], run: [1, 2, 3, 4], flat: [7, 7, 7, 7] };
  const { histograms, warnings } = await runFitted(writeColumns(columns, scratch())[0]);
  const axes = [...histograms.values()].map(({ axes: [{ label, bins, lower, upper }] }) => [label, bins, lower, upper]);
  expect([axes, warnings]).toEqual([
    [
      ['nJet', 4, 2, 6],
      ['a #b: ${c}', 50, 0, 100],
    ],
    [],
  ]);
});

describeWithData('--from on real files', () => {
  test.each(['nano_dy.root', 'uproot-HZZ.root', 'nano_dy_rntuple.root'])('%s', async (name) => {
    const { histograms } = await runFitted(sharedData(name));
    expect(histograms.size).toBeGreaterThanOrEqual(8);
    for (const { sumw } of histograms.values()) expect(sumw.subarray(1, -1).some((sum) => sum !== 0)).toBe(true);
  });
});

test('--plugin makes one whose test passes, and whose keys are explained', async () => {
  const folder = scratch();
  succeed(folder, 'init', '--plugin', 'eventloom-plugin-top-pt');
  expect(succeed(folder, 'exec', 'eventloom-plugin-top-pt/index.test.ts').stdout).toMatch(/pass 1\b/);
  const topics = await knownKeys({ plugin: [join(folder, 'eventloom-plugin-top-pt')] });
  expect(listKeys(topics)).toMatch(/TopPtManager\n {2}topPtConfig +Columns that/);
  expect(explainKeys(topics, ['limit'])).toContain('The highest value. Default: 100.');
  expect(JSON.parse(schemaOfKeys(topics)).properties.topPtConfig.description).toContain('limited');
  expect(() => explainKeys(topics, ['topPtConfg'])).toThrow('Did you mean "topPtConfig"?');
});

test('a plugin does not take the name of a built-in manager', async () => {
  expect(await initPlugin(join(scratch(), 'weight'))).toContain('MyWeightManager');
});

test('leaves what exists alone, and makes nothing from a file that it cannot read', async () => {
  const folder = scratch({ 'mine/notes.txt': 'notes' });
  expect(eventloom(folder, 'init', 'mine')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('exists already'),
  });
  await expect(initAnalysis(join(folder, 'new'), join(folder, 'mine/notes.txt'))).rejects.toThrow('notes.txt');
  expect(existsSync(join(folder, 'new'))).toBe(false);
});
