// Lines up the weights of some events, and the values that they have for a histogram of any axes.
import type { Slot } from '../../expr/compile/slot.js';
import type { Fills } from '../../hist/held-sums.js';
import { heap, type Block } from '../../wasm/heap.js';
import { library } from '../../wasm/library.js';
import type { EventList, Stored } from '../plan/node.js';
import { countingUpTo } from '../plan/workspace.js';
import type { FillTarget } from './fill-target.js';

/** Lists are lined up eight values at a time. */
const SPARE_VALUES = 8;

/** They are used at once, so a thread needs one of each. */
let lineUps: Block | undefined;
let columns: Block | undefined;

export const PACKED_BYTES = 16;

/** Writes each event's weights in a row, each with its square. A weight without a column is 1. */
export function packWeights(
  weights: readonly (Pick<Slot, 'values' | 'storage'> | undefined)[],
  list: EventList,
  target: number,
): void {
  const { address } = (columns = heap().reserve(columns, 8 * weights.length));
  const { words } = heap();
  for (let column = 0, at = address / 4; column < weights.length; column++) {
    words[at++] = weights[column]?.values ?? 0;
    words[at++] = Number(weights[column]?.storage === 'float32');
  }
  library().packWeights(address, weights.length, list.events, list.count, target);
}

/** `packed` is the address of the events' weights. */
export function lineUp({ coordinates, elementWeights }: FillTarget, list: EventList, packed: number): Fills {
  const routines = library();
  const first = coordinates.at(0)?.slot;
  const count = first?.isList ? routines.countElements(first.starts, first.ends, list.events, list.count) : list.count;
  const spacing = 8 * (count + SPARE_VALUES);
  lineUps = heap().reserve(lineUps, spacing * (1 + coordinates.length + (elementWeights ? 3 : 0)));
  const [owners, values] = [lineUps.address, lineUps.address + spacing];
  const place = ({ slot }: Stored, index: number): void => {
    const [isSingle, target] = [slot.storage === 'float32', values + index * spacing];
    if (!slot.isList) routines.lineUp(slot.values, isSingle, list.events, count, target);
    else routines.lineUpLists(slot.values, isSingle, slot.starts, slot.ends, list.events, list.count, target, owners);
  };
  coordinates.forEach(place);
  const inTurn = countingUpTo(count);
  if (!elementWeights) return { count, values, spacing, weights: packed, owners: first?.isList ? owners : inTurn };

  const own = values + coordinates.length * spacing;
  place(elementWeights, coordinates.length);
  packWeights([{ values: own, storage: 'float64' }], { events: inTurn, count }, own + spacing);
  return { count, values, spacing, weights: own + spacing, owners: inTurn };
}
