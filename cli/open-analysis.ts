// How a command that takes `CONFIG [key=value ...]` begins.
import { HOST } from '../api/host.js';
import { loadAnalysis } from '../app/load-analysis.js';
import { exitOnSignals, terminalLogger } from '../app/terminal.js';
import type { Analysis } from '../core/analysis/analysis.js';
import { Config } from '../core/config/config.js';
import type { RunLogger } from '../core/logger.js';

export async function openAnalysis(path: string, overrides: readonly string[]): Promise<[Analysis, RunLogger]> {
  exitOnSignals();
  const logger = terminalLogger();
  return [await loadAnalysis(Config.load(path, overrides), HOST, logger), logger];
}
