/** What a module in bench/micro receives. Each module runs alone, in a process of its own. */
export interface MicroContext {
  /** Use small sizes: the run only shows that the benchmark works. */
  readonly quick: boolean;
  /** An empty folder, removed afterwards. */
  readonly workFolder: string;
  /** Runs a script of bench/micro with the peers' Python on one thread, and parses what it prints as JSON. */
  python(script: string, ...args: string[]): Promise<unknown>;
  /** Runs the built command line in `workFolder`, and throws if it fails. */
  eventloom(...args: string[]): Promise<void>;
  /** Median wall time in seconds of several calls, after one that warms up. */
  time(work: () => unknown): Promise<number>;
}

/** One line of the table. Both sides do the same work, and the module throws if their results differ. */
export interface MicroRow {
  readonly what: string;
  /** Seconds. */
  readonly ours: number;
  readonly peer?: { readonly name: string; readonly seconds: number };
  readonly target?:
    { readonly timesAsFast: number } | { readonly timesAsLong: number } | { readonly underSeconds: number };
}

export interface MicroBenchmark {
  measure(context: MicroContext): Promise<MicroRow[]>;
}
