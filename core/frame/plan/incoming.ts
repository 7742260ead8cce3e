// Puts the columns that come from outside the kernels, from a file or a batch function, into slots.
import type { Values } from '../../column.js';
import type { Slot, Texts } from '../../expr/compile/slot.js';

/** The values as a slot keeps them. */
export function asStored(values: Values, slot: Slot, texts: Texts): ArrayLike<number> {
  if (slot.storage !== 'string') return values as Float64Array;
  return Int32Array.from(values as string[], (text) => texts.numberOf(text));
}

/** Adds the first `length` values to the end of a slot, and gives where they begin. */
export function append(slot: Slot, values: ArrayLike<number>, length = values.length): number {
  const start = slot.size;
  slot.reserve(start + length);
  (slot.view() as Float64Array).set(
    values.length === length ? values : (values as Float64Array).slice(0, length),
    start,
  );
  slot.size += length;
  return start;
}
