/** The first and the last, both included. */
export type Range = readonly [first: number, last: number];
export type RunBlocks = readonly [run: number, first: number, last: number];

/** Luminosity blocks by run. */
export class BlockSet {
  /** The first and last block of each range in turn: ascending, and with gaps between the ranges. */
  private readonly bounds = new Map<number, number[]>();
  // Neighbouring events are nearly always of one run.
  private latestRun = NaN;
  private latestBounds: readonly number[] = [];

  /** The ranges may overlap, and come in any order. */
  constructor(ranges: readonly RunBlocks[]) {
    for (const [run, first, last] of ranges.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])) {
      const bounds = this.bounds.get(run);
      if (!bounds) this.bounds.set(run, [first, last]);
      else if (first > bounds[bounds.length - 1] + 1) bounds.push(first, last);
      else bounds[bounds.length - 1] = Math.max(last, bounds[bounds.length - 1]);
    }
  }

  has(run: number, block: number): boolean {
    if (run !== this.latestRun) {
      this.latestRun = run;
      this.latestBounds = this.bounds.get(run) ?? [];
    }
    const bounds = this.latestBounds;
    let low = 0;
    for (let high = bounds.length >> 1; low < high;) {
      const middle = (low + high) >> 1;
      if (bounds[2 * middle + 1] < block) low = middle + 1;
      else high = middle;
    }
    return 2 * low < bounds.length && bounds[2 * low] <= block;
  }

  ranges(): RunBlocks[] {
    return [...this.bounds].flatMap(([run, bounds]) => pairsOf(bounds).map((range) => [run, ...range] as const));
  }

  /** As a certification file, with a run on each line. */
  toString(): string {
    const lines = [...this.bounds].map(([run, bounds]) => `\n  "${run}": ${JSON.stringify(pairsOf(bounds))}`);
    return `{${lines.join(',')}\n}\n`;
  }
}

function pairsOf(bounds: readonly number[]): Range[] {
  return Array.from({ length: bounds.length / 2 }, (_, i) => [bounds[2 * i], bounds[2 * i + 1]]);
}
