import { readFileSync, writeFileSync } from 'node:fs';
import { packagePath } from '../../core/package-root.js';
import { writeResults, type Results } from '../harness/results.js';
import { benchPath } from '../harness/workspace.js';
import { chartOf } from './chart.js';
import { tablesOf } from './tables.js';

const GENERATED = /(?<=<!-- results:begin -->)[^]*(?=<!-- results:end -->)/;

/** Replaces the generated part of docs/performance.md, its chart, and the raw timings behind them. */
export function publish(results: Results): void {
  const page = packagePath('docs', 'performance.md');
  const text = readFileSync(page, 'utf8');
  if (!GENERATED.test(text)) throw new Error(`${page} lacks the comments results:begin and results:end.`);
  const picture = '![Times of the ADL tasks and the full analysis in each engine](performance.svg)';
  writeFileSync(
    page,
    text.replace(GENERATED, () => `\n\n${picture}\n\n${tablesOf(results)}\n\n`),
  );
  writeFileSync(packagePath('docs', 'performance.svg'), chartOf(results));
  writeResults(benchPath('results.json'), results);
}
