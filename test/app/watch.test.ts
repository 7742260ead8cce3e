import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { readMetaFile } from '../../core/output/meta-file.js';
import { eventloom, PROGRAM, succeed } from '../support/cli.js';
import { describeIf, scratch } from '../support/environment.js';
import { writeRootFile } from '../support/write-trees.js';

const BROWSER = process.env.EVENTLOOM_CHROMIUM ?? '/usr/bin/chromium';

const row = (name, variable = 'x') =>
  `  - { name: ${name}, variable: '${variable}', bins: 2, lowerBound: 0, upperBound: 2 }\n`;
const modelOf = (leaf) => `base_score=[0.5]\nbooster[0]:\n0:[f0<9] yes=1,no=2,missing=1\n1:leaf=${leaf}\n2:leaf=0\n`;
const NAMES = Array.from({ length: 24 }, (_, i) => `plot${i}`);

/** Each batch takes a while. From its third task on, a run waits for as long as the file `hold` is there. */
const SLOW = `
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Frame } from 'eventloom';
export class Slow {
  static inject = [Frame];
  constructor(frame) { this.frame = frame; }
  initialize() {
    const run = async ({ columns: [x, entry] }) => {
      await sleep(150);
      while (entry.values[0] >= 100 && existsSync('hold')) await sleep(20);
      return [x];
    };
    this.frame.defineBatch({ inputs: ['x', 'entry'], outputs: { slow: 'float64' }, run });
  }
}`;

function project(files) {
  const folder = scratch(files);
  const column = (name, valueOf) => ({ name, type: 'float64', depth: 0, data: Array.from({ length: 400 }, valueOf) });
  for (const name of ['a', 'b']) {
    const Events = [column('x', (_, i) => 0.5 + Number(i % 4 === 0)), column('entry', (_, i) => i)];
    writeRootFile(join(folder, `${name}.root`), { Events }, { clusterSize: 100, algorithm: 'none' });
  }
  return folder;
}

const started = [];
afterEach(() => Promise.all(started.splice(0).map((stop) => stop())));

async function watch(folder, ...args) {
  const child = spawn(process.execPath, [PROGRAM, 'watch', '--port', '0', 'a.yaml', ...args], { cwd: folder });
  const closed = once(child, 'close');
  let [printed, heard, wake] = ['', 0, () => undefined];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => ((printed += text), wake()));
  /** Gives what was printed up to there. */
  const until = async (pattern) => {
    let found;
    while (!(found = pattern.exec(printed.slice(heard)))) await new Promise((resolve) => (wake = resolve));
    return printed.slice(heard, (heard += found.index + found[0].length));
  };
  const stop = async () => (child.kill('SIGINT'), (await closed)[0]);
  started.push(stop);
  const [address] = /http:\S+/.exec(await until(/Ctrl-C/));
  const save = (name, text) => writeFileSync(join(folder, name), text);
  const binsOf = async (name) => [...(await readMetaFile(join(folder, 'a_meta.root'))).get(name).sumw.slice(1, -1)];
  return { address, until, stop, save, binsOf, ended: () => until(/Waiting for changes/) };
}

test('a save of the config, of code, of a model or of a file that was lacking runs it again', async () => {
  const config = `fileList: a.root\nplugins: code.js\nbdtConfig: [{ name: score, file: model.txt, inputVariables: x }]\nhistogramConfig:\n${row('h', 'y')}${row('s', '2 * score')}`;
  const folder = project({
    'a.yaml': config,
    'code.js': "import { factor } from './factor.js';\nexport default (a) => a.define('y', `x * ${factor}`);",
    'factor.js': 'export const factor = 1;',
    'model.txt': modelOf(-1),
  });
  const { ended, save, binsOf, stop } = await watch(folder);
  await ended();
  expect([await binsOf('h'), await binsOf('s')]).toEqual([
    [300, 100],
    [400, 0],
  ]);

  save('factor.js', 'export const factor = 0.5;');
  expect(await ended()).toContain('factor.js changed');
  expect(await binsOf('h')).toEqual([400, 0]);

  save('model.new', modelOf(1));
  renameSync(join(folder, 'model.new'), join(folder, 'model.txt'));
  expect(await ended()).toContain('Reused all but s for 400 events');
  expect(await binsOf('s')).toEqual([0, 400]);

  save('factor.js', 'export const factor = ;');
  expect(await ended()).toMatch(/error: factor.js:1/);
  save('factor.js', 'process.exit(7); export const factor = 1;');
  expect(await ended()).toContain('The run died: it exited with status 7');
  save('factor.js', 'export const factor = 1;');
  await ended();

  save('a.yaml', config.replace('model.txt', 'later.txt'));
  expect(await ended()).toContain('There is no file "later.txt"');
  save('later.txt', modelOf(-1));
  await ended();
  expect(await binsOf('s')).toEqual([400, 0]);
  expect(await stop()).toBe(0);
  expect(readdirSync(folder).filter((name) => name.startsWith('.'))).toEqual(['.eventloom-cache']);
});

test('a save ends a run that would never end', async () => {
  const code = (body) => `export default (a) => a.define('y', (x) => { ${body} return x; }, ['x']);`;
  const endless = code("process.getBuiltinModule('fs').writeSync(2, 'stuck'); for (;;);");
  const folder = project({
    'a.yaml': `fileList: a.root\nplugins: code.js\nhistogramConfig:\n${row('h', 'y')}`,
    'code.js': endless,
  });
  const { until, ended, save, binsOf } = await watch(folder, 'cache=false');
  await until(/stuck/);
  save('code.js', code(''));
  await ended();
  expect([await binsOf('h'), existsSync(join(folder, '.eventloom-cache'))]).toEqual([[300, 100], false]);
});

