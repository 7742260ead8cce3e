import { ConfigError, type Place } from '../errors.js';
import { Expression } from '../expr/expression.js';
import type { ManagerClass } from '../manager.js';
import { located } from './blame.js';
import type { PackageModules } from './module-loader.js';
import { mapLeaves } from './plain-object.js';
import type { AnalysisCode, SampleAnalyzer } from './analysis-code.js';

/** What a manager is asked for by: its class, its class's name or its role. */
type PluginKey = ManagerClass | string;

/** Stands for a manager among the arguments of a call, until there is a sample to make it for. */
export class PluginReference {
  constructor(readonly key: PluginKey) {}
}

/** Stands for what a manager will return from the call at this position. */
export class Answer {
  constructor(readonly call: number) {}
}

export function tooEarly(method: string, place: Place | undefined): ConfigError {
  return new ConfigError(`Before the run, a script can only pass the answer of ${method} on to another call.`, {
    place,
    hint: 'Ask after run(), or inside analyzer.use((analyzer) => { ... }), which is called for each sample.',
  });
}

/** A method of the analyzer, or else of `plugin`. */
export type Call = readonly [
  place: Place | undefined,
  plugin: PluginReference | undefined,
  method: string,
  ...args: unknown[],
];

/** A recorded call on an `Analyzer`: as JavaScript that rebuilds it anywhere, or else as it is, for this thread. */
export interface Step {
  readonly source?: string;
  readonly values?: Call;
}

function freeze(value: object): object {
  const refuse = (): never => {
    throw new TypeError("A function can't change what it captured from the script: each thread has its own copy.");
  };
  for (const name of value instanceof Map || value instanceof Set ? ['add', 'set', 'delete', 'clear'] : []) {
    Object.defineProperty(value, name, { value: refuse });
  }
  return Object.freeze(value);
}

async function callOf({ source, values }: Step, modules: PackageModules): Promise<Call> {
  if (source === undefined) return values!;
  const scope = {
    $api: await modules.eventloom(),
    $Answer: Answer,
    $Expression: Expression,
    $PluginReference: PluginReference,
    $freeze: freeze,
  };
  const build = new Function(...Object.keys(scope), `'use strict';\n${source}`) as (...parts: unknown[]) => Call;
  return build(...Object.values(scope));
}

type Methods = Record<string, (...args: unknown[]) => unknown>;

/** The names of methods that are called for their answer alone. */
const QUESTION = /^(get|has|is)[A-Z]|^validate$/;

/** Makes the recorded calls for one sample. */
class Replay {
  private readonly answers = new Map<number, unknown>();
  /** The script may have gone by one of these, as in `if (manager.hasObject(name))`, and would have gone wrong. */
  private readonly unusedQuestions = new Map<number, ConfigError>();

  constructor(private readonly analyzer: SampleAnalyzer) {}

  async make([place, plugin, method, ...given]: Call, index: number): Promise<void> {
    const args = mapLeaves(given, (leaf) => this.resolve(leaf, place)) as unknown[];
    if (!plugin)
      return void (await (method === 'getPlugin' ? this.analyzer.settle() : this.analyzer.at(place, method, args)));
    const target = this.resolve(plugin, place) as Methods;
    const name = `${target.constructor.name}.${method}`;
    if (typeof target[method] !== 'function') throw new ConfigError(`There is no method ${name}.`, { place });
    const answer = await target[method](...args);
    this.answers.set(index, answer);
    if (QUESTION.test(method) || typeof answer === 'boolean') this.unusedQuestions.set(index, tooEarly(name, place));
  }

  finish(): void {
    for (const error of this.unusedQuestions.values()) throw error;
  }

  private resolve(leaf: unknown, place: Place | undefined): unknown {
    if (leaf instanceof PluginReference) return this.analyzer.getPlugin(leaf.key as string);
    if (leaf instanceof Expression) return located(leaf, place);
    if (!(leaf instanceof Answer)) return leaf;
    this.unusedQuestions.delete(leaf.call);
    return this.answers.get(leaf.call);
  }
}

export function codeOfSteps(steps: readonly Step[], modules: PackageModules): AnalysisCode {
  let calls: Promise<Call[]> | undefined;
  return async (analyzer) => {
    const replay = new Replay(analyzer);
    for (const [index, call] of (await (calls ??= Promise.all(steps.map((step) => callOf(step, modules))))).entries()) {
      await replay.make(call, index).catch((error: unknown) => {
        if (!(error instanceof ConfigError) || error.place) throw error;
        throw new ConfigError(error.reason, { place: call[0], hint: error.hint, cause: error });
      });
    }
    replay.finish();
  };
}
