// Lines up the values that some events have for a histogram of any axes.
import type { Fills } from '../../hist/held-sums.js';
import { heap, type Block } from '../../wasm/heap.js';
import { library } from '../../wasm/library.js';
import type { EventList, Stored } from '../plan/node.js';
import { countingUpTo } from '../plan/workspace.js';
import type { FillTarget } from './fill-target.js';

/** Lists are lined up eight values at a time. */
const SPARE_VALUES = 8;

/** It is used at once, so a thread needs one. */
let lineUps: Block | undefined;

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
  routines.packWeights(own, false, inTurn, count, own + spacing, 1);
  return { count, values, spacing, weights: own + spacing, owners: inTurn };
}
