import { lastAtOrBelow } from '../last-at-or-below.js';
import type { Scratch } from '../scratch.js';
import { type Cluster, type Span, totalLength } from './cluster.js';
import { checkBatchSize, type ColumnReader } from './column-reader.js';
import { ensure } from './complaints.js';
import { SWITCH_TAGS } from './unpack.js';

/** What one level of nesting makes of some outer elements: where each one's items begin, and which items those are. */
export interface Nesting {
  readonly offsets: Int32Array;
  readonly spans: readonly Span[];
}

export function entrySpans(clusters: readonly Cluster[], start: number, stop: number): Span[] {
  const spans: Span[] = [];
  let index = lastAtOrBelow(start, clusters.length, (i) => clusters[i].firstEntry);
  for (let next = start; next < stop; index++) {
    const cluster = clusters[index];
    const end = Math.min(stop, cluster.firstEntry + cluster.entries);
    spans.push({ cluster, start: next - cluster.firstEntry, stop: end - cluster.firstEntry });
    next = end;
  }
  return spans;
}

function allocateOffsets(outer: readonly Span[], scratch: Scratch): Int32Array {
  const count = totalLength(outer);
  checkBatchSize(count);
  return scratch.int32s(count + 1).fill(0, 0, 1);
}

export function nestArrays(outer: readonly Span[], size: number, scratch: Scratch): Nesting {
  checkBatchSize(totalLength(outer) * size);
  const offsets = allocateOffsets(outer, scratch);
  for (let i = 1; i < offsets.length; i++) offsets[i] = i * size;
  const spans = outer.map(({ cluster, start, stop }) => ({ cluster, start: start * size, stop: stop * size }));
  return { offsets, spans };
}

/** Copies ends that count from the cluster's beginning to ends that count from the batch's. */
function rebase(ends: Int32Array, first: number, offsets: Int32Array, filled: number): void {
  const shift = offsets[filled] - first;
  let signs = first;
  for (let i = 0, previous = first; i < ends.length; i++) {
    const end = ends[i];
    signs |= end | (end - previous);
    offsets[filled + 1 + i] = end + shift;
    previous = end;
  }
  ensure(signs >= 0, 'a collection has a negative length');
  checkBatchSize(ends[ends.length - 1] + shift);
}

export async function nestCollections(outer: readonly Span[], index: ColumnReader, scratch: Scratch): Promise<Nesting> {
  const offsets = allocateOffsets(outer, scratch);
  const spans: Span[] = [];
  let filled = 0;
  for (const { cluster, start, stop } of outer) {
    if (start === stop) continue;
    const before = Math.min(start, 1);
    const ends = (await index.read([{ cluster, start: start - before, stop }])) as Int32Array;
    const first = before ? ends[0] : 0;
    rebase(ends.subarray(before), first, offsets, filled);
    spans.push({ cluster, start: first, stop: ends[ends.length - 1] });
    filled += stop - start;
  }
  return { offsets, spans };
}

/** One alternative of a variant is an array of one item where the variant holds it, and empty elsewhere. */
export async function nestAlternative(
  outer: readonly Span[],
  switches: ColumnReader,
  tag: number,
  scratch: Scratch,
): Promise<Nesting> {
  const offsets = allocateOffsets(outer, scratch);
  const spans: { cluster: Cluster; start: number; stop: number }[] = [];
  let filled = 0;
  for (const span of outer) {
    for (const state of (await switches.read([span])) as Float64Array) {
      const holds = state % SWITCH_TAGS === tag;
      offsets[filled + 1] = offsets[filled++] + Number(holds);
      if (!holds) continue;
      const [item, last] = [Math.floor(state / SWITCH_TAGS), spans.at(-1)];
      if (last?.cluster === span.cluster && last.stop === item) last.stop++;
      else spans.push({ cluster: span.cluster, start: item, stop: item + 1 });
    }
  }
  return { offsets, spans };
}
