import type { Settings } from './config/schema.js';

/**
 * One concern of an analysis. A manager is made once per sample in every thread, and receives `Frame`, `Config`,
 * `Sample`, `Logger`, `OutputSink` and other managers through its constructor.
 */
export interface Manager {
  /** Reads its config and declares columns, functions, cuts and variations. Injected managers have done so already. */
  initialize?(): void | Promise<void>;

  /** Books results. Every manager and the analysis code have declared their columns by now. */
  book?(): void | Promise<void>;

  /** Puts the merged results into the output. Called once per sample, in the main process only. */
  finalize?(): void | Promise<void>;

  /** Releases what it holds, in every thread, also after a failure. */
  dispose?(): void | Promise<void>;
}

export interface ManagerClass<M extends Manager = Manager> {
  new (...dependencies: never[]): M;

  /** Its main keys. A built-in manager is made when one of them is set, or when something asks for it. */
  readonly settings?: Settings;

  /** The constructor's parameters, for those who do without decorators. */
  readonly inject?: readonly (abstract new (...dependencies: never[]) => unknown)[];

  /** The short name for `getPlugin` and the provenance, such as `weights`. */
  readonly role?: string;

  /** Its keys decide only files of its own, so runs that differ in them are still of one analysis. */
  readonly onlyWritesFiles?: boolean;

  /** The manager that this one stands in for, wherever that is asked for. */
  readonly replaces?: ManagerClass;
}
