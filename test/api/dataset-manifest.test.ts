import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { Analyzer, DatasetManifest } from '../../index.js';
import { Desk } from '../support/desk.js';

const desk = new Desk();
desk.write('a.root', { Events: { x: [0.5, 0.5] } });
beforeEach(() => process.chdir(desk.folder));

const build = () =>
  new DatasetManifest({
    lumi: 10,
    lumi_by_year: { 2022: 3 },
    datasets: [
      {
        name: 'top22',
        year: 2022,
        group: 'top',
        xsec: 2,
        sum_weights: 4,
        files: ['a.root'],
        tags: ['x', 'y'],
        mine: 7,
      },
      {
        name: 'top9',
        year: 999,
        group: 'top',
        xsec: 1,
        files: ['a.root'],
        friend_trees: [{ alias: 'f', files: ['a.root'] }],
      },
      { name: 'muons', year: 2022, era: 'C', dtype: 'data', das: '/A/B/NANOAOD' },
    ],
  });
const namesOf = (entries) => entries.map(({ name }) => name);

test('it is queried by any field', () => {
  const manifest = build();
  expect(
    [
      { year: 2022, dtype: 'mc' },
      { year: [999, '2022'], group: 'top' },
      { tags: 'y', mine: 7 },
      { process: 'none' },
    ].map((query) => namesOf(manifest.query(query))),
  ).toEqual([['top22'], ['top22', 'top9'], ['top22'], []]);
  expect([
    manifest.valuesOf('year'),
    manifest.valuesOf('era', { year: 999 }),
    manifest.byName('muons').era,
    [...manifest].length,
  ]).toEqual([[999, 2022], [], 'C', 3]);
  expect([manifest.lumiFor(2022), manifest.lumiFor(2023), manifest.validate()]).toEqual([3, 10, []]);
  expect(() => manifest.query({ yaer: 2022 })).toThrow('Did you mean "year"');
});

test('it is saved into another folder, and loads as it was', async () => {
  await build().save('new/deep/datasets.yaml');
  const text = readFileSync('new/deep/datasets.yaml', 'utf8');
  expect([text.includes('../../a.root'), DatasetManifest.fileHash('new/deep/datasets.yaml')]).toEqual([
    true,
    createHash('sha256').update(text).digest('hex'),
  ]);
  const loaded = await DatasetManifest.load('new/deep/datasets.yaml');
  expect(loaded.toJSON()).toMatchObject(build().toJSON());
  expect(loaded.byName('top9').kfac).toBe(1);
  writeFileSync('old.txt', 'lumi=5\nname=dy xsec=6 type=mc norm=2 fileList=a.root');
  expect((await DatasetManifest.load('old.txt')).datasets).toMatchObject([
    { name: 'dy', sum_weights: 2, files: ['a.root'] },
  ]);
});

test('every fault is listed, and keeps it from being saved', async () => {
  const manifest = build();
  manifest.datasets.push({ name: 'a', kfax: 2, files: ['a.root'] }, { name: 'b', parent: 'gone' });
  expect(manifest.validate()).toEqual(
    [/^a: .*"kfac"/, /^b: Its parent gone/, /^b: It has no files/].map((each) => expect.stringMatching(each)),
  );
  await expect(manifest.save('bad.yaml')).rejects.toThrow('kfax');
  expect(new DatasetManifest({ datasets: [...build(), ...build()] }).validate()).toEqual([
    expect.stringContaining('given twice'),
  ]);
});

test('an analyzer runs over it', async () => {
  const datasetManifest = new DatasetManifest({ lumi: 3, datasets: build().query({ name: 'top22' }) });
  const histogramConfig = [{ name: 'x', variable: 'x', edges: [0, 1] }];
  expect((await new Analyzer({ datasetManifest, histogramConfig, threads: 1 }).run()).bins('top/x')).toEqual([3]);
});
