// Against the answers of TMVA::Reader, which train.py stored beside the weight files that it trained.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { largestDifference, scoreContent } from '../model/support.js';

const { columns, cases } = JSON.parse(gunzipSync(readFileSync(join(__dirname, 'tmva.json.gz'))).toString());
const score = (xml, values = columns) => scoreContent(xml, values, ['x', 'y', 'z']);

test.each(Object.keys(cases))('%s', async (name) => {
  expect(largestDifference(await score(cases[name].xml), cases[name].scores)).toBeLessThan(2e-6);
});

test('a network gives -999 for a missing value', async () => {
  expect(await score(cases['mlp-chain'].xml, [[50], [null], [3]])).toEqual([[-999]]);
});

test.each([
  ['mlp-tanh', '>tanh<', '>swish<', /NeuronType=swish; known are/],
  ['mlp-tanh', /<Neuron NSynapses="4">[^/]*\/Neuron>/, '', /layers of 2, 4, 1 neurons for 3 variables/],
  ['mlp-tanh', /(<Neuron NSynapses="4">\s*)\S+/, '$1', /<Neuron> on line \d+ should hold 4 numbers/],
  ['decorrelated', 'Name="Decorrelation"', 'Name="Whiten"', /unknown transform "Whiten"/],
  ['decorrelated', 'Type="Variable" Label="y"', 'Type="Variable" Label="w"', /does not declare/],
  ['gaussian', /MaxNSmooth="0"/g, 'MaxNSmooth="2"', /is smoothed/],
])('%s is refused with %s changed', async (name, from, to, message) => {
  await expect(score(cases[name].xml.replace(from, to))).rejects.toThrow(message);
});
