// Packs the values of some events into columns, for a batch function or an accumulator.
import { allocateValues, type Column, type ColumnType, type ScalarType, type Values } from '../../column.js';
import { Failure, type Slot, type Texts } from '../../expr/compile/slot.js';
import type { Site } from '../../expr/site.js';
import { copierFor } from './copy.js';
import { FailedEvent, numbersOf, type EventList } from './node.js';

/** Arrays that the gatherers of one call fill and the next call fills again. */
export class GatherBuffers {
  private readonly buffers = new Map<string, Values>();

  take(name: string, type: ScalarType, length: number): Values {
    if (type === 'string') return allocateValues(type, length);
    const key = `${name} ${type}`;
    let buffer = this.buffers.get(key) as Float64Array | undefined;
    if (!buffer || buffer.length < length) {
      this.buffers.set(key, (buffer = allocateValues(type, Math.ceil(length * 1.5)) as Float64Array));
    }
    return buffer.subarray(0, length);
  }
}

/** A value as it lies in its slots: all its numbers, and for an array of arrays the inner lengths. */
export interface GatherInput extends ColumnType {
  readonly values: Slot;
  readonly lengths?: Slot;
  /** Set if a value that changes on its way into `type` is an error. */
  readonly exactAt?: Site;
}

function offsetsOf(slot: Slot, events: Int32Array, offsets: Int32Array): Int32Array {
  const [starts, ends] = slot.bounds();
  offsets[0] = 0;
  for (let k = 0; k < events.length; k++) offsets[k + 1] = offsets[k] + ends[events[k]] - starts[events[k]];
  return offsets;
}

/** Gives the position in `events` at which a value did not fit, or -1. */
function copy(slot: Slot, events: Int32Array, texts: Texts, target: Values, exact = false): number {
  const copier = copierFor(slot.storage, target, exact);
  return slot.isList
    ? copier.lists(slot.view(), texts.all, target, events, ...slot.bounds())
    : copier.single(slot.view(), texts.all, target, events);
}

function gatherOne(
  input: GatherInput,
  index: number,
  events: Int32Array,
  texts: Texts,
  buffers: GatherBuffers,
): Column {
  const { type, depth, values: slot, lengths, exactAt } = input;
  const count = events.length;
  const integers = (name: string, length: number): Int32Array =>
    buffers.take(`${name} ${index}`, 'int32', length) as Int32Array;
  const offsets = depth > 0 ? offsetsOf(slot, events, integers('offsets', count + 1)) : undefined;
  const values = buffers.take(`values ${index}`, type, offsets ? offsets[count] : count);
  const misfit = copy(slot, events, texts, values, exactAt !== undefined);
  if (misfit >= 0) {
    const reason = `A value can't be kept exactly as ${type}, which is its type in the first file`;
    throw new FailedEvent(events[misfit], new Failure(reason, exactAt));
  }
  if (!lengths) return { values, offsets };

  offsetsOf(lengths, events, offsets!);
  const innerOffsets = integers('inner', offsets![count] + 1);
  innerOffsets[0] = 0;
  copy(lengths, events, texts, innerOffsets.subarray(1));
  for (let k = 1; k < innerOffsets.length; k++) innerOffsets[k] += innerOffsets[k - 1];
  return { values, offsets, innerOffsets };
}

export function gather(
  inputs: readonly GatherInput[],
  list: EventList,
  texts: Texts,
  buffers: GatherBuffers,
): Column[] {
  const events = numbersOf(list);
  return inputs.map((input, index) => gatherOne(input, index, events, texts, buffers));
}

/** Pairs the types of some packed values with their slots, which are in the order of `termsOf`. */
export function gatherInputs(types: readonly ColumnType[], slots: readonly Slot[]): GatherInput[] {
  let next = 0;
  return types.map(({ type, depth }) => ({
    type,
    depth,
    values: slots[next++],
    lengths: depth === 2 ? slots[next++] : undefined,
  }));
}
