import { cpus, totalmem } from 'node:os';
import { Command, InvalidArgumentError } from 'commander';
import { publish } from '../pages/publish.js';
import { tablesOf } from '../pages/tables.js';
import { casesOf, SUITES, type Case } from './cases.js';
import { Engines } from './engines.js';
import { ensureCalibrations, type Size } from './inputs.js';
import { Measurer } from './measure.js';
import { microNames, runMicro } from './micro-runner.js';
import { tell } from './processes.js';
import { ENGINES, readResults, writeResults, type Engine, type Results } from './results.js';
import { dataPath, Workspace } from './workspace.js';

interface Options {
  readonly quick?: boolean;
  readonly suites: readonly string[];
  readonly only?: readonly string[];
  readonly engines: readonly Engine[];
  readonly threads: readonly string[];
  readonly repeats?: number;
  readonly thorough?: boolean;
  readonly commands?: boolean;
  readonly show?: boolean;
  readonly publish?: boolean;
}

function listOf<T extends string>(known: readonly T[]): (text: string) => T[] {
  return (text) => {
    const chosen = text.split(',');
    if (chosen.some((name) => !known.includes(name as T)))
      throw new InvalidArgumentError(`Choose from ${known.join(', ')}.`);
    return known.filter((name) => chosen.includes(name));
  };
}

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}

function parseOptions(): Options {
  const names = new Set([...casesOf('quick').map(({ id }) => id.split('/')[1]), ...microNames()]);
  return new Command('npm run bench --')
    .description(
      'Times Eventloom beside RDataFrame, coffea and uproot. New timings replace stored ones; the rest stay.',
    )
    .option('--quick', 'a fiftieth of the events and one run each: checks the results, not the speed')
    .option('--suites <list>', 'the suites to run', listOf(SUITES), [...SUITES])
    .option('--only <list>', 'the cases to run within them, such as task6', listOf([...names]))
    .option('--engines <list>', 'the engines to run', listOf(ENGINES), [...ENGINES])
    .option('--threads <list>', 'the thread counts to run', listOf(['1', '2']), ['1', '2'])
    .option('--repeats <count>', 'runs of each (default: 5)', count)
    .option('--thorough', 'give every engine every run, not just Eventloom and the fastest peer')
    .option('--commands', 'make the inputs and print the commands, for profiling; time nothing')
    .option('--show', 'print the stored results; time nothing')
    .option('--publish', 'write the results into docs/performance.md, its chart and bench/results.json')
    .parse()
    .opts<Options>();
}

function isChosen({ suites, only }: Options, id: string): boolean {
  const [suite, name] = id.split('/');
  return suites.includes(suite) && (only?.includes(name) ?? true);
}

/** Makes inputs and compiles peers before anything is timed. Gives the commands that the run will time. */
async function prepare(workspace: Workspace, size: Size, cases: Case[], options: Options): Promise<string[]> {
  const engines = new Engines(workspace, size);
  const commands: string[] = [];
  for (const work of cases) {
    if (work.task === 'full') await ensureCalibrations(workspace);
    for (const input of work.inputs) await input.ensure(workspace);
    for (const engine of options.engines) {
      if (engine === 'eventloom' || work.peers.includes(engine))
        commands.push((await engines.command(work, engine, 1)).join(' '));
    }
  }
  return commands;
}

/** Goes on after a failure, and gives the failures. */
async function measureAll(
  workspace: Workspace,
  size: Size,
  options: Options,
  results: Results,
  save: () => void,
): Promise<string[]> {
  const { engines, repeats = size === 'quick' ? 1 : 5, thorough = size === 'quick' } = options;
  const measurer = new Measurer(
    workspace,
    { size, engines, repeats, thorough, threads: options.threads.map(Number) },
    results,
    save,
  );
  const groups: Case[][] = [];
  for (const work of casesOf(size).filter(({ id }) => isChosen(options, id))) {
    if (work.isPaired && groups.at(-1)?.[0].id.startsWith(work.id.split('/')[0])) groups.at(-1)!.push(work);
    else groups.push([work]);
  }
  const steps = groups.map((cases) => ({ id: cases[0].id, run: () => measurer.measure(cases) }));
  for (const name of engines.includes('eventloom') ? microNames() : []) {
    const run = async (): Promise<void> => {
      delete results.micro[name];
      results.micro[name] = await runMicro(name, workspace, size);
    };
    steps.push({ id: `micro/${name}`, run });
  }
  const failures: string[] = [];
  for (const suite of options.suites) {
    const start = performance.now();
    for (const { id, run } of steps.filter(({ id }) => isChosen({ ...options, suites: [suite] }, id))) {
      await run().catch((error: Error) => {
        failures.push(id);
        tell(`${id} FAILED: ${error.message}`);
      });
      save();
    }
    tell(`The suite ${suite} took ${Math.round((performance.now() - start) / 1000)} s.`);
  }
  return failures;
}

export async function main(): Promise<void> {
  const options = parseOptions();
  const size = options.quick ? 'quick' : 'full';
  const path = dataPath(`results-${size}.json`);
  const results = readResults(path);
  const fail = (message: string): void => {
    tell(message);
    process.exitCode = 1;
  };
  if (options.quick && options.publish) return fail('Quick runs say nothing about speed, so they are not published.');

  let failures: string[] = [];
  if (!options.show) {
    const ids = [...casesOf(size).map(({ id }) => id), ...microNames().map((name) => `micro/${name}`)];
    if (!ids.some((id) => isChosen(options, id))) return fail('These suites have none of these cases.');
    const workspace = await Workspace.open();
    const cases = casesOf(size).filter(({ id }) => isChosen(options, id));
    const commands = await prepare(workspace, size, cases, options);
    if (options.commands) return console.log(commands.join('\n'));
    results.machine = `${cpus()[0].model.trim()}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GB`;
    results.versions = { Node: process.versions.node, ...workspace.versions };
    failures = await measureAll(workspace, size, options, results, () => writeResults(path, results));
  }
  console.log(tablesOf(results));
  if (options.quick) tell('Quick mode: start-up outweighs the work, so the figures above say nothing about speed.');
  if (failures.length > 0) return fail(`Failed: ${failures.join(', ')}`);
  if (options.publish) publish(results);
}
