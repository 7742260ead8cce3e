const FEWEST_BINS = 5;
const MOST_CELLS = 16_384;

/** An even grid over uneven bins, so fine that no cell has two edges. One comparison then finds a value's bin. */
export interface Guide {
  readonly start: number;
  readonly cellsPerUnit: number;
  /** For each cell, the number of inner edges in the cells before it. */
  readonly firstBins: Uint16Array;
}

/** None if a search does as well, or if the grid would be too large. */
export function guideOf(edges: readonly number[]): Guide | undefined {
  const inner = edges.slice(1, -1);
  if (inner.length + 1 < FEWEST_BINS) return undefined;
  const start = inner[0];
  const narrowest = inner.slice(1).reduce((least, edge, i) => Math.min(least, edge - inner[i]), Infinity);
  const cellsPerUnit = 1.01 / narrowest;
  // The generated code rounds in just this way, so a value on an edge falls into that edge's cell.
  const cells = inner.map((edge) => Math.floor((edge - start) * cellsPerUnit));
  const last = cells[cells.length - 1];
  if (!(last < MOST_CELLS) || cells.some((cell, i) => cell === cells[i - 1])) return undefined;
  const firstBins = new Uint16Array(last + 1);
  for (let i = 1; i < cells.length; i++) firstBins.fill(i, cells[i - 1] + 1, cells[i] + 1);
  return { start, cellsPerUnit, firstBins };
}
