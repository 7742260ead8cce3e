import { rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { Config } from '../../../core/config/config.js';
import { jsonSchemaOf } from '../../../core/config/json-schema.js';
import { markdownReference, terminalReference } from '../../../core/config/reference.js';
import * as field from '../../../core/config/schema.js';
import { scratch } from '../../support/environment.js';
import { load, plain, recordingLogger, sample } from './support.js';

const { choice, count, expression, flag, inputPath, list, listFile, number, outputPath, pairs, rows, text } = field;
const settings = {
  treeList: list(text()).optional(),
  threads: count().default(1).describe('How many.'),
  cutConfig: rows({ name: text(), cut: expression() }),
  defineConfig: pairs(expression()),
  saveConfig: listFile(text()),
};
const valueOf = (written, kind) => Config.fromObject({ k: written }).get('k', kind);

describe('main keys', () => {
  test('the command line overrides a key, or takes it away', () => {
    const config = load({ 'a.txt': 'threads=2\ntreeList=A' }, 'threads=3', 'treeList=');
    expect(config.read(settings)).toMatchObject({ threads: 3, treeList: undefined });
  });

  test('${key} is filled in after overrides, in further files too', () => {
    const files = { 'a.txt': 'pt=20\nlimit=${pt}0\ndefineConfig=d.txt', 'd.txt': 'x = pt > ${limit} && "$${pt}"' };
    expect(load(files, 'pt=3').read(settings).defineConfig[0].value.text).toBe('pt > 30 && "${pt}"');
  });

  test('${key} may stand for a list', () => {
    const config = load({ 'a.yaml': 'mine: [A, B]\ntreeList:\n- ${mine}\n- C' });
    expect(config.read(settings).treeList).toEqual(['A', 'B', 'C']);
  });

  test.each([
    ['threads=${a}\na=${b}\nb=${a}', /a -> b -> a/],
    ['threads=${cors}\ncores=2', /a\.txt:1:9: \$\{cors\} names no main key\.\s+Did you mean "cores"/],
    ['treeLst=A', /a\.txt:1:1: Unknown key "treeLst"\.\s+Did you mean "treeList"/],
    ['Threads=2', /Did you mean "threads"/],
    ['threads=0', /at least 1/],
    ['cutConfig=cut.txt', /There is no file "cut\.txt"[^]*Did you mean "cuts\.txt"/],
  ])('%j is refused', (content, message) => {
    const validate = () => load({ 'a.txt': content, 'cuts.txt': '' }).validate([settings], recordingLogger());
    expect(validate).toThrow(message);
  });

  test('an empty file gets a warning, and a key that only resembles a known one is no error', () => {
    const logger = recordingLogger();
    load({ 'a.txt': 'cutConfig=c.txt\nsaveDirectory=x', 'c.txt': '\n' }).validate(
      [settings, { tableDirectory: text() }],
      logger,
    );
    expect(logger.warnings).toEqual([expect.stringMatching(/c\.txt, which cutConfig names, is empty/)]);
  });

  test('own keys get one notice unless something reads them', () => {
    const [config, logger] = [load({ 'a.txt': 'cores=2\nthreads=${cores}\nmine=1\nidle=1' }), recordingLogger()];
    config.validate([settings], logger);
    config.get('mine');
    config.noteUnreadKeys(logger);
    expect(logger.warnings).toEqual([expect.stringMatching(/^Nothing reads the key "idle" \(.*a\.txt:4:1\)\.$/)]);
  });
});

describe('values', () => {
  test.each([
    ['True', flag(), true],
    ['yes', flag(), true],
    ['OFF', flag(), false],
    ['1e3', count(), 1000],
    ['−.5', number(), -0.5],
    ['MC', choice('mc', 'data'), 'mc'],
    ['f(a, b), "c,d",, e', list(text()), ['f(a, b)', 'c,d', 'e']],
    ['~/a b.root', outputPath(), join(homedir(), 'a b.root')],
  ])('%s', (written, kind, value) => expect(valueOf(written, kind)).toEqual(value));

  test.each(['1,5', '1 000', 'NaN', '1e999', '12abc'])('%s is no number', (written) => {
    expect(() => valueOf(written, number())).toThrow('must be a number');
  });
});

test('sample= limits a row to kinds, names, processes and groups', () => {
  const config = load({
    'a.txt': 'cutConfig=c.txt',
    'c.txt': 'name=a cut=1 sample=mc\nname=a cut=2 sample=data\nname=b cut=3 sample=tt*,W\nname=c cut=4',
  });
  const cutsOf = (one) => plain(config.forSample(one).read(settings).cutConfig).map(({ cut }) => cut);
  expect(cutsOf(sample('ttbar'))).toEqual(['1', '3', '4']);
  expect(cutsOf(sample('w1', 'mc', { group: 'W' }))).toEqual(['1', '3', '4']);
  expect(cutsOf(sample('muon', 'data'))).toEqual(['2', '4']);
});

test('an input is looked for beside its file and in the working directory, and two hits are refused', () => {
  const config = load({ 'a.txt': 'x=only.json\ny=tsconfig.json\nz=package.json', 'only.json': '', 'package.json': '' });
  const folder = dirname(config.path);
  expect(config.get('x', inputPath())).toBe(join(folder, 'only.json'));
  expect(config.get('y', inputPath())).toBe(join(process.cwd(), 'tsconfig.json'));
  expect(() => config.get('z', inputPath())).toThrow(
    `could be ${folder}/package.json or ${process.cwd()}/package.json`,
  );
});

test('a snapshot needs none of the files', () => {
  const folder = scratch({ 'a.txt': 'preset=p.txt', 'p.txt': 'saveConfig=s.txt', 's.txt': 'a\nb*' });
  const config = Config.load(join(folder, 'a.txt'), ['threads=4']);
  config.validate([settings], recordingLogger());
  const snapshot = JSON.parse(JSON.stringify(config.snapshot()));
  rmSync(folder, { recursive: true });
  expect(Config.fromSnapshot(snapshot).read(settings)).toMatchObject({ threads: 4, saveConfig: ['a', 'b*'] });
});

describe('presets', () => {
  const files = {
    'a.yaml':
      'preset: one.yaml, two.yaml\ndefineConfig: { y: mine }\ncutConfig: [{ name: a, cut: mine }]\nsaveConfig: c, d',
    'base.yaml': 'threads: 2\ntreeList: T\ndefineConfig: { x: base, y: base }\nsaveConfig: [a, b]',
    'one.yaml': 'preset: base.yaml\nthreads: 3\ncutConfig: [{ name: a, cut: one }, { name: b, cut: one }]',
    'two.yaml': 'preset: base.yaml\ndefineConfig: { z: two }',
  };

  test('lie beneath the config, whose names replace theirs in place', () => {
    expect(plain(load(files).read(settings))).toEqual({
      threads: 3,
      treeList: ['T'],
      saveConfig: ['a', 'b', 'c', 'd'],
      defineConfig: Object.entries({ x: 'base', y: 'mine', z: 'two' }).map(([name, value]) => ({
        name,
        value,
        isOfPreset: value !== 'mine' || undefined,
      })),
      cutConfig: [
        { name: 'a', cut: 'mine' },
        { name: 'b', cut: 'one' },
      ],
    });
  });

  test('give way to the command line', () => {
    expect(load(files, 'threads=9', 'cutConfig=').read(settings)).toMatchObject({ threads: 9, cutConfig: [] });
  });

  test('refuse a cycle and an unknown name', () => {
    expect(() => load({ ...files, 'base.yaml': 'preset: one.yaml' })).toThrow('include each other');
    expect(() => load({ 'a.txt': 'preset=nanoaot' })).toThrow(/no preset "nanoaot"\.\s+Did you mean "nanoaod"/);
  });
});

test('the reference and the editor schema come from the declarations', () => {
  expect(markdownReference([settings])).toContain('| `threads` | integer | How many. Default: 1. |');
  expect(terminalReference([settings], 'cutConfig')).toContain('    cut: expression (required)');
  expect(jsonSchemaOf([settings]).properties.cutConfig.anyOf[1].required).toEqual(['name', 'cut']);
});
