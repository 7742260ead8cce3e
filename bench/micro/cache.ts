// The full analysis on LZMA, as it is edited: each run with the cache beside the same run without, and then `watch`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readMetaFile } from '../../core/output/meta-file.js';
import { EVENTLOOM, timed } from '../harness/engines.js';
import { calibrationsPath, ensureCalibrations, inputsOf } from '../harness/inputs.js';
import { median } from '../harness/results.js';
import { benchPath, Workspace } from '../harness/workspace.js';
import type { MicroContext, MicroRow } from '../micro.js';

const WITHOUT = 'the run without a cache';

function replaceIn(path: string, old: string | RegExp, fresh: string): void {
  const text = readFileSync(path, 'utf8');
  if (text.replace(old, fresh) === text) throw new Error(`${path} lacks ${String(old)}`);
  writeFileSync(path, text.replace(old, fresh));
}

class Analysis {
  readonly config: string;
  readonly keys: string[];
  private readonly calibrations: string;

  constructor(
    private readonly folder: string,
    input: string,
  ) {
    [this.config, this.calibrations] = [join(folder, 'full.yaml'), join(folder, 'calibrations')];
    this.keys = [`fileList=${input}`, `calibrations=${this.calibrations}`, 'threads=1', 'batch=true'];
  }

  reset(): void {
    cpSync(benchPath('analyses', 'full.yaml'), this.config);
    cpSync(calibrationsPath(), this.calibrations, { recursive: true });
    rmSync(join(this.folder, 'cache'), { recursive: true, force: true });
  }

  keysFor(name: 'kept' | 'plain'): string[] {
    const cache = name === 'kept' ? [`cache=${join(this.folder, 'cache')}`] : [];
    return [this.config, ...this.keys, ...cache, `metaFile=${join(this.folder, `${name}.root`)}`];
  }

  addHistogram(name: string, scale: number): void {
    const row = `{ name: ${name}, variable: '(lepton.p4 + jets[0].p4).mass * ${scale}', bins: 32, lowerBound: 0, upperBound: 512, regions: '\${signalRegions}' }`;
    writeFileSync(this.config, `  - ${row}\n`, { flag: 'a' });
  }

  swapModel(): void {
    replaceIn(join(this.calibrations, 'bdt.json'), /"base_score": ?"[^"]*"/, '"base_score":"[4E-1]"');
  }

  async checkAgreement(): Promise<void> {
    const read = async (name: string): Promise<unknown> =>
      [...(await readMetaFile(join(this.folder, `${name}.root`)))].filter(([, { kind }]) => kind === 'histogram');
    if (!isDeepStrictEqual(await read('kept'), await read('plain'))) throw new Error('The cache changed a histogram.');
  }
}

type Step = Required<Pick<MicroRow, 'what' | 'target'>> & { edit?(analysis: Analysis): void };

const STEPS: readonly Step[] = [
  { what: 'the first run', target: { timesAsLong: 1.15 } },
  { what: 'nothing changed', target: { timesAsFast: 10 } },
  {
    what: 'a label changed',
    target: { timesAsFast: 10 },
    edit: ({ config }) => replaceIn(config, 'name: ht,', 'name: ht, label: HT,'),
  },
  { what: 'one histogram added', target: { timesAsFast: 5 }, edit: (analysis) => analysis.addHistogram('added', 1) },
  {
    what: 'a cut changed',
    target: { timesAsFast: 2.5 },
    edit: ({ config }) => replaceIn(config, 'l.pt > 28', 'l.pt > 27'),
  },
  { what: 'the model swapped', target: { timesAsFast: 2.5 }, edit: (analysis) => analysis.swapModel() },
];

/** For each of several new histograms, the seconds from saving it until the page has a plot of it. */
async function timeWatch(analysis: Analysis, saves: number): Promise<number[]> {
  const command = ['-c', '0', ...EVENTLOOM, 'watch', '--port', '0', ...analysis.keysFor('kept')];
  const watch = spawn('taskset', command, { stdio: ['ignore', 'pipe', 'ignore'] });
  try {
    const [address] = /http:\S+/.exec(String(await once(watch.stdout, 'data')))!;
    const changes = (await fetch(`${address}changes`)).body!.getReader();
    const waitFor = async (...wanted: string[]): Promise<void> => {
      for (let page = ''; !wanted.every((text) => page.includes(text)); page = await (await fetch(address)).text())
        if (page.includes('class="failed"') || (await changes.read()).done) throw new Error('watch has failed.');
    };
    await waitFor('class="done"');
    const seconds: number[] = [];
    for (let save = 0; save < saves; save++) {
      const [began, plot] = [performance.now(), `/watched${save}</figcaption>`];
      analysis.addHistogram(`watched${save}`, 1.1 + save / 10);
      await waitFor(plot);
      seconds.push((performance.now() - began) / 1000);
      await waitFor(plot, 'class="done"');
    }
    await changes.cancel();
    return seconds;
  } finally {
    watch.kill();
    await once(watch, 'exit');
  }
}

export async function measure({ quick, workFolder }: MicroContext): Promise<MicroRow[]> {
  const [workspace, [input]] = [await Workspace.open(), inputsOf(quick ? 'quick' : 'full').lzmaTenth];
  await ensureCalibrations(workspace);
  await input.ensure(workspace);
  const analysis = new Analysis(workFolder, input.path);
  const times = STEPS.map(() => ({ kept: [] as number[], plain: [] as number[] }));
  const watched: number[] = [];
  for (let round = 0; round < (quick ? 1 : 5); round++) {
    analysis.reset();
    for (const [index, step] of STEPS.entries()) {
      step.edit?.(analysis);
      for (const name of ['plain', 'kept'] as const)
        times[index][name].push((await timed(workspace, [...EVENTLOOM, 'run', ...analysis.keysFor(name)], 1)).seconds);
      await analysis.checkAgreement();
    }
    watched.push(...(await timeWatch(analysis, 3)));
  }
  const subject = `With a cache, the full analysis on ${input.events.toLocaleString('en')} events in LZMA`;
  return [
    ...STEPS.map(({ what, target }, index) => ({
      what: `${subject}, ${what}`,
      ours: median(times[index].kept),
      peer: { name: WITHOUT, seconds: median(times[index].plain) },
      target,
    })),
    {
      what: 'In watch, from saving a new histogram of that analysis to its first plot',
      ours: median(watched),
      peer: { name: WITHOUT, seconds: median(times.flatMap(({ plain }) => plain)) },
      target: { timesAsLong: 0.1 },
    },
  ];
}
