import type { Task, TaskOutcome } from '../core/run/job.js';
import { showStatus } from './terminal.js';

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const LINE_MS = 10_000;

function compactCount(count: number): string {
  const [unit, suffix] = count >= 1e9 ? [1e9, ' G'] : count >= 1e6 ? [1e6, ' M'] : count >= 1e4 ? [1e3, ' k'] : [1, ''];
  return unit === 1 ? String(Math.round(count)) : `${(count / unit).toPrecision(3)}${suffix}`;
}

export function duration(seconds: number): string {
  if (seconds < 90) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A bar with the rate and the time left. */
export class ProgressBar {
  private readonly began = performance.now();
  private readonly totalBytes: number;
  private drawn = this.began;
  private bytes = 0;
  private events = 0;

  constructor(tasks: readonly Task[]) {
    this.totalBytes = tasks.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  advance({ bytes }: Task, outcome: TaskOutcome): void {
    this.bytes += bytes;
    this.events += 'entriesRead' in outcome ? outcome.entriesRead : 0;
    const now = performance.now();
    if (now - this.drawn < REDRAW_MS || this.bytes === 0) return;
    this.drawn = now;
    const [done, seconds] = [Math.min(this.bytes / this.totalBytes, 1), (now - this.began) / 1000];
    const bar = '#'.repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    const figures = [
      `${Math.floor(done * 100)}%`,
      `${compactCount(this.events)} events`,
      `${compactCount(this.events / seconds)}/s`,
      `${duration(seconds / done - seconds)} left`,
    ];
    showStatus(`[${bar}] ${figures.join('  ')}`);
  }
}

/** Shows how a batch run's jobs stand: in place on a terminal, and else as a line now and then. */
export function jobProgress(inPlace: boolean): (line: string) => void {
  let [shown, shownAt] = ['', -Infinity];
  return (line) => {
    if (inPlace) return showStatus(line);
    if (line === shown || performance.now() - shownAt < LINE_MS) return;
    [shown, shownAt] = [line, performance.now()];
    console.error(line);
  };
}
