// What is the same for every sample of a run: the config, and the managers and the code that it asks for.
import { Config, type ConfigSnapshot } from '../config/config.js';
import type { PathPattern, Settings } from '../config/schema.js';
import { ConfigError, EventloomError } from '../errors.js';
import type { ManagerClass } from '../manager.js';
import { sha256 } from '../sha256.js';
import { findPlugin, loadPlugin, pluginSettings, type Plugin } from './load-plugins.js';
import { ModuleLoader, type ModuleRecord, type PackageModules } from './module-loader.js';
import type { AnalysisCode } from './analysis-code.js';
import { codeOfSteps, type Step } from './steps.js';

/** The managers that need no `plugins` entry. */
export interface BuiltIns {
  /** In the order in which they initialize, which is the order of their cuts. */
  readonly managers: readonly ManagerClass[];
  /** Those of them that are made even if none of their keys is set. */
  readonly alwaysMade: readonly ManagerClass[];
  /** The files that an input names in turn, such as the weights of a large model. */
  filesNamedBy(path: string): Promise<string[]>;
}

/** What the core is handed from above, so that it need not know the rest of the package. */
export interface Host extends BuiltIns {
  readonly modules: PackageModules;
}

/** An analysis as plain data, from which a worker or a batch job rebuilds it. It holds the user's code too. */
export interface AnalysisSpec {
  readonly config: ConfigSnapshot;
  /** The new path of each input, such as a model, that was copied elsewhere. */
  readonly movedFiles?: Readonly<Record<string, string>>;
  /** The module of each plugin. */
  readonly plugins?: readonly string[];
  readonly modules?: ModuleRecord;
  readonly steps?: readonly Step[];
}

/** What an `Analyzer` adds to its config. */
interface Additions {
  readonly plugins?: readonly PathPattern[];
  readonly managers?: readonly ManagerClass[];
  readonly steps?: readonly Step[];
}

interface Parts extends Omit<AnalysisSpec, 'config' | 'modules'> {
  readonly loader: ModuleLoader;
  readonly loaded: readonly Plugin[];
  /** Those that a script gave as classes. */
  readonly given: readonly ManagerClass[];
  /** Those of our own commands. */
  readonly further?: readonly ManagerClass[];
}

/** A key that names a file of rows or pairs can have only one meaning. */
function checkKeys(plugins: readonly ManagerClass[], all: readonly ManagerClass[]): void {
  for (const plugin of plugins) {
    for (const [key, field] of Object.entries(plugin.settings ?? {})) {
      if (typeof field?.definition !== 'object') {
        const hint = 'Declare it with text(), number(), rows({...}) or another builder of "eventloom".';
        throw new ConfigError(`The key "${key}" of ${plugin.name} is no field.`, { hint });
      }
      const isOther = (other = field): boolean => other !== field && !other.definition?.yields;
      const rival = all.find(({ settings }) => key.endsWith('Config') && isOther(settings?.[key]));
      if (!rival) continue;
      throw new ConfigError(`Both ${plugin.name} and ${rival.name} declare the key "${key}".`, {
        hint: `Rename the key, or give ${plugin.name} "static replaces = ${rival.name}".`,
      });
    }
    const rival = plugins.find((other) => other !== plugin && other.replaces && other.replaces === plugin.replaces);
    if (rival) throw new ConfigError(`Both ${plugin.name} and ${rival.name} replace ${plugin.replaces!.name}.`);
  }
}

/** A stand-in that extends the manager it replaces goes on reading that one's keys. */
function settingsOf(type: ManagerClass): Settings {
  const inherited = type.replaces && type.prototype instanceof type.replaces ? type.replaces.settings : undefined;
  return { ...inherited, ...type.settings };
}

/** A config, and the managers and the code that it asks for. */
export class Analysis {
  /** Those to make for each sample; they bring along the ones that they inject. */
  readonly managers: readonly ManagerClass[];
  /** Every manager, wanted or not. */
  readonly known: readonly ManagerClass[];
  /** Those that the user brought. */
  readonly outsiders: readonly ManagerClass[];
  /** Those that are not replaced, with their keys. */
  readonly activeManagers: readonly { readonly type: ManagerClass; readonly settings: Settings }[];
  /** It runs once the managers have initialized. */
  readonly code: readonly { readonly name: string; readonly run: AnalysisCode }[];

