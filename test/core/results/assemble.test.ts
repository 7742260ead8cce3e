import { join } from 'node:path';
import { Config } from '../../../core/config/config.js';
import { add } from '../../../core/hist/arithmetic.js';
import { assembleMetaObjects } from '../../../core/results/assemble.js';
import { writeMetaFile } from '../../../core/output/meta-file.js';
import { INDEX_PATH, readRunResults, resultsIn } from '../../../core/results/store.js';
import { sumResults } from '../../../core/results/sum.js';
import { scratch } from '../../support/environment.js';
import { sample } from '../config/support.js';
import { booked, resolved, resultsOf } from '../datasets/support.js';

const assembled = (results) =>
  assembleMetaObjects(
    results,
    sumResults(results, () => undefined),
  );
const assemble = (entries, keys = {}) => assembled(resultsOf([sample('s')], { s: entries }, Config.fromObject(keys)));
const shown = (objects) => [...objects.keys()].filter((path) => !/^(eventloom|provenance)\//.test(path));

test('a single sample stands at the top, in either layout', () => {
  const inCategory = {
    ...booked('c', [1]),
    path: 'ee/c',
    booked: { name: 'c', categories: ['ee'], categoryAxes: ['sampleCategory'] },
  };
  const note = { path: 'note', object: { kind: 'text', text: 'x' } };
  const entries = [booked('h', [1]), booked('h', [2], { region: 'r', variation: 'xUp' }), inCategory, note];
  expect(shown(assemble(entries))).toEqual(['h', 'r/h_xUp', 'ee/c', 'note']);
  const objects = assemble(entries, { histogramLayout: 'rdfanalyzer' });
  expect(shown(objects)).toEqual([
    'Default_Default/Default/h',
    'r_Default/Default/h_xUp',
    'Default_Default/ee/c',
    'note',
  ]);
  expect(resultsIn(objects, 'f').samples[0].entries).toEqual(entries);
});

test('the file of a manifest holds scaled groups, and gives back the unscaled samples', async () => {
  const manifest = 'lumi=10\nname=a group=g xsec=3 norm=2 fileList=a.root';
  const { samples } = await resolved({ 'm.txt': manifest, 'a.root': '' }, 'sample=g');
  const results = { ...resultsOf(samples, { a: [booked('h', [1])] }), provenance: { key: 'value' }, warnings: ['w'] };
  const objects = assembled(results);
  expect(shown(objects)).toEqual(['g/h']);
  expect(objects.get('g/h').sumw[1]).toBe(15);
  const path = join(scratch(), 'meta.root');
  writeMetaFile(path, objects);
  const stored = await readRunResults(path);
  const [{ sample, coverage }] = results.samples;
  expect(stored.samples).toMatchObject([{ sample: { name: 'a', fields: sample.fields }, coverage }]);
  expect(stored.samples[0].entries).toMatchObject([
    { path: 'h', weighted: true, object: { sumw: Float64Array.of(0, 1, 0) } },
  ]);
  expect(stored).toMatchObject({
    warnings: ['w'],
    provenance: { key: 'value' },
  });
});

test.each([
  [[booked('h', [1], { variation: 'xUp' }), booked('h_xUp', [1])], 'Two results would be stored as "h_xUp"'],
  [[booked('r', [1]), booked('h', [1], { region: 'r' })], '"r" would be both a result and a folder'],
  [[booked('eventloom', [1])], '"eventloom" would be both'],
])('names that collide are refused', (entries, message) => expect(() => assemble(entries)).toThrow(message));

test('a foreign, newer, pruned or added-up file is refused', () => {
  const objects = assemble([booked('h', [1])]);
  const reading = (path, object) => () => resultsIn(new Map(objects).set(path, object), 'f');
  const copies = objects.get('eventloom/copies');
  expect(reading(INDEX_PATH, undefined)).toThrow('not the meta file of a run');
  expect(reading(INDEX_PATH, { kind: 'text', text: '{"version":3}' })).toThrow('another version');
  expect(reading('h', undefined)).toThrow('has been removed');
  expect(reading('eventloom/copies', add(copies, copies))).toThrow('eventloom merge');
});
