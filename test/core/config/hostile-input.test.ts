import fc from 'fast-check';
import { Config } from '../../../core/config/config.js';
import { expression, label, list, map, number, pairs, rows, text } from '../../../core/config/schema.js';
import { sampleSettings } from '../../../core/datasets/settings.js';
import { ConfigError } from '../../../core/errors.js';
import { load, recordingLogger } from './support.js';

const settings = {
  ...sampleSettings,
  defineConfig: pairs(expression()),
  histogramConfig: rows({ name: text(), label: label(), edges: list(number()), extra: map(number()).optional() }),
};

const VALID = [
  ['', 'a.txt', 'pt=20 # cut\nfileList=a.root, "b c.root"\nfriendTreeConfig: f,Events,${pt}/*.root\n'],
  [
    '',
    'a.yaml',
    'x: &a { name: h, label: "#eta", edges: [1, 2] }\nhistogramConfig:\n- <<: *a\ndefineConfig:\n  y: |\n    a\n',
  ],
  ['defineConfig', 'a.txt', 'a = J.filter(j => j.pt > 20) # why\n  .length\nb = f(1,\n "x")\n'],
  ['histogramConfig', 'a.txt', 'name=h label=Jet #eta [1] edges=1,2 extra=a:1 sample=mc,t*\n'],
  ['datasetManifest', 'a.txt', 'lumi=5\nWL=a,b\nname=a xsec=1 type=mc fileList=a.root\n'],
  ['datasetManifest', 'a.txt', '// c\nmacro d = "x y"\nmachine m\n{\n}\na (Data, year=1) = $d\\*.root | b\n'],
  [
    'datasetManifest',
    'a.yaml',
    'lumi: 5\ndatasets:\n- { name: a, xsec: 1, friend_trees: [{ alias: f, files: [b] }] }\n',
  ],
  [
    'datasetManifest',
    'a.yaml',
    'eras:\n  A: { luminosity: 1 }\nsamples:\n  a: { era: A, type: data, run_range: [1, 2], split: -3 }\n',
  ],
];
const PIECES = [...'\n\t "\'#=:,-[]{}()&*!|>$\\?%@0', '${pt}', '<<: ', '!include ', '__proto__', 'constructor', ': '];

function validate(key, name, content) {
  const main = key ? '/nowhere/main.txt' : `/nowhere/${name}`;
  const config = Config.fromSnapshot({
    version: 1,
    origin: { path: main },
    overrides: [],
    cwd: '/nowhere',
    texts: { [main]: `${key}=${name}`, [`/nowhere/${name}`]: content },
    lookups: { [JSON.stringify(['/nowhere', name])]: `/nowhere/${name}` },
  });
  config.validate([settings], recordingLogger());
  return config.resolved();
}

test.each(VALID)('a damaged %s %s is read or refused with its place', (key, name, valid) => {
  validate(key, name, valid);
  const edit = fc.tuple(fc.nat(valid.length), fc.nat(4), fc.constantFrom('', ...PIECES));
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
    const damaged = edits.reduce((all, [at, cut, piece]) => all.slice(0, at) + piece + all.slice(at + cut), valid);
    try {
      validate(key, name, damaged);
    } catch (error) {
      if (!(error instanceof ConfigError && error.place)) throw error;
    }
  });
  fc.assert(property, { seed: 8, numRuns: Number(process.env.FUZZ_RUNS ?? 250) });
});

const lines = (length, line) => Array.from({ length }, (_, i) => line(i)).join('\n');
const tenfold = (item) => Array(10).fill(item).join(',');

test.each([
  ['nesting', { 'a.yaml': `k: ${'['.repeat(5000)}${']'.repeat(5000)}` }],
  ['aliases', { 'a.yaml': `a0: &a0 [x]\n${lines(12, (i) => `a${i + 1}: &a${i + 1} [${tenfold(`*a${i}`)}]`)}` }],
  ['the growth of a value', { 'a.txt': `k=\${a12}\na0=x\n${lines(12, (i) => `a${i + 1}=${tenfold(`\${a${i}}`)}`)}` }],
  ['references', { 'a.txt': `k=\${a0}\n${lines(100, (i) => `a${i}=\${a${i + 1}}`)}` }],
  ['includes', Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`${i}.yaml`, `k: !include ${i + 1}.yaml`]))],
])('there is a limit on %s', (_, files) => expect(() => load(files).get('k')).toThrow(/the limit of/));

test('a file that includes itself is refused', () => {
  const files = { 'a.yaml': 'k: !include b.yaml', 'b.yaml': '- !include b.yaml' };
  expect(() => load(files).get('k')).toThrow(/include each other: .*b\.yaml -> .*b\.yaml/);
});
