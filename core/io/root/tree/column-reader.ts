import type { Column, NumberArray } from '../../../column.js';
import { Damage, locateDamage } from '../../damage.js';
import { addTime, ioTimes } from '../../io-times.js';
import { BatchBuilder } from './batch-builder.js';
import type { BranchBaskets } from './branch-baskets.js';
import { EntryWalker } from './entry-walker.js';
import { FlatDecoder, flatFormat } from './flat-decoder.js';
import type { ColumnPlan } from './plan-columns.js';
import { Scratch } from './scratch.js';
import { typeOf } from './shape.js';

const MOST_VALUES = 2 ** 31 - 1;

function sumCounts(counts: NumberArray): Int32Array {
  const offsets = new Int32Array(counts.length + 1);
  let total = 0;
  for (let entry = 0; entry < counts.length; entry++) {
    const count = counts[entry];
    total += count;
    if (count < 0 || total > MOST_VALUES) throw new Damage(`its counter has the value ${count}`);
    offsets[entry + 1] = total;
  }
  return offsets;
}

export interface ReaderParts {
  readonly location: string;
  readonly plan: ColumnPlan;
  readonly baskets: BranchBaskets;
  readonly counter?: ColumnReader;
  /** Whether other columns read this one for their lengths. */
  readonly isCounter: boolean;
}

/** Reads one column batch by batch, and keeps one decoded basket. */
export class ColumnReader {
  private readonly decoder: FlatDecoder | EntryWalker;
  private readonly builder: BatchBuilder;
  private readonly basketScratch = new Scratch();
  private decoded?: { readonly first: number; readonly end: number; readonly column: Column };
  private latest?: { readonly start: number; readonly stop: number; readonly column: Promise<Column> };
  private summed?: { readonly counts: Column; readonly offsets: Int32Array };
  private unfinishedReads = 0;

  constructor(private readonly parts: ReaderParts) {
    const { shape, field } = parts.plan;
    const format = flatFormat(shape);
    this.decoder = format ? new FlatDecoder(format, field.arrays) : new EntryWalker(shape, field);
    this.builder = new BatchBuilder(typeOf(field), field.arrays.length);
  }

  read(start: number, stop: number): Promise<Column> {
    const { latest } = this;
    if (latest?.start === start && latest.stop === stop) return latest.column;
    const assemble = (): Promise<Column> => this.assemble(start, stop);
    // Reads share this reader's buffers, so each waits for the one before.
    const column = this.unfinishedReads++ > 0 && latest ? latest.column.then(assemble, assemble) : assemble();
    this.latest = { start, stop, column };
    return column;
  }

  /** The offsets of the arrays that this column counts. They are computed once for them all, and never overwritten. */
  private async offsetsFor(start: number, stop: number): Promise<Int32Array> {
    const counts = await this.read(start, stop);
    if (this.summed?.counts !== counts) {
      const { values } = counts;
      const numbers = typeof values[0] === 'bigint' ? Float64Array.from(values as BigInt64Array, Number) : values;
      this.summed = { counts, offsets: sumCounts(numbers as NumberArray) };
    }
    return this.summed.offsets;
  }

  private async assemble(start: number, stop: number): Promise<Column> {
    const { location, plan, counter, isCounter } = this.parts;
    let entry = start;
    try {
      this.builder.begin(start, stop, counter && (await counter.offsetsFor(start, stop)));
      while (entry < stop) {
        let { decoded } = this;
        if (!decoded || entry < decoded.first || entry >= decoded.end) decoded = await this.decode(entry, start, stop);
        const end = Math.min(stop, decoded.end);
        this.builder.append(decoded.column, entry - decoded.first, end - decoded.first);
        entry = end;
      }
      const column = this.builder.finish();
      // A counter is also read on behalf of its arrays, which must not overwrite what a caller still holds.
      return isCounter ? { values: column.values.slice() } : column;
    } catch (error) {
      throw locateDamage(error, location, `The basket of "${plan.name}" with entry ${entry}`);
    } finally {
      this.unfinishedReads--;
    }
  }

  private async decode(entry: number, start: number, stop: number): Promise<NonNullable<ColumnReader['decoded']>> {
    const { decoder } = this;
    const { baskets, counter, plan } = this.parts;
    const index = baskets.indexOf(entry);
    const first = baskets.edges[index];
    const end = baskets.edges[index + 1];
    this.decoded = undefined;
    const isAlone = decoder instanceof FlatDecoder || plan.field.path.length === 0;
    const basket = await (isAlone ? baskets.load(index, this.basketScratch) : baskets.loadShared(index, start, stop));
    const counted = counter && !basket.table ? await counter.offsetsFor(first, end) : undefined;
    const began = performance.now();
    this.decoded = { first, end, column: decoder.decode(basket, counted) };
    addTime(ioTimes.decoding, began, basket.data.length);
    return this.decoded;
  }
}
