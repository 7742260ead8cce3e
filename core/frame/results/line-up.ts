// Puts the values that some events have in a slot one after another, as doubles.
import type { Slot } from '../../expr/compile/slot.js';
import { heap } from '../../wasm/heap.js';
import { library } from '../../wasm/library.js';
import type { EventList } from '../plan/node.js';

/** Lists are lined up eight values at a time, so the target needs room for so many more. */
export const SPARE_VALUES = 8;

/** Where the values begin and end in the slot, if they lie one after another there. */
export function runOf(slot: Slot, { events, count }: EventList): readonly [number, number] | undefined {
  const { words } = heap();
  const [first, last] = [words[events / 4], words[events / 4 + count - 1]];
  if (last - first !== count - 1) return undefined;
  if (!slot.isList) return [first, last + 1];
  // Each list of a branch begins where the one before ends.
  return slot.ends === slot.starts + 4 ? [words[slot.starts / 4 + first], words[slot.ends / 4 + last]] : undefined;
}

/** For lists, it also notes at `owners` the position in `list` of each value's event. */
export function lineUp(slot: Slot, { events, count }: EventList, target: number, owners: number): void {
  const isSingle = slot.storage === 'float32';
  if (slot.isList) library().lineUpLists(slot.values, isSingle, slot.starts, slot.ends, events, count, target, owners);
  else library().lineUp(slot.values, isSingle, events, count, target);
}

/** Gives where the doubles are, which is in the slot itself if it holds doubles. */
export function lineUpRun({ values, storage }: Slot, [from, to]: readonly [number, number], target: number): number {
  if (storage === 'float64') return values + 8 * from;
  library().widen(values + 4 * from, to - from, target);
  return target;
}
