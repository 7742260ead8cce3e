// The Analyzer records what a script asks for. It is handed the managers, and the executor that runs the record.
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Host } from '../analysis/analysis.js';
import { placeInUserCode, userFrameOf } from '../analysis/call-site.js';
import { Chain } from '../analysis/chain.js';
import { isClass, isManagerClass } from '../analysis/load-plugins.js';
import type { AnalysisCode } from '../analysis/analysis-code.js';
import { mapLeaves } from '../analysis/plain-object.js';
import { Answer, PluginReference, tooEarly, type Call } from '../analysis/steps.js';
import { Config } from '../config/config.js';
import type { PlainValue } from '../config/plain-value.js';
import type { Field, PathPattern } from '../config/schema.js';
import { ConfigError, EventloomError } from '../errors.js';
import type { ManagerClass } from '../manager.js';
import type { Results } from './script-results.js';

/** `key=value` texts, as on the command line, or the same as an object. */
export type Overrides = readonly string[] | Readonly<Record<string, string | number | boolean | readonly string[]>>;

/** @internal All that was asked of an analyzer. */
export interface Script {
  readonly host: Host;
  openConfig(overrides?: Readonly<Record<string, string>>): Config;
  readonly calls: Call[];
  readonly plugins: PathPattern[];
  readonly managers: { readonly type: ManagerClass; readonly place: Call[0] }[];
}

/** @internal */
export type Executor = (script: Script, overrides: Readonly<Record<string, string>>) => Promise<Results>;

/** What each proxy that a script holds stands for. */
const references = new WeakMap<object, PluginReference | Answer>();

/** A call is carried out later, by when the caller may have changed the options that it passed. */
const copied = (value: unknown): unknown => mapLeaves(value, (leaf) => references.get(leaf as object) ?? leaf);

function pendingAnswer(method: string, call: number): object {
  const refuse = (): never => {
    throw tooEarly(method, placeInUserCode());
  };
  const pending = new Proxy(
    {},
    { get: (_, name) => (name === 'then' ? undefined : refuse()), has: refuse, ownKeys: refuse },
  );
  references.set(pending, new Answer(call));
  return pending;
}

function overrideTexts(overrides: Overrides): readonly string[] {
  if (Array.isArray(overrides)) return overrides as string[];
  return Object.entries(overrides).map(([key, value]) => `${key}=${String(value)}`);
}

/** The Analyzer without its built-in managers. */
export class BareAnalyzer extends Chain {
  private readonly execute: Executor;
  private readonly script: Script;
  private readonly config: Config;
  private readonly readKeys = new Map<string, Field<unknown> | undefined>();
  private running?: Promise<Results>;
  private results?: Results;

  /** @internal */
  constructor(host: Host, execute: Executor, config: string | URL | object, overrides: Overrides) {
    super();
    this.execute = execute;
    const source = config instanceof URL ? fileURLToPath(config) : copied(config);
    const given = overrideTexts(overrides);
    const openConfig: Script['openConfig'] = (last = {}) => {
      const all = [...given.filter((text) => !Object.hasOwn(last, text.split('=')[0])), ...overrideTexts(last)];
      const opened = typeof source === 'string' ? Config.load(source, all) : Config.fromObject(source!, '.', all);
      for (const [key, field] of this.readKeys) opened.get(key, field!);
      return opened;
    };
    this.script = { host, openConfig, calls: [], plugins: [], managers: [] };
    this.config = openConfig();
  }

  /** A main key of the config: as text, or as the field reads it. */
  setting(key: string): PlainValue | undefined;
  setting<T>(key: string, field: Field<T>): T;
  setting(key: string, field?: Field<unknown>): unknown {
    this.readKeys.set(key, field);
    return this.config.get(key, field!);
  }

