import type { Column } from '../../../column.js';
import { heap } from '../../../wasm/heap.js';
import { Damage, locateDamage } from '../../damage.js';
import { addTime, ioTimes } from '../../io-times.js';
import type { Scratch, Scratches } from '../../scratch.js';
import type { Counted } from './basket.js';
import { BatchBuilder } from './batch-builder.js';
import type { BranchBaskets } from './branch-baskets.js';
import { EntryWalker } from './entry-walker.js';
import { FlatDecoder, flatFormat } from './flat-decoder.js';
import type { ColumnPlan } from './plan-columns.js';
import type { Basket } from './records.js';
import { typeOf } from './shape.js';
import { VectorDecoder, vectorFormat } from './vector-decoder.js';

interface Range<T> {
  readonly start: number;
  readonly stop: number;
  readonly contents: T;
}

interface ReaderParts {
  readonly location: string;
  readonly plan: ColumnPlan;
  readonly baskets: BranchBaskets;
  readonly counter?: ColumnReader;
  readonly scratches: Scratches;
}

interface Decoder {
  /** `counted` gives the entries' offsets for a basket of varying arrays that has no table. */
  decode(basket: Basket, counted?: Int32Array): Column;
}

function decoderFor({ shape, field }: ColumnPlan, scratches: Scratches): Decoder {
  const flat = flatFormat(shape);
  if (flat) return new FlatDecoder(flat, field.arrays, scratches);
  const vector = vectorFormat(shape);
  return vector ? new VectorDecoder(vector, scratches.create()) : new EntryWalker(shape, field);
}

/** Turns the counts that follow a zero into their running sums. False if one is negative, or the sum overflows. */
function accumulate(offsets: Int32Array): boolean {
  let total = 0;
  let signs = 0;
  for (let index = 1; index < offsets.length; index++) {
    const count = offsets[index];
    offsets[index] = total = (total + count) | 0;
    signs |= count | total;
  }
  return signs >= 0;
}

/** Reads one column batch by batch, and keeps one decoded basket. A call must end before the next begins. */
export class ColumnReader {
  private readonly decoder: Decoder;
  private readonly builder: BatchBuilder;
  private readonly basketScratch: Scratch;
  private readonly sumScratch: Scratch;
  private basket?: Range<Column>;
  private batch?: Range<Column>;
  private sums?: Range<Int32Array>;
  /** Until a basket shows that its table can't be told from the counter. */
  private triesCounter = true;

  constructor(private readonly parts: ReaderParts) {
    const { scratches } = parts;
    const { field } = parts.plan;
    [this.basketScratch, this.sumScratch] = [scratches.create(), scratches.create()];
    this.decoder = decoderFor(parts.plan, scratches);
    this.builder = new BatchBuilder(typeOf(field), field.arrays.length, scratches);
  }

  async read(start: number, stop: number): Promise<Column> {
    if (this.batch?.start === start && this.batch.stop === stop) return this.batch.contents;
    this.batch = undefined;
    const { builder } = this;
    builder.begin(start, stop, await this.parts.counter?.offsetsFor(start, stop));
    await this.eachBasket(start, stop, (column, from, to) => builder.append(column, from, to));
    this.batch = { start, stop, contents: builder.finish() };
    return this.batch.contents;
  }

  /** The offsets of the arrays that this column counts, which are summed once for them all. */
  private async offsetsFor(start: number, stop: number): Promise<Int32Array> {
    if (this.sums?.start === start && this.sums.stop === stop) return this.sums.contents;
    this.sums = undefined;
    const offsets = this.sumScratch.int32s(stop - start + 1).fill(0, 0, 1);
    let filled = 1;
    await this.eachBasket(start, stop, ({ values }, from, to) => {
      const counts = (values as Int32Array | BigInt64Array).subarray(from, to);
      const narrow = (count: bigint): number => (count < 0n || count >= 2n ** 31n ? -1 : Number(count));
      offsets.set(
        counts.BYTES_PER_ELEMENT === 8 ? Array.from(counts as BigInt64Array, narrow) : (counts as Int32Array),
        filled,
      );
      filled += to - from;
    });
    if (!accumulate(offsets)) throw this.locate(new Damage('it counts an array, and is negative or too large'), start);
    this.sums = { start, stop, contents: offsets };
    return offsets;
  }

  /** Calls `use` with each decoded basket that has entries of the range, and with their place in that basket. */
  private async eachBasket(
    start: number,
    stop: number,
    use: (column: Column, from: number, to: number) => void,
  ): Promise<void> {
    let entry = start;
    try {
      while (entry < stop) {
        let { basket } = this;
        if (!basket || entry < basket.start || entry >= basket.stop) basket = await this.decode(entry, start, stop);
        const end = Math.min(stop, basket.stop);
        use(basket.contents, entry - basket.start, end - basket.start);
        entry = end;
      }
    } catch (error) {
      throw this.locate(error, entry);
    }
  }

  private async decode(entry: number, start: number, stop: number): Promise<Range<Column>> {
    const { decoder } = this;
    const { baskets, counter, plan } = this.parts;
    const index = baskets.indexOf(entry);
    const [first, end] = [baskets.edges[index], baskets.edges[index + 1]];
    this.basket = undefined;
    const isAlone = plan.field.path.length === 0;
    const basket = await (isAlone
      ? baskets.load(index, this.basketScratch, this.countedIn(first, end))
      : baskets.loadShared(index, start, stop));
    const counted = counter && !basket.table ? await counter.offsetsFor(first, end) : undefined;
    const began = performance.now();
    this.basket = { start: first, stop: end, contents: decoder.decode(basket, counted) };
    addTime(ioTimes.decoding, began, basket.data.length);
    return this.basket;
  }

  /** Only where the batch has the whole basket, so that the counter is not read for it again. */
  private countedIn(first: number, end: number): Counted | undefined {
    const { decoder, builder } = this;
    const offsets = builder.countedOffsets(first, end);
    const isUseful = this.triesCounter && offsets && heap().holds(offsets) && decoder instanceof FlatDecoder;
    return isUseful ? { offsets, unit: decoder.elementBytes, giveUp: () => (this.triesCounter = false) } : undefined;
  }

  private locate(error: unknown, entry: number): unknown {
    return locateDamage(error, this.parts.location, `The basket of "${this.parts.plan.name}" with entry ${entry}`);
  }
}
