const BUCKETS_PER_EDGE = 4;

/** Finds how many edges are at or below a value: a table of equally wide buckets, and then a short binary search. */
interface BinSearch {
  /** A value's bucket is `(value - lowest) * scale`, rounded and kept within the table. NaN is in the first. */
  readonly lowest: number;
  readonly scale: number;
  /** For each bucket, the number of edges in those before it. */
  readonly buckets: Int32Array;
  readonly firstStep: number;
  /** Counted from 1, and padded with NaN as far as the search can look. */
  readonly paddedEdges: Float64Array;
}

export function binSearchOf(edges: Float64Array): BinSearch {
  // LightGBM cuts at 1e300 to tell missing values from all others.
  const ordinary = edges.filter((edge) => Math.abs(edge) < 1e30);
  const buckets = new Int32Array(BUCKETS_PER_EDGE * edges.length);
  const width = (ordinary[ordinary.length - 1] - ordinary[0]) / (buckets.length - 4);
  const [lowest, scale] = width > 1e-300 ? [ordinary[0] - width, 1 / width] : [0, 1];
  for (const edge of edges) {
    const position = Math.min(Math.max((edge - lowest) * scale, 0), buckets.length - 1);
    // Rounds as the kernel does, which takes a half to the even side.
    buckets[position + 2 ** 52 - 2 ** 52]++;
  }

  let fullest = 0;
  let before = 0;
  buckets.forEach((count, bucket) => {
    buckets[bucket] = before;
    before += count;
    fullest = Math.max(fullest, count);
  });
  const firstStep = 2 ** (31 - Math.clz32(fullest));
  const paddedEdges = new Float64Array(edges.length + 2 * firstStep).fill(NaN);
  paddedEdges.set(edges, 1);
  return { lowest, scale, buckets, firstStep, paddedEdges };
}
