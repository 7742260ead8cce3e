import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../../support/environment.js';
import { resolved } from './support.js';

const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, '']));
const TREE = empty('d 1/x1/b.root', 'd 1/x1/a.root', 'd 1/x2/c.root', 'd 1/x2/FAIL/d.root', 'd 1/x2/notes.md');
const plain = (main, ...overrides) => resolved({ 'main.yaml': main, ...TREE }, ...overrides);

test.each([
  ['fileList: d 1/x2/c.root, d*/x1/*.root', ['x2/c', 'x1/a', 'x1/b']],
  ['fileList: "d 1/**/{a,d}.root"', ['x1/a', 'x2/FAIL/d']],
  ['directory: d 1', ['x1/a', 'x1/b', 'x2/c']],
  ['directory: d 1\nglobs: a.root, c*\nantiglobs: x2/FAIL', ['x1/a', 'x2/c']],
  ['directory: d 1\nmaxFilesPerSample: 1', ['x1/a']],
])('%j', async (main, files) => expect((await plain(main)).files).toEqual([files.map((one) => `d 1/${one}.root`)]));

test.each([
  ['threads: 1', 'names no input'],
  ['fileList: d 1/x1/aa.root', 'Did you mean "a.root"'],
  ['fileList: d 1', 'is a folder'],
  ['fileList: a.root b.root', 'Separate files with commas'],
  ['fileList: root://localhost//a/*.root', 'only for local files'],
  ['dataDrivenConfig: [{ name: a, cut: x, inPlaceOf: y, sample: data }]', 'or use "uses"'],
  ['fileList: a.root\ndatasetManifest: [{ name: a }]', 'cannot be used together'],
])('%j is refused', (main, message) => expect(plain(main)).rejects.toThrow(message));

test('messages show URLs without their credentials', async () => {
  const [url, shown] = ['https://me:secret@localhost/a', 'https://localhost/a'];
  await expect(plain(`fileList: ${url}/*.root`)).rejects.toThrow(`not in ${shown}/*.root.`);
  await expect(plain(`directory: ${url}`)).rejects.toThrow(`cannot be listed: ${shown}.`);
});

test('a dataset list takes its own machine, macros, and the first pattern that matches', async () => {
  const list = `macro top = "d 1"
    machine here { // remark
      macro sub = $top\\x
      a (tag, xsec=2) = gone\\*.root | $sub*\\*.root
    }
    machine there
    {
      a = gone.root
    }
    b (Data) = "$top/x2/c.root" | $top/x1/a.root`;
  const { files, samples } = await resolved({ 'dataset-list.txt': list, ...TREE }, 'machine=HERE');
  expect(files).toEqual([['d 1/x2/c.root'], ['d 1/x1/a.root', 'd 1/x1/b.root', 'd 1/x2/c.root']]);
  expect(samples).toMatchObject([{ dtype: 'data' }, { aliases: ['tag'], fields: { xsec: 2 } }]);
  await expect(resolved({ 'dataset-list.txt': list }, 'machine=other')).rejects.toThrow('from: here, there');
});

test("bamboo's lists of files, includes, split and plotIt groups", async () => {
  const { samples, files } = await resolved({
    'm.yml':
      'eras:\n  A: { luminosity: 2 }\nsamples: !include s.yml\nplotIt:\n  groups:\n    g: { legend: G, fill-color: "#ff0000" }',
    's.yml': 'a: { files: list.txt, group: g, cross-section: 1., generated-events: 10, split: 2 }',
    'list.txt': '# files\nd 1/x1/a.root\nd 1/x1/b.root\nd 1/x2/c.root\n',
    ...TREE,
  });
  expect(files[0]).toHaveLength(3);
  expect(samples).toMatchObject([
    { filesPerJob: 2, fields: { lumi: 2, sum_weights: 10, label: 'G', color: '#ff0000' } },
  ]);
});

describe('friends', () => {
  const friendsOf = async (files) => {
    const { samples, inFolder } = await resolved({ ...files, ...TREE });
    return samples[0].friends.map((friend) => ({ ...friend, files: inFolder(friend.files) }));
  };

  test("come from the guide's repeated lines", async () => {
    const preset = 'friendTreeConfig: calib,Events,d 1/x1/*.root\nfriendTreeConfig: pu,T,d 1/x2/c.root';
    expect(await friendsOf({ 'main.yaml': 'directory: d 1\npreset: p.txt', 'p.txt': preset })).toMatchObject([
      { alias: 'calib', treeName: 'Events', files: ['d 1/x1/a.root', 'd 1/x1/b.root'], indexBranches: [] },
      { alias: 'pu', treeName: 'T', files: ['d 1/x2/c.root'] },
    ]);
  });

  test('come from a file with a list under "friends"', async () => {
    const file =
      'friends:\n- { alias: f, directory: d 1/x1, globs: [b.], indexBranches: [run, event], defaults: { x: -1 } }';
    expect(await friendsOf({ 'main.yaml': 'directory: d 1\nfriendConfig: f.yaml', 'f.yaml': file })).toMatchObject([
      { alias: 'f', files: ['d 1/x1/b.root'], indexBranches: ['run', 'event'], defaults: { x: -1 } },
    ]);
  });

  test.each([
    ['friendTreeConfig: f,d 1/x2/c.root', 'alias,treeName,fileGlob'],
    ['friendConfig: [{ alias: f }]', 'has no files'],
    ['friendTreeConfig: f,T,d 1/x2/c.root\nfriendConfig: [{ alias: f, directory: d 1 }]', 'given twice'],
  ])('%j is refused', (line, message) => expect(plain(`directory: d 1\n${line}`)).rejects.toThrow(message));
});

describe('DAS', () => {
  const { PATH } = process.env;
  afterEach(() => (process.env.PATH = PATH));

  function mockClient(script) {
    const folder = scratch(script && { dasgoclient: `#!/bin/sh\necho "$@" >> "$0.log"\n${script}` });
    if (script) chmodSync(join(folder, 'dasgoclient'), 0o755);
    process.env.PATH = folder;
    return () => readFileSync(join(folder, 'dasgoclient.log'), 'utf8');
  }
  const ask = (name, cache = scratch()) =>
    resolved({ 'm.txt': `name=a type=data das=${name}` }, `dasCache=${cache}`, 'dasRedirector=root://localhost/');

  test('is asked once', async () => {
    const [log, cache] = [mockClient('echo /store/b.root; echo /store/a.root'), scratch()];
    const expected = [['root://localhost//store/a.root', 'root://localhost//store/b.root']];
    expect((await ask('/A/B-v1/USER', cache)).files).toEqual(expected);
    expect((await ask('/A/B-v1/USER', cache)).files).toEqual(expected);
    expect(log()).toBe('-query file dataset=/A/B-v1/USER instance=prod/phys03\n');
  });

  test.each([
    [undefined, '/A/B/C', /m\.txt:1:1: dasgoclient is needed .* not on the PATH/],
    ['echo /store/a.root; echo no proxy >&2; exit 1', '/A/B/C', /failed for \/A\/B\/C: no proxy\s+.*voms-proxy-init/],
    ['true', '/A/B/C', /DAS knows no file/],
    ['true', '"/A/B/C | grep x"', /is not a DAS name/],
  ])('with the client %j and %s', async (script, name, message) => {
    mockClient(script);
    await expect(ask(name)).rejects.toThrow(message);
  });
});
