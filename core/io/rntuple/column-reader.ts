import { ARRAY_OF_TYPE, type NumberArray, type NumericType } from '../../column.js';
import type { ByteRange, ByteSource } from '../byte-source.js';
import { bytesOf, copyInto } from '../codecs/kernels/kernels.js';
import { addTime, ioTimes } from '../io-times.js';
import { lastAtOrBelow } from '../last-at-or-below.js';
import type { Scratch, Scratches } from '../scratch.js';
import { storedRange, useBlob } from './blobs.js';
import { type Cluster, type PageLocation, type Span, totalLength } from './cluster.js';
import { ensure, ensureSupported } from './complaints.js';
import type { StoredColumn } from './leaves.js';

type Elements = NumberArray | BigInt64Array | BigUint64Array;

interface Page extends PageLocation {
  readonly start: number;
}

/** One column in one cluster: `zeros` elements that are not stored, and then the pages. */
interface Layout {
  readonly cluster: Cluster;
  readonly representation: StoredColumn['representations'][number];
  readonly zeros: number;
  readonly pages: readonly Page[];
  readonly elements: number;
}

const MOST_ELEMENTS = 2 ** 28;

export function checkBatchSize(elements: number): void {
  ensureSupported(elements <= MOST_ELEMENTS, 'one batch of entries holds more than 2^28 values');
}

function arrayIn(scratch: Scratch, type: NumericType, length: number): Elements {
  const Type = ARRAY_OF_TYPE[type];
  const { buffer, byteOffset } = scratch.bytes(length * Type.BYTES_PER_ELEMENT);
  return new Type(buffer as ArrayBuffer, byteOffset, length);
}

/** Reads runs of elements of one column, and keeps its last page. A result lasts until the next read. */
export class ColumnReader {
  private layout: Layout | undefined;
  private decoded: { page: Page; elements: Elements } | undefined;
  private readonly pageBuffer: Scratch;
  private readonly joinBuffer: Scratch;

  constructor(
    private readonly source: ByteSource,
    private readonly column: StoredColumn,
    scratches: Scratches,
  ) {
    [this.pageBuffer, this.joinBuffer] = [scratches.create(), scratches.create()];
  }

  async read(spans: readonly Span[]): Promise<Elements> {
    const total = totalLength(spans);
    for (const { cluster, stop } of spans) {
      ensure(stop <= this.layoutIn(cluster).elements, 'a collection has more elements than are stored');
    }
    checkBatchSize(total);
    const joined = arrayIn(this.joinBuffer, this.column.type, total);
    // Both arrays hold numbers, or both hold bigints.
    const target = joined as NumberArray;
    let filled = 0;
    for (const { cluster, start, stop } of spans) {
      const layout = this.layoutIn(cluster);
      const zeros = Math.max(0, Math.min(stop, layout.zeros) - start);
      if (zeros > 0) bytesOf(joined.subarray(filled, filled + zeros)).fill(0);
      filled += zeros;
      for (let next = start + zeros; next < stop;) {
        const page = layout.pages[lastAtOrBelow(next, layout.pages.length, (i) => layout.pages[i].start)];
        const elements = this.decoded?.page === page ? this.decoded.elements : await this.decode(page, layout);
        const part = elements.subarray(next - page.start, stop - page.start);
        if (part.length === total && layout.representation.encoding.type === this.column.type) return part;
        target.set(part as NumberArray, filled);
        filled += part.length;
        next += part.length;
      }
    }
    return joined;
  }

  /** Where the given entries of a cluster lie in the file. Inside a collection this is an estimate. */
  rangesOf({ cluster, start, stop }: Span): ByteRange[] {
    const { pages, elements } = this.findLayout(cluster);
    const [from, to] = [(start * elements) / cluster.entries, (stop * elements) / cluster.entries];
    const current = this.layout?.cluster === cluster ? this.decoded?.page.start : undefined;
    return pages
      .filter((page) => page.start < to && page.start + page.elements > from && page.start !== current)
      .map(storedRange);
  }

  private layoutIn(cluster: Cluster): Layout {
    if (this.layout?.cluster !== cluster) [this.layout, this.decoded] = [this.findLayout(cluster), undefined];
    return this.layout;
  }

  private findLayout(cluster: Cluster): Layout {
    const { representations, perEntry } = this.column;
    const present = representations.flatMap((representation) => {
      const locations = cluster.pagesOf(representation.record.id);
      return locations ? [{ representation, locations }] : [];
    });
    ensure(present.length <= 1, 'a cluster stores it in two ways');
    const { representation, locations } = present.at(0) ?? { representation: representations[0], locations: [] };
    const stored = locations.reduce((sum, { elements }) => sum + elements, 0);
    let zeros = 0;
    if (perEntry !== undefined) {
      zeros = cluster.entries * perEntry - stored;
      const firstStored = Math.max(...representations.map(({ record }) => record.firstElement));
      const mostZeros = Math.max(0, firstStored - cluster.firstEntry * perEntry);
      ensure(zeros >= 0 && zeros <= mostZeros, `a cluster of ${cluster.entries} entries stores ${stored} values`);
    }
    let next = zeros;
    const pages = locations
      .filter(({ elements }) => elements > 0)
      .map((location) => ({ ...location, start: (next += location.elements) - location.elements }));
    return { cluster, representation, zeros, pages, elements: next };
  }

  private async decode(page: Page, { representation: { record, encoding } }: Layout): Promise<Elements> {
    this.decoded = undefined;
    const size = Math.ceil((page.elements * record.bits) / 8);
    ensureSupported(page.elements <= MOST_ELEMENTS, 'a page claims more than 2^28 values');
    const elements = await useBlob(this.source, { ...page, size }, (bytes) => {
      const began = performance.now();
      const target = arrayIn(this.pageBuffer, encoding.type, page.elements);
      if (encoding.unpack) encoding.unpack(bytes, bytesOf(target), page.elements);
      else copyInto(target, bytes);
      addTime(ioTimes.decoding, began, target.byteLength);
      return target;
    });
    this.decoded = { page, elements };
    return elements;
  }
}
