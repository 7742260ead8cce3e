import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Analyzer, type Script } from './analyzer.js';
import { checkColumns, writeColumns, type TestColumns } from './test-columns.js';
import type { Results } from './results.js';

export type { TestColumn, TestColumns } from './test-columns.js';

class ColumnAnalyzer extends Analyzer {
  constructor(
    private readonly columns: TestColumns,
    config: object,
  ) {
    super({ threads: 1, batch: true, ...config });
  }

  protected override async execute(script: Script, overrides: Readonly<Record<string, string>>): Promise<Results> {
    const folder = mkdtempSync(join(tmpdir(), 'eventloom-columns-'));
    try {
      const fileList = writeColumns(this.columns, folder).join();
      return await super.execute(script, { ...overrides, fileList });
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}

/**
 * An analyzer over these events, with `config` as a YAML config would have it. The events take the path of real ones,
 * in two parts, so that a wrong `merge` shows.
 */
export function fromColumns(columns: TestColumns, config: object = {}): Analyzer {
  checkColumns(columns);
  return new ColumnAnalyzer(structuredClone(columns), config);
}
