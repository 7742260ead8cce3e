// What a file says of the events that were generated for it, which a preselection may have dropped.
import { ConfigError, suggestName, type Place } from '../errors.js';
import type { EventTable } from '../io/event-table.js';
import type { InputFile } from '../io/open-input.js';
import { RATE_PREFIX, RUNS_TREE } from './skim-record.js';

export interface Generated {
  readonly events?: number;
  /** What `sum_weights_branch` said. Without it the sum is NanoAOD's. */
  readonly source?: string;
  readonly sumOfWeights?: number;
  /** Of the same weights, where the `Runs` tree has it. */
  readonly sumOfSquares?: number;
  /** Whether the sum is an object of the file, and no leaf of its `Runs` tree. */
  readonly isObject?: boolean;
  /** The sums that `keepRate` goes by, which a skim hands on. */
  readonly rates?: Readonly<Record<string, number>>;
}

const SKIM_ADVICE = 'A skim by Eventloom has its sum as genEventSumw.';

/** Some versions of NanoAOD end the names with an underscore. */
function leafNamed(runs: EventTable, name: string): string | undefined {
  return [name, `${name}_`].find((leaf) => runs.describe(leaf)?.depth === 0 && runs.describe(leaf)?.type !== 'string');
}

async function sumOf(runs: EventTable, name: string): Promise<number | undefined> {
  const leaf = leafNamed(runs, name);
  if (leaf === undefined) return undefined;
  let sum = 0;
  if (runs.entries > 0) for (const value of (await runs.read(leaf, 0, runs.entries)).values) sum += Number(value);
  return sum;
}

async function inRunsTree(runs: EventTable, leaf = 'genEventSumw'): Promise<Generated> {
  const rates: [string, number][] = [];
  for (const name of runs.columnNames.filter((one) => one.startsWith(RATE_PREFIX))) {
    rates.push([name.slice(RATE_PREFIX.length), (await sumOf(runs, name)) ?? NaN]);
  }
  return {
    sumOfWeights: await sumOf(runs, leaf),
    sumOfSquares: await sumOf(runs, `${leaf.replace(/_$/, '')}2`),
    events: await sumOf(runs, 'genEventCount'),
    ...(rates.length > 0 && { rates: Object.fromEntries(rates) }),
  };
}

async function inBin(file: InputFile, path: string, bin: string, place: Place | undefined): Promise<number> {
  const refuse = (reason: string, hint?: string): never => {
    throw new ConfigError(`${reason} in ${file.location}.`, { place, hint });
  };
  const histogram = await file.readStored(path);
  if (typeof histogram !== 'object' || histogram.kind !== 'histogram' || histogram.axes.length !== 1) {
    const paths = (await file.list()).flatMap(({ path, className }) => (className.startsWith('TH1') ? path : []));
    return refuse(`There is no histogram "${path}" of one axis`, suggestName(path, paths) ?? SKIM_ADVICE);
  }
  const [{ bins, binLabels = [] }] = histogram.axes;
  const number = /^\d+$/.test(bin) ? Number(bin) : binLabels.indexOf(bin.replace(/^(["'])(.*)\1$/, '$2')) + 1;
  if (number >= 1 && number <= bins) return histogram.sumw[number];
  const hint = `Its bins are 1 to ${bins}. ${suggestName(bin, binLabels.filter(Boolean)) ?? ''}`.trim();
  return refuse(`The histogram "${path}" has no bin "${bin}"`, hint);
}

/** `source` is a leaf of the `Runs` tree, a `TParameter`, or `histogram[bin]`. It must be there if it is named. */
export async function readGenerated(file: InputFile, source: string | undefined, place?: Place): Promise<Generated> {
  const hasRuns = (await file.tables()).some(({ name }) => name === RUNS_TREE);
  const runs = hasRuns ? await file.openTable(RUNS_TREE) : undefined;
  const generated = { source, ...(runs && (await inRunsTree(runs, source))) };
  if (source === undefined || generated.sumOfWeights !== undefined) return generated;
  const [, path, bin] = /^(.+?)\[(.*)\]$/.exec(source) ?? [];
  const stored = path ? await inBin(file, path, bin.trim(), place) : await file.readStored(source);
  if (typeof stored === 'number') return { ...generated, sumOfWeights: stored, isObject: true };

  const parameters = (await file.list()).flatMap(({ path, className }) => (/^TParameter</.test(className) ? path : []));
  const hint =
    stored?.kind === 'histogram'
      ? `That is a histogram. Name its bin, as in ${source}[1].`
      : (suggestName(source, [...(runs?.columnNames ?? []), ...parameters]) ?? 'Give the dataset sum_weights.');
  const reason = runs
    ? `The Runs tree of ${file.location} has no number "${source}", and no TParameter has that name.`
    : `${file.location} has no Runs tree to take ${source} from, and no TParameter of that name.`;
  throw new ConfigError(reason, { place, hint });
}