  /**
   * Adds a plugin, as `plugins` does; or a function that is called for each sample, with that sample's analyzer; or a
   * manager's class, which other threads can't have.
   */
  use(plugin: string | URL | AnalysisCode | ManagerClass): this {
    this.expectOpen();
    const place = placeInUserCode();
    if (plugin === undefined)
      throw new ConfigError('The plugin to use is undefined.', { place, hint: 'Check its import.' });
    if (typeof plugin !== 'function') {
      const caller = userFrameOf(new Error())?.path;
      const folders = [...new Set([...(caller ? [dirname(caller)] : []), process.cwd()])];
      const text = typeof plugin === 'string' ? plugin : fileURLToPath(plugin);
      this.script.plugins.push({ text, folders, place: place ?? { file: 'use' } });
    } else if (isClass(plugin) || isManagerClass(plugin)) {
      this.script.managers.push({ type: plugin as ManagerClass, place });
    } else this.declare('use', [plugin]);
    return this;
  }

  /**
   * A manager by its class, its class's name or its role. Until the run it only notes the calls of its methods, to
   * make them for each sample; afterwards it is the manager with its results.
   */
  getPlugin<M extends object>(key: ManagerClass<M> | string): M {
    if (this.results) return this.results.getPlugin(key);
    const reference = new PluginReference(key);
    this.declare('getPlugin', [reference]);
    const memberOf = (name: string | symbol): unknown => {
      if (this.results) {
        const manager = this.results.getPlugin<Record<string | symbol, unknown>>(key as string);
        const member = manager[name];
        return typeof member === 'function' ? member.bind(manager) : member;
      }
      if (typeof name === 'symbol' || name === 'then') return undefined;
      if (typeof key !== 'string' && typeof (key.prototype as Record<string, unknown>)[name] !== 'function') {
        throw new ConfigError(`${key.name} has no method "${name}", and before the run it has nothing else.`, {
          place: placeInUserCode(),
        });
      }
      return (...args: unknown[]) => {
        this.note(reference, name, args);
        return pendingAnswer(name, this.script.calls.length - 1);
      };
    };
    const recorder = new Proxy({}, { get: (_, name) => memberOf(name) });
    references.set(recorder, reference);
    return recorder as M;
  }

  /** Keeps the values of columns or expressions in the selected events, for `results.values`. They must fit in memory. */
  take(expressions: string | readonly string[], { variations = false }: { readonly variations?: boolean } = {}): this {
    return this.declare('take', [[expressions].flat(), variations]);
  }

  /** Does what `eventloom run` does, and gives the results. A further call gives the same ones. */
  run(): Promise<Results> {
    return (this.running ??= this.start({}));
  }

  /** Runs, and saves these columns of the selected events in a skim. Both default to what the config says. */
  async save(file?: string, columns?: readonly string[]): Promise<Results> {
    if (file === undefined && !['saveFile', 'skimConfig', 'metaFile'].some((key) => this.config.has(key))) {
      const hint = 'Give save a file, or set saveFile or metaFile. For results in memory, call run.';
      throw new ConfigError('There is nowhere to save to.', { place: placeInUserCode(), hint });
    }
    if (file === undefined && columns === undefined) return this.run();
    if (columns?.length === 0) throw new ConfigError('The list of columns to save is empty.');
    this.expectOpen();
    return (this.running = this.start({
      ...(file !== undefined && { saveFile: file }),
      ...(columns && { saveConfig: columns.join() }),
    }));
  }

  /** @internal */
  protected declare(method: string, args: readonly unknown[]): this {
    this.note(undefined, method, args);
    return this;
  }

  private async start(overrides: Readonly<Record<string, string>>): Promise<Results> {
    return (this.results = await this.execute(this.script, overrides));
  }

  private note(plugin: PluginReference | undefined, method: string, args: readonly unknown[]): void {
    this.expectOpen();
    this.script.calls.push([placeInUserCode(), plugin, method, ...args.map(copied)]);
  }

  private expectOpen(): void {
    if (!this.running) return;
    throw new EventloomError(`This analyzer ${this.results ? 'has run already' : 'has been started'}.`, {
      place: placeInUserCode(),
      hint: 'Declare everything before run or save, and await them before asking for results.',
    });
  }
}
