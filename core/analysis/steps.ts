import { ConfigError, type Place } from '../errors.js';
import { Expression } from '../expr/expression.js';
import type { ManagerClass } from '../manager.js';
import { located } from './blame.js';
import type { AnalysisCode, SampleAnalyzer } from './sample-analyzer.js';

/** What a manager is asked for by: its class, its class's name or its role. */
export type PluginKey = ManagerClass | string;

/** Stands for a manager among the arguments of a call, until there is a sample to make it for. */
export class PluginReference {
  constructor(readonly key: PluginKey) {}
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

async function callOf({ source, values }: Step): Promise<Call> {
  if (source === undefined) return values!;
  const scope = {
    $api: await import('eventloom'),
    $Expression: Expression,
    $PluginReference: PluginReference,
    $freeze: freeze,
  };
  const build = new Function(...Object.keys(scope), `'use strict';\n${source}`) as (...parts: unknown[]) => Call;
  return build(...Object.values(scope));
}

type Methods = Record<string, (...args: unknown[]) => unknown>;

async function replay([place, plugin, method, ...given]: Call, analyzer: SampleAnalyzer): Promise<void> {
  const manager = ({ key }: PluginReference): object => analyzer.getPlugin(key as string);
  const args = given.map((arg) =>
    arg instanceof PluginReference ? manager(arg) : arg instanceof Expression ? located(arg, place) : arg,
  );
  if (method === 'getPlugin' && !plugin) return analyzer.settle();
  if (!plugin) return void (await analyzer.at(place, method, args));
  const target = manager(plugin) as Methods;
  const name = `${target.constructor.name}.${method}`;
  if (typeof target[method] !== 'function') throw new ConfigError(`There is no method ${name}.`, { place });
  const result = await target[method](...args);
  if (result === undefined || result === target) return;
  throw new ConfigError(`${name} gives an answer, which a script can't have before the run.`, {
    place,
    hint: 'Ask after run(), or inside analyzer.use((analyzer) => { ... }), which is called for each sample.',
  });
}

export function codeOfSteps(steps: readonly Step[]): AnalysisCode {
  let calls: Promise<Call[]> | undefined;
  return async (analyzer) => {
    for (const call of await (calls ??= Promise.all(steps.map(callOf)))) {
      await replay(call, analyzer).catch((error: unknown) => {
        if (!(error instanceof ConfigError) || error.place) throw error;
        throw new ConfigError(error.reason, { place: call[0], hint: error.hint, cause: error });
      });
    }
  };
}
