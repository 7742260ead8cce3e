import { spawn } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readObjects } from '../../core/io/histograms/read-objects.js';
import { openInput } from '../../core/io/open-input.js';
import { scalars, writeTree } from '../core/io/friends/trees.js';
import { PROGRAM, succeed } from '../support/cli.js';
import { ROOT, scratch } from '../support/environment.js';

/** Each file in `faults` makes one task misbehave, after the first task of its process. The task renames the file. */
const PLUGIN = `
import { existsSync, renameSync, writeFileSync } from 'node:fs';
import { Frame, OutputSink } from 'eventloom';
import { weigh } from 'scales';
import { OFFSET } from './offset.js';

let tasks = 0;
function claim(fault: string): boolean {
  const path = process.env.FAULTS + '/' + fault;
  try {
    renameSync(path, path + '.taken');
  } catch {
    return false;
  }
  writeFileSync(path + '.taken', process.env.SLURM_ARRAY_JOB_ID + '_' + process.env.SLURM_ARRAY_TASK_ID);
  return true;
}
async function misbehave(): Promise<void> {
  if (++tasks < Number(process.env.FAULTY_TASK ?? 2)) return;
  if (claim('kill')) process.kill(process.pid, 'SIGKILL');
  if (claim('throw')) throw new Error('The disk of this node is on fire');
  if (!['stall1', 'stall2'].some(claim)) return;
  while (!existsSync(process.env.FAULTS + '/go')) await new Promise((resolve) => setTimeout(resolve, 50));
}

export class Census {
  static inject = [Frame, OutputSink];
  constructor(private frame: Frame, private sink: OutputSink) {}
  initialize() {
    this.frame.define('shifted', (pt: number) => weigh(pt) + OFFSET, ['MET_pt']);
  }
  book() {
    this.counts = this.frame.accumulate({
      inputs: ['nJet'],
      create: () => new Map<number, number>(),
      fill: (counts, { size, columns: [{ values }] }) => values.slice(0, size).forEach((n) => counts.set(n, (counts.get(n) ?? 0) + 1)),
      seal: misbehave,
      merge: (total, part) => part.forEach((count, n) => total.set(n, (total.get(n) ?? 0) + count)),
    });
  }
  finalize() {
    this.sink.summarize('Census: ' + JSON.stringify([...this.counts.get()]));
  }
}`;

const ANALYSIS = `
out: local
threads: 1
taskSize: 0.003
plugins: census.ts
datasetManifest: samples.yaml
counterWeightBranch: genWeight
metaFile: \${out}/meta.root
saveFile: \${out}/{sample}.root
saveConfig: [event, Muon_pt, score, shifted]
modelConfig:
  - { name: score, file: bdt.json, inputVariables: 'Muon_pt[0], Muon_pt[1], MET_pt, nJet, 30 * nJet' }
cutflowConfig:
  - { name: twoMuons, cut: nMuon >= 2 }
weightConfig:
  - { name: generator, value: genWeight, sample: mc }
systematicConfig:
  - { name: muonScale, column: Muon_pt, up: Muon_pt * 1.01, down: Muon_pt * 0.99, sample: mc }
histogramConfig:
  - { name: score, variable: score, bins: 20, lowerBound: 0, upperBound: 1 }
  - { name: shifted, variable: shifted, bins: 20, lowerBound: 0, upperBound: 200 }
`;

const SAMPLES = `
lumi: 5
datasets:
  - { name: mixed, files: [toy/dy.root, toy/ttbar.root], xsec: 4000, split: 2 }
  - { name: signal, files: toy/signal.root, xsec: 30 }
  - { name: data, files: toy/data.root, dtype: data }
`;

const AWKWARD_NAME = `it's a "$HOME" $(date) \`id\` 100%j; ü,`;

export async function until(condition, seconds = 60) {
  for (const end = Date.now() + seconds * 1000; !condition(); await sleep(50)) {
    if (Date.now() > end) throw new Error(`Waited in vain for ${condition}`);
  }
}