test('the page is on loopback, under no other name, and a port that is taken is said to be', async () => {
  const folder = project({ 'a.yaml': 'fileList: a.root' });
  const { address } = await watch(folder);
  const { hostname, port } = new URL(address);
  const statusAs = async (host) => (await once(get(address, { headers: { host } }), 'response'))[0].resume().statusCode;
  expect([hostname, await statusAs('localhost:9'), await statusAs('example.org')]).toEqual(['127.0.0.1', 200, 403]);
  const listening = readFileSync('/proc/net/tcp', 'utf8');
  expect(listening).toContain(` 0100007F:${Number(port).toString(16).toUpperCase().padStart(4, '0')} 00000000:0000 0A`);
  expect(eventloom(folder, 'watch', 'a.yaml', '--port', port).stderr).toContain('it is taken');
  expect(eventloom(folder, 'watch', 'none.yaml')).toMatchObject({ status: 2 });
});

describeIf(existsSync(BROWSER), 'Chromium is absent')('in a browser', () => {
  let browser;
  beforeAll(
    async () => void (browser = await (await import('playwright-core')).chromium.launch({ executablePath: BROWSER })),
  );
  afterAll(() => browser?.close());

  async function open(address) {
    const [page, complaints] = [await browser.newPage({ viewport: { width: 900, height: 600 } }), []];
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    await page.goto(address);
    const figure = (name) => page.locator(`figure:has(img[alt="${name}"])`);
    const drawingOf = async (name) =>
      Buffer.from((await figure(name).locator('img').getAttribute('src')).split(',')[1], 'base64').toString();
    return { page, complaints, figure, drawingOf, status: (kind) => page.locator(`#status.${kind}`).textContent() };
  }

  test('the report keeps its place and its search, and its plots through a mistake', async () => {
    const configOf = (...rows) => `fileList: a.root\nhistogramConfig:\n${rows.join('')}`;
    const rows = NAMES.map((name) => row(name));
    const { address, save, stop } = await watch(project({ 'a.yaml': configOf(...rows) }));
    const { page, complaints, figure, status } = await open(address);
    await status('done');
    await page.fill('input', 'plot1');
    await figure('plot14').evaluate((element) => element.scrollIntoView());
    const before = await figure('plot14').boundingBox();
    await figure('plot14').locator('button').click();

    save('a.yaml', configOf(...['plot100', 'plot101', 'other'].map((name) => row(name)), ...rows));
    await figure('plot101').waitFor();
    await status('done');
    expect((await figure('plot14').boundingBox()).y).toBeCloseTo(before.y, 0);
    expect([await figure('other').isVisible(), await page.locator('dialog[open] img').getAttribute('alt')]).toEqual([
      false,
      'plot14',
    ]);
    await page.keyboard.press('Escape');

    save('a.yaml', configOf(row('broken', 'x + "<img src=x>" + nothing')));
    expect(await status('failed')).toMatch(/a.yaml:3:\d+: [^]*<img src=x>[^]*The plots are from before/);
    expect([await page.locator('img[src=x]').count(), await page.locator('figure').count()]).toEqual([0, 27]);

    save('a.yaml', configOf(row('plot1')));
    await status('done');
    expect(await page.locator('figcaption').allTextContents()).toEqual(['plot1']);
    expect(complaints).toEqual([]);
    await stop();
    expect(await status('failed')).toContain('has ended');
  });

  test('plots appear from the first tasks on, marked, and only complete ones are written', async () => {
    const datasets = '[{ name: mc, xsec: 400, files: a.root }, { name: data, dtype: data, files: b.root }]';
    const config = `datasetManifest: { lumi: 1, datasets: ${datasets} }\nplugins: slow.js\ntaskSize: 0.003\nthreads: 1\nreportFile: report.html\nhistogramConfig:\n${row('h', 'slow')}`;
    const folder = project({ 'a.yaml': config, 'slow.js': SLOW, hold: '' });
    const { address, save, ended, until } = await watch(folder);
    const { page, drawingOf, figure, status } = await open(address);
    const outputs = () => readdirSync(folder).filter((name) => /meta|report/.test(name));
    await page.getByText(/^Preview from 25% of the events/).waitFor();
    expect(await drawingOf('h')).toContain('Preview: 25% read');
    expect(outputs()).toEqual([]);

    save('a.yaml', config + row('second'));
    await until(/Running again/);
    await figure('second').waitFor();
    // The preview of the first task may come before it.
    await page.getByText(/^Preview from 25% of the events/).waitFor();
    expect([await status('preview'), outputs()]).toEqual([expect.stringContaining('25%'), []]);

    rmSync(join(folder, 'hold'));
    await ended();
    await status('done');
    expect([await drawingOf('h'), readFileSync(join(folder, 'report.html'), 'utf8')].join()).not.toMatch(
      /Preview|EventSource/,
    );
    expect(await page.locator('.outdated').count()).toBe(0);
    succeed(folder, 'run', 'a.yaml', 'metaFile=plain.root', 'reportFile=');
    const histogramsOf = async (name) => [...(await readMetaFile(join(folder, name)))].filter(([, { sumw }]) => sumw);
    expect(await histogramsOf('a_meta.root')).toEqual(await histogramsOf('plain.root'));

    save('hold', '');
    save('a.yaml', config + row('second') + row('third', '2 * slow'));
    await figure('third').waitFor();
    expect(await drawingOf('third')).toContain('Preview');
  });
});
