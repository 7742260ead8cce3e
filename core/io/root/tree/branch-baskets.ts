import type { ByteRange } from '../../byte-source.js';
import { releaseNativeMemory } from '../../codecs/native-memory.js';
import { Damage } from '../../damage.js';
import { addTime, ioTimes } from '../../io-times.js';
import { lastAtOrBelow } from '../../last-at-or-below.js';
import { Scratch } from '../../scratch.js';
import type { RootFile } from '../root-file.js';
import { parseBasket, type Counted } from './basket.js';
import type { Basket, BasketList, BranchRecord } from './records.js';

interface BasketRange extends ByteRange {
  readonly firstEntry: number;
}

/** Buffers for compressed records, shared by all branches. */
const spareBuffers: Scratch[] = [];

/** The first entry of each basket, and then the number of entries. */
export function basketEdges(baskets: BasketList, entries: number): number[] {
  const edges = Array.from({ length: baskets.written }, (_, index) => baskets.firstEntry(index));
  // ROOT's list also has the first entry of the basket after those written, which may be inside the tree.
  const firstUnwritten = baskets.written === 0 ? 0 : baskets.firstEntry(baskets.written);
  if (firstUnwritten < entries && firstUnwritten > (edges.at(-1) ?? -1)) edges.push(firstUnwritten);
  edges.push(entries);
  return edges;
}

/** Finds and fetches the baskets of one branch. */
export class BranchBaskets {
  readonly edges: readonly number[];
  private readonly list: BasketList;
  private readonly shared = new Map<number, Promise<Basket>>();

  constructor(
    private readonly file: RootFile,
    branch: BranchRecord,
  ) {
    this.list = branch.baskets();
    this.edges = basketEdges(this.list, branch.entries);
    if (!this.edges.every((edge, index) => (index === 0 ? edge === 0 : edge >= this.edges[index - 1]))) {
      throw new Damage('its baskets are not in the order of their entries');
    }
  }

  indexOf(entry: number): number {
    return lastAtOrBelow(entry, this.edges.length - 1, (index) => this.edges[index]);
  }

  rangesFor(start: number, stop: number): BasketRange[] {
    const ranges: BasketRange[] = [];
    for (let index = this.indexOf(start); this.edges[index] < stop; index++) {
      const range = this.rangeOf(index);
      if (range && this.file.holds(range)) ranges.push({ ...range, firstEntry: this.edges[index] });
    }
    return ranges;
  }

  /** With `scratch`, the basket's data begins that buffer, and may be changed. */
  async load(index: number, scratch?: Scratch, counted?: Counted): Promise<Basket> {
    const range = this.rangeOf(index);
    const basket = range ? await this.fetch(range, scratch, counted) : this.embedded(index, scratch);
    const entries = this.edges[index + 1] - this.edges[index];
    if (basket.entries !== entries) throw new Damage(`it has ${basket.entries} entries, and the tree says ${entries}`);
    return basket;
  }

  /** For a branch that holds several columns: keeps the baskets of the entries from `start` to `stop` for them all. */
  loadShared(index: number, start: number, stop: number): Promise<Basket> {
    for (const kept of this.shared.keys()) {
      if (this.edges[kept + 1] <= start || this.edges[kept] >= stop) this.shared.delete(kept);
    }
    const basket = this.shared.get(index) ?? this.load(index);
    this.shared.set(index, basket);
    return basket;
  }

  private rangeOf(index: number): ByteRange | undefined {
    const { list } = this;
    const offset = index < list.written ? list.position(index) : 0;
    return offset === 0 ? undefined : { offset, length: list.storedBytes(index) };
  }

  private async fetch(range: ByteRange, scratch?: Scratch, counted?: Counted): Promise<Basket> {
    this.file.checkRange(range);
    const buffer = spareBuffers.pop() ?? new Scratch(true);
    let basket: Basket;
    try {
      const began = performance.now();
      const record = await this.file.source.read(range.offset, range.length, buffer.bytes(range.length));
      addTime(ioTimes.reading, began, range.length);
      basket = parseBasket(record, range.offset, scratch && ((size) => scratch.bytes(size)), counted);
    } finally {
      spareBuffers.push(buffer);
    }
    await releaseNativeMemory();
    return basket;
  }

  private embedded(index: number, scratch?: Scratch): Basket {
    const basket = this.list.embedded(index);
    if (!basket) throw new Damage('it is neither in the file nor in the tree');
    if (!scratch) return basket;
    const data = scratch.bytes(basket.data.length);
    data.set(basket.data);
    return { ...basket, data };
  }
}