/** In five clusters, which make about as many tasks. */
function writeEvents(folder, name, seed) {
  const events = Array.from({ length: 1000 }, (_, i) => 1000 * seed + i);
  const spread = (i) => 100 * Math.sin(i * i) ** 2;
  const muons = events.map((i) => Array.from({ length: i % 4 }, (_, k) => spread(i + k / 7)));
  const branches = [
    scalars('event', 'int32', events),
    scalars(
      'nJet',
      'int32',
      events.map((i) => i % 7),
    ),
    scalars('MET_pt', 'float32', events.map(spread)),
    scalars(
      'genWeight',
      'float32',
      events.map((i) => Math.cos(i) + 0.5),
    ),
    { name: 'Muon_pt', type: 'float32', depth: 1, counter: 'nMuon', data: muons },
  ];
  writeTree(folder, name, branches, { clusterSize: 200 });
}

async function eventsIn(path) {
  const file = await openInput(path);
  const table = await file.openTable('Events');
  const columns = {};
  for (const name of table.columnNames) columns[name] = (await table.read(name, 0, table.entries)).values.join();
  await file.close();
  return columns;
}

/** Three samples in four jobs, with variations, a model, skims, and a plugin that imports a file and a library. */
export class Example {
  folder = join(scratch(), AWKWARD_NAME);
  env = { ...process.env, FAULTS: join(this.folder, 'faults') };

  constructor() {
    for (const name of ['faults', 'toy', 'node_modules/scales']) mkdirSync(this.path(name), { recursive: true });
    ['dy', 'ttbar', 'signal', 'data'].forEach((name, seed) => writeEvents(this.path('toy'), `${name}.root`, seed));
    this.write('node_modules/scales/package.json', '{"name": "scales", "main": "index.js"}');
    this.write('node_modules/scales/index.js', 'exports.weigh = (x) => 2 * x;');
    this.restore();
    this.localSummary = succeed(this.folder, 'run', 'analysis.yaml').stdout;
  }

  restore() {
    const files = { 'analysis.yaml': ANALYSIS, 'samples.yaml': SAMPLES, 'census.ts': PLUGIN };
    for (const [name, text] of Object.entries(files)) this.write(name, text);
    this.write('offset.ts', 'export const OFFSET = 7;');
    copyFileSync(join(ROOT, 'analyses/models/bdt.json'), this.path('bdt.json'));
  }

  /** Spoils every file of the analysis. */
  vandalize() {
    for (const name of ['analysis.yaml', 'samples.yaml', 'census.ts', 'offset.ts', 'bdt.json'])
      this.write(name, '{ spoilt');
  }

  path = (...names) => join(this.folder, ...names);
  read = (name) => readFileSync(this.path(name), 'utf8');
  list = (name) => readdirSync(this.path(name)).sort();
  write = (name, text, mode) => writeFileSync(this.path(name), text, { mode });

  /** `ended` gives the status and what was printed. */
  start(args, { cwd = this.folder, env = {} } = {}) {
    const child = spawn(process.execPath, [PROGRAM, ...args], { cwd, env: { ...this.env, ...env } });
    const printed = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (printed[stream] += text));
    const ended = new Promise((resolve) => child.on('close', (status) => resolve({ status, ...printed })));
    return { child, printed, ended };
  }

  run = (...args) => this.start(args).ended;

  /** To the last bit. */
  async expectLocalResults(out, { status, stdout, stderr }) {
    expect(status === 0 || stderr).toBe(true);
    const physics = (summary) => summary.replace(/ in [\d.]+ s\./, '').replaceAll(`${out}/`, 'local/');
    expect(physics(stdout)).toBe(physics(this.localSummary));
    const [ours, local] = await Promise.all([out, 'local'].map((name) => readObjects(this.path(name, 'meta.root'))));
    expect([...ours.keys()].filter((path) => !path.endsWith('siteConfig'))).toEqual([...local.keys()]);
    expect([...ours.keys()]).toContain('mixed/score_muonScaleUp');
    const compared = [...local].filter(([path]) => !/^(provenance\/(config|executor|code)|eventloom\/)/.test(path));
    for (const [path, object] of compared) expect([path, ours.get(path)]).toEqual([path, object]);
    for (const skim of ['mixed.root', 'signal.root', 'data.root']) {
      expect(await eventsIn(this.path(out, skim))).toEqual(await eventsIn(this.path('local', skim)));
    }
  }
}
