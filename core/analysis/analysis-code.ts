import type { Config } from '../config/config.js';
import type { Sample } from '../datasets/sample.js';
import type { Place } from '../errors.js';
import type { Manager, ManagerClass } from '../manager.js';
import { placeInUserCode } from './call-site.js';
import { Chain } from './chain.js';
import type { CodeDeclarations } from './code-declarations.js';

/** The default export of an analysis module. It is called for each sample, on every thread and in every batch job. */
export type AnalysisCode = (analyzer: SampleAnalyzer) => unknown;

/** @internal */
interface ManagerSource {
  find(key: ManagerClass | string): Manager;
  /** Waits for the managers that `find` has made to initialize. */
  settle(): Promise<void>;
}

/** What analysis code declares one sample's columns, cuts and variations with. */
export class SampleAnalyzer extends Chain {
  readonly sample: Sample;
  readonly config: Config;

  /** @internal */
  constructor(
    sample: Sample,
    config: Config,
    private readonly declarations: CodeDeclarations,
    private readonly managers: ManagerSource,
  ) {
    super();
    this.sample = sample;
    this.config = config;
  }

  /** Whether a column or collection of this name is in the input, or has been declared so far. */
  has(name: string): boolean {
    return this.declarations.has(name);
  }

  /** A manager by its class, its class's name or its role. A built-in one is made if the config did not ask for it. */
  getPlugin<M extends object>(key: ManagerClass<M> | string): M {
    return this.managers.find(key) as M;
  }

  /** @internal A call that was recorded at `place`. */
  at(place: Place | undefined, method: string, args: readonly unknown[]): unknown {
    if (method === 'use') return (args[0] as AnalysisCode)(this);
    const methods = this.declarations as unknown as Record<string, (...args: unknown[]) => void>;
    return methods[method](place, ...args);
  }

  /** @internal */
  settle(): Promise<void> {
    return this.managers.settle();
  }

  /** @internal */
  protected declare(method: string, args: readonly unknown[]): this {
    this.at(placeInUserCode(), method, args);
    return this;
  }
}
