// The top of the package. The layers below are handed the built-in managers and the package's own modules from here.
import { BUILT_INS } from '../app/built-in-managers.js';
import { checkColumns, withColumnFiles, type TestColumns } from '../app/test-columns.js';
import type { Host } from '../core/analysis/analysis.js';
import { BareAnalyzer, type Executor, type Overrides } from '../core/script/analyzer.js';

/** @internal */
export const HOST: Host = {
  ...BUILT_INS,
  modules: {
    eventloom: async () => ({ ...(await import('./names.js')), Analyzer }),
    'eventloom/io': () => import('./io.js'),
    'eventloom/testing': () => Promise.resolve({ fromColumns }),
  },
};

const execute: Executor = async (...request) => (await import('../app/run-script.js')).runScript(...request);

/** An analysis that a script puts together, on top of a config, and runs once. */
export class Analyzer extends BareAnalyzer {
  /** `config` is the path of a main config, or what a YAML one would hold. */
  constructor(config: string | URL | object = {}, overrides: Overrides = []) {
    super(HOST, execute, config, overrides);
  }
}

/**
 * An analyzer over these events, with `config` as a YAML config would have it. The events take the path of real ones,
 * in two parts, so that a wrong `merge` shows.
 */
export function fromColumns(columns: TestColumns, config: object = {}): Analyzer {
  checkColumns(columns);
  const events = structuredClone(columns);
  const onFiles: Executor = (script, overrides) =>
    withColumnFiles(events, (files) => execute(script, { ...overrides, fileList: files.join() }));
  return Reflect.construct(
    BareAnalyzer,
    [HOST, onFiles, { threads: 1, batch: true, ...config }, []],
    Analyzer,
  ) as Analyzer;
}
