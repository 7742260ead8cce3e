import { isAbsolute, relative } from 'node:path';
import { isRemote, withoutCredentials } from '../core/io/sources/location.js';
import { RunLogger } from '../core/logger.js';

let statusLine = '';

/** A line on standard error that the next one replaces. */
export function showStatus(line: string): void {
  if (line === '' && statusLine === '') return;
  statusLine = line;
  process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
}

/** Prints to standard error, above the status line. */
export function terminalLogger(): RunLogger {
  return new RunLogger((line) => {
    const status = statusLine;
    showStatus('');
    console.error(line);
    showStatus(status);
  });
}

export function shownPath(path: string): string {
  if (isRemote(path)) return withoutCredentials(path);
  const near = relative('.', path);
  return near.startsWith('..') || isAbsolute(near) ? path : near;
}

/** Ends the process in a way that lets unfinished outputs be cleared away. */
export function exitOnSignals(): void {
  for (const [signal, number] of Object.entries({ SIGHUP: 1, SIGINT: 2, SIGTERM: 15 })) {
    process.on(signal, () => {
      showStatus('');
      console.error('Interrupted. Earlier outputs are as they were.');
      process.exit(128 + number);
    });
  }
}
