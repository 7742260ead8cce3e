import { Config, type ConfigSnapshot } from '../config/config.js';
import type { Settings } from '../config/schema.js';
import type { ManagerClass } from '../manager.js';
import { loadPlugins } from './load-plugins.js';

/** The managers that need no `plugins` entry. */
export interface BuiltIns {
  /** In the order in which they initialize, which is the order of their cuts. */
  readonly managers: readonly ManagerClass[];
  /** Those of them that are made even if none of their keys is set. */
  readonly alwaysMade: readonly ManagerClass[];
}

/** An analysis as plain data, from which a worker or a batch job rebuilds it. */
export interface AnalysisSpec {
  readonly config: ConfigSnapshot;
  /** The new path of each input, such as a model, that was copied elsewhere. */
  readonly movedFiles?: Readonly<Record<string, string>>;
}

/** A config and the managers that it asks for. */
export class Analysis {
  private constructor(
    readonly config: Config,
    /** Those to make for each sample; they bring along the ones that they inject. */
    readonly managers: readonly ManagerClass[],
    /** The keys of every manager that is known, wanted or not. */
    readonly settings: readonly Settings[],
    private readonly movedFiles?: AnalysisSpec['movedFiles'],
  ) {}

  static async load(config: Config, builtIns: BuiltIns, movedFiles?: AnalysisSpec['movedFiles']): Promise<Analysis> {
    const plugins = await loadPlugins(config);
    const isWanted = (type: ManagerClass): boolean =>
      builtIns.alwaysMade.includes(type) || config.hasAny(type.settings ?? {});
    const settings = [...builtIns.managers, ...plugins].map((type) => type.settings ?? {});
    return new Analysis(config, [...builtIns.managers.filter(isWanted), ...plugins], settings, movedFiles);
  }

  static fromSpec({ config, movedFiles }: AnalysisSpec, builtIns: BuiltIns): Promise<Analysis> {
    return Analysis.load(Config.fromSnapshot(config, movedFiles), builtIns, movedFiles);
  }

  /** With a further manager, which only this thread knows of. */
  with(type: ManagerClass): Analysis {
    return new Analysis(this.config, [...this.managers, type], this.settings, this.movedFiles);
  }

  spec(): AnalysisSpec {
    return { config: this.config.snapshot(), movedFiles: this.movedFiles };
  }
}
