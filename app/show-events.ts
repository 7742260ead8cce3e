// The values of expressions in a few events, as text.
import type { Host } from '../core/analysis/analysis.js';
import { Config } from '../core/config/config.js';
import { col, expr, Expression } from '../core/expr/expression.js';
import type { Batch, Booked } from '../core/frame/declarations.js';
import { Frame } from '../core/frame/frame.js';
import type { Manager } from '../core/manager.js';
import { Run } from '../core/run/run.js';
import { loadAnalysis } from './load-analysis.js';
import { terminalLogger } from './terminal.js';

export interface ShowOptions {
  readonly events: number;
  readonly first: number;
  readonly tree?: string;
  readonly config?: string;
}

const KINEMATICS = /^(pt|eta|phi|mass|px|py|pz|e|energy|charge)$/i;
const MOST_FIELDS = 8;

function format(value: unknown, type: string): string {
  if (type === 'bool') return String(value !== 0);
  if (type === 'string') return JSON.stringify(value);
  return typeof value === 'number' && !Number.isInteger(value) ? String(Number(value.toPrecision(6))) : String(value);
}

/** The text of a column in each event. The second input says which of its values are missing. */
function texts({ size, columns: [{ values, offsets, innerOffsets }, missing, absent] }: Batch, type: string): string[] {
  const one = (at: number): string => (missing.values[at] ? 'missing' : format(values[at], type));
  const list = (from: number, to: number, item: (at: number) => string): string =>
    `[${Array.from({ length: to - from }, (_, k) => item(from + k)).join(', ')}]`;
  const element = innerOffsets ? (at: number) => list(innerOffsets[at], innerOffsets[at + 1], one) : one;
  return Array.from({ length: size }, (_, event) =>
    absent.values[event] ? 'missing' : offsets ? list(offsets[event], offsets[event + 1], element) : one(event),
  );
}

/** An object or a collection is shown by its kinematic fields, or else by its first few. */
function columnsOf(frame: Frame, title: string, value: Expression, nesting = 0): [string, Expression][] {
  const type = frame.typeOf(value);
  if (type.kind === 'column') return [[title, value]];
  const kinematic = type.fields.filter((field) => KINEMATICS.test(field));
  const fields = type.fields.length > MOST_FIELDS && kinematic.length > 0 ? kinematic : type.fields;
  if (nesting > 1) return [];
  return fields
    .slice(0, MOST_FIELDS)
    .flatMap((field) => columnsOf(frame, `${title}.${field}`, expr`${value}[${field}]`, nesting + 1));
}

function bookTexts(frame: Frame, value: Expression): Booked<string[]> {
  const { type, depth } = frame.typeOf(value) as { type: string; depth: number };
  const eachOne = (apply: string): Expression =>
    new Expression(`(x => ${'x.map(x => '.repeat(depth)}${apply}${')'.repeat(depth)})($0)`, undefined, [value]);
  return frame.accumulate<string[]>({
    inputs: [eachOne(type === 'string' ? 'x ?? ""' : 'x ?? 0'), eachOne('isMissing(x)'), expr`isMissing(${value})`],
    selection: [],
    variations: false,
    create: () => [],
    fill: (state, batch) => texts(batch, type).forEach((text) => state.push(text)),
    merge: (total, part) => part.forEach((text) => total.push(text)),
  });
}

export async function showEvents(
  file: string,
  sources: readonly string[],
  options: ShowOptions,
  host: Host,
): Promise<string> {
  const { events, first, tree } = options;
  const overrides = [
    `fileList=${file}`,
    'datasetManifest=',
    'directory=',
    `firstEntry=${first}`,
    `lastEntry=${first + events}`,
    'threads=1',
  ];
  overrides.push('enableSkim=false', ...(tree ? [`treeList=${tree}`] : []));
  const config = options.config ? Config.load(options.config, overrides) : Config.fromObject({}, '.', overrides);
  const shown: [string, Booked<string[]>][] = [];

  class ShowManager implements Manager {
    static readonly inject = [Frame];
    constructor(private readonly frame: Frame) {}

    book(): void {
      for (const [index, source] of sources.entries()) {
        const place = { file: `expression ${index + 1}`, line: 1, column: 1 };
        const value = this.frame.has(source) ? col(source) : new Expression(source, place);
        const title = /^[\w.]+$/.test(source) || this.frame.typeOf(value).kind === 'column' ? source : `(${source})`;
        for (const [name, column] of columnsOf(this.frame, title, value))
          shown.push([name, bookTexts(this.frame, column)]);
      }
    }
  }

  const logger = terminalLogger();
  const run = await Run.prepare((await loadAnalysis(config, host, logger)).with(ShowManager), logger);
  try {
    const job = run.job();
    const [{ coverage }] = (await run.collect(job.tasks, run.runOnThreads(job))).samples;
    const width = Math.max(...shown.map(([name]) => name.length));
    const linesOf = (event: number): string[] =>
      shown.map(([name, booked]) => `  ${name.padEnd(width)}  ${booked.get()[event]}`);
    const blocks = Array.from({ length: coverage.events }, (_, event) =>
      [`Entry ${first + event}`, ...linesOf(event)].join('\n'),
    );
    return blocks.join('\n') || 'There are no events in that range.';
  } finally {
    await run.close();
  }
}
