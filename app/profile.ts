import { textTable } from '../core/text-table.js';

const MOST_LINES = 25;

/** Where a run's time went, added over its threads. */
export class Profile {
  private readonly seconds = new Map<string, number>();

  add(parts: Iterable<readonly [string, number]>): void {
    for (const [label, seconds] of parts) this.seconds.set(label, (this.seconds.get(label) ?? 0) + seconds);
  }

  toString(): string {
    const sorted = [...this.seconds].sort((a, b) => b[1] - a[1]);
    const sum = (parts: readonly [string, number][]): number =>
      parts.reduce((total, [, seconds]) => total + seconds, 0);
    const rest = sorted.slice(MOST_LINES);
    const shown = [
      ...sorted.slice(0, MOST_LINES),
      ...(rest.length > 0 ? [[`${rest.length} others`, sum(rest)] as const] : []),
    ];
    const rows = shown.map(([label, seconds]) => [
      label,
      seconds.toFixed(3),
      `${((100 * seconds) / sum(sorted)).toFixed(1)}%`,
    ]);
    return textTable([['Time, over all threads', 'Seconds', 'Share'], ...rows]);
  }
}
