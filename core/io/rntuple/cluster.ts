import type { ByteRange } from '../byte-source.js';
import { ensureSupported } from './complaints.js';
import type { Cursor } from './cursor.js';

export interface PageLocation extends ByteRange {
  readonly elements: number;
  readonly hasChecksum: boolean;
}

const LARGE_LOCATOR = 1;

export function readLocator(cursor: Cursor): ByteRange {
  const head = cursor.int32();
  if (head >= 0) return { length: head, offset: cursor.int64() };
  ensureSupported(-head >>> 24 === LARGE_LOCATOR, 'its data are kept in an object store, not in the file');
  return { length: cursor.int64(), offset: cursor.int64() };
}

function readPageLocation(cursor: Cursor): PageLocation {
  const signedElements = cursor.int32();
  return { elements: Math.abs(signedElements), hasChecksum: signedElements < 0, ...readLocator(cursor) };
}

/** A range of entries. Page locations are parsed on demand, since few of a file's columns are ever read. */
export class Cluster {
  private columnFrames: Cursor[] | undefined;

  constructor(
    readonly firstEntry: number,
    readonly entries: number,
    private readonly locations: Cursor,
  ) {}

  /** Undefined where the column is suppressed, or was added after this cluster was written. */
  pagesOf(columnId: number): PageLocation[] | undefined {
    this.columnFrames ??= this.locations.copy().items((list) => list.listFrame());
    const frame = this.columnFrames.at(columnId)?.copy();
    if (!frame) return undefined;
    const pages = frame.items(readPageLocation);
    return frame.int64() < 0 ? undefined : pages;
  }
}

/** As many as one of ROOT's pages holds of a number of four bytes. */
const ENTRIES_PER_PART = 2 ** 18;
const MOST_PARTS = 64;

/** Where the parts of a cluster end. A cluster can hold millions of entries, which threads should be able to share. */
export function edgesOf({ firstEntry, entries }: Cluster): number[] {
  const size = ENTRIES_PER_PART * Math.ceil(entries / (ENTRIES_PER_PART * MOST_PARTS));
  const parts = Math.max(1, Math.round(entries / size));
  return Array.from({ length: parts }, (_, i) => firstEntry + (i + 1 < parts ? (i + 1) * size : entries));
}

/** The elements from `start` up to `stop` of one column, counted from the beginning of a cluster. */
export interface Span {
  readonly cluster: Cluster;
  readonly start: number;
  readonly stop: number;
}

export function totalLength(spans: readonly Span[]): number {
  return spans.reduce((sum, { start, stop }) => sum + stop - start, 0);
}
