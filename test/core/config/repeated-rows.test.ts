import { join } from 'node:path';
import { Config } from '../../../core/config/config.js';
import { list, rows, text } from '../../../core/config/schema.js';
import { scratch } from '../../support/environment.js';

const field = rows({ name: text(), values: list(text()).default([]) });

function read(yaml, files = {}) {
  const config = Config.load(join(scratch({ 'a.yaml': yaml, ...files }), 'a.yaml'));
  return config.get('rowConfig', field).map(({ name, values }) => [name, ...values].join(' '));
}

test('a row stands once for each combination, beside the main keys', () => {
  const yaml =
    'n: main\ntop: 9\nsides: [up, down]\nrowConfig:\n  - for: { n: [0, 2..3], side: "${sides}" }\n    name: j${n}${side}\n    values: ["${top}", "$${n}"]\n  - name: ${n}';
  expect(read(yaml)).toEqual([
    ...['j0up', 'j0down', 'j2up', 'j2down', 'j3up', 'j3down'].map((name) => `${name} 9 \${n}`),
    'main',
  ]);
});

test('it does so in a text file, under a key that stands for the rows, and for an empty list', () => {
  expect(read('rowConfig: rows.txt', { 'rows.txt': 'for=a:[x, y],n:1..1 name=${a}${n}' })).toEqual(['x1', 'y1']);
  expect(read('own: [{ for: { n: 1..2 }, name: "j${n}" }]\nrowConfig: ${own}')).toEqual(['j1', 'j2']);
  expect(read('rowConfig: [{ for: { n: [] }, name: "j${n}" }]')).toEqual([]);
});

test.each([
  ['{ for: { n: [1, 2] }, name: j, values: "${n}" }', /"j" in rowConfig is given twice[^]*into its name/],
  ['{ for: { n: [1], m: [1] }, name: "j${n}" }', /repeated for "m", but does not use it/],
  ['{ for: { n: [1] }, name: "j${n}" }, { name: "k${n}" }', /a.yaml:1:\d+: \$\{n\} names no main key/],
  ['{ for: { n: 1..200, m: 1..200 }, name: "${n}_${m}" }', /limit of 10000/],
  ['{ for: { n: 3..1 }, name: "${n}" }', /no rising range/],
  ['{ for: [1, 2], name: j }', /for takes a map/],
])('%s is refused', (written, message) => expect(() => read(`rowConfig: [${written}]`)).toThrow(message));