  private constructor(
    readonly config: Config,
    readonly host: Host,
    private readonly parts: Parts,
  ) {
    const { loaded, given, further = [], steps = [] } = parts;
    const outside = [...new Set([...loaded.flatMap(({ managers }) => managers), ...given])];
    const plugins = [...outside, ...further].filter((type) => !host.managers.includes(type));
    this.outsiders = outside.filter((type) => plugins.includes(type));
    const isReplaced = (type: ManagerClass): boolean => plugins.some(({ replaces }) => replaces === type);
    // A replaced manager is listed so that its stand-in takes its turn.
    const isWanted = (type: ManagerClass): boolean =>
      host.alwaysMade.includes(type) ||
      [...outside, ...further].includes(type) ||
      isReplaced(type) ||
      config.hasAny(type.settings ?? {});
    this.known = [...host.managers, ...plugins];
    this.managers = this.known.filter(isWanted);
    const active = this.known.filter((type) => !isReplaced(type));
    checkKeys(plugins, active);
    this.activeManagers = active.map((type) => ({ type, settings: settingsOf(type) }));
    this.code = [
      ...loaded.flatMap(({ code, file }) => (code ? { name: file, run: code } : [])),
      ...(steps.length > 0 ? [{ name: 'The Analyzer', run: codeOfSteps(steps, host.modules) }] : []),
    ];
  }

  static async load(config: Config, host: Host, additions: Additions = {}): Promise<Analysis> {
    const loader = new ModuleLoader(host.modules);
    const plugins = new Set<string>();
    for (const entry of [...config.read(pluginSettings).plugins, ...(additions.plugins ?? [])]) {
      plugins.add(await findPlugin(entry, loader));
    }
    const parts = { plugins: [...plugins], steps: additions.steps, given: additions.managers ?? [], loader };
    return Analysis.assemble(config, host, parts);
  }

  static fromSpec({ config, modules, ...rest }: AnalysisSpec, host: Host): Promise<Analysis> {
    if (rest.steps?.some(({ source }) => source === undefined)) {
      throw new EventloomError('A part of this analysis exists only in the program that made it.');
    }
    const parts = { ...rest, given: [], loader: new ModuleLoader(host.modules, modules) };
    return Analysis.assemble(Config.fromSnapshot(config, rest.movedFiles), host, parts);
  }

  private static async assemble(config: Config, host: Host, parts: Omit<Parts, 'loaded'>): Promise<Analysis> {
    const loaded: Plugin[] = [];
    for (const path of parts.plugins ?? []) loaded.push(await loadPlugin(path, parts.loader));
    return new Analysis(config, host, { ...parts, loaded });
  }

  get settings(): Settings[] {
    return this.activeManagers.map(({ settings }) => settings);
  }

  /** With a further manager, which only this thread knows of. */
  with(type: ManagerClass): Analysis {
    return new Analysis(this.config, this.host, { ...this.parts, further: [...(this.parts.further ?? []), type] });
  }

  spec(): AnalysisSpec {
    const { movedFiles, plugins, loader, steps } = this.parts;
    const sendable = steps?.map(({ source }) => ({ source }));
    return { config: this.config.snapshot(), movedFiles, plugins, modules: loader.record(), steps: sendable };
  }

  /** The user's modules, which are part of the spec. */
  sourceFiles(): string[] {
    return Object.keys(this.parts.loader.record().codes);
  }

  /** The entry files of the libraries that those import. They are not part of the spec. */
  libraries(): string[] {
    const { codes, imports } = this.parts.loader.record();
    return [...new Set(Object.values(imports))].filter((path) => !Object.hasOwn(codes, path));
  }

  /** All that a script has added, as text. */
  scriptText(): string {
    const { steps = [], given } = this.parts;
    const spelt = (call: unknown): string =>
      JSON.stringify(call, (_, part: unknown) => (['function', 'bigint'].includes(typeof part) ? String(part) : part));
    const textOf = ({ source, values }: Step): string => {
      try {
        return source ?? spelt(values!.slice(1));
      } catch {
        // It holds something that refers to itself.
        return String(values);
      }
    };
    return [...steps.map(textOf), ...given.map(String)].join('\n');
  }

  /** A line for each of the user's modules as it was compiled, and one for the calls on an `Analyzer`. */
  codeHashes(): string[] {
    const calls = this.scriptText();
    const texts = Object.entries({ ...this.parts.loader.record().codes, ...(calls && { Analyzer: calls }) });
    return texts.map(([name, text]) => `${sha256(text)}  ${name}`);
  }
}
