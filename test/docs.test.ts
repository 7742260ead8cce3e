import { spawn } from 'node:child_process';
import { appendFileSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { readMetaFile } from '../core/output/meta-file.js';
import { succeed } from './support/cli.js';
import { ROOT, scratch } from './support/environment.js';

const pages = [
  'README.md',
  'analyses/README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocksOf = (page, language) =>
  [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, text]) => text);
/** A block that begins with its file's name is a whole file. */
const filesOf = (page) =>
  blocksOf(page, 'yaml').flatMap(
    (text) =>
      /^# (\S+\.yaml)\n/
        .exec(text)
        ?.slice(1)
        .map((name) => [name, text]) ?? [],
  );

const folder = scratch();
const save = (page) => filesOf(page).forEach(([name, text]) => writeFileSync(join(folder, name), text));

beforeAll(() => {
  for (const name of ['analyses', 'dist']) symlinkSync(join(ROOT, name), join(folder, name));
  succeed(folder, 'toy', 'output/toy');
});

test('the first analysis works word for word', async () => {
  const page = 'docs/first-analysis.md';
  save(page);
  const script = ['shopt -s expand_aliases', ...blocksOf(page, 'sh')].join('\n');
  const shell = spawn('bash', ['-e', '-c', `exec 2>&1\n${script}`], { cwd: folder, detached: true });
  // It ends in `watch`: the reader saves the last block, and then presses Ctrl-C.
  const deeds = [
    () => appendFileSync(join(folder, 'z.yaml'), blocksOf(page, 'yaml').at(-1)),
    () => process.kill(-shell.pid, 'SIGINT'),
  ];
  let printed = '';
  for await (const line of createInterface(shell.stdout)) {
    printed += `${line}\n`;
    if (line.startsWith('Waiting for changes')) deeds.shift()();
  }
  expect(printed).toMatch(/missing[^]*Reused all but zPt for/);
  expect([...(await readMetaFile(join(folder, 'output/z.root'))).keys()]).toEqual(
    expect.arrayContaining(['dy/boosted/mass_muonScaleUp', 'data/mass', 'data/zPt']),
  );
});

const analyses = pages
  .filter((page) => page !== 'docs/first-analysis.md')
  .flatMap((page) =>
    filesOf(page)
      .filter(([, text]) => /^(fileList|datasetManifest):/m.test(text))
      .map(([name]) => [page, name]),
  );

test.each(analyses)('%s: %s runs without a warning', (page, name) => {
  save(page);
  const { stdout, stderr } = succeed(folder, 'run', name);
  expect(stdout).toMatch(/^Read [1-9]\d* events/m);
  expect(stderr).not.toContain('warning');
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const prose = textOf(page).replace(/^```.*?^```|`[^`\n]*`/gms, '');
  const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const path = join(ROOT, file ? join(dirname(page), file) : page);
    return !existsSync(path) || (anchor !== undefined && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
