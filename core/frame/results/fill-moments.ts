// Adds a batch's values to the moments of a histogram with any axes.
import type { Slot } from '../../expr/compile/kernel.js';
import { addPoint, blockOf, type MomentLayout } from '../../hist/moments.js';
import type { Sums } from '../../hist/sums.js';
import type { Selection } from '../plan/selection.js';

export interface Filled {
  readonly cells: Slot;
  /** One for each measured axis. They are lists if the cells are. */
  readonly coordinates: readonly Slot[];
  readonly isList: boolean;
  /** Empty if every weight is 1. */
  readonly weights: readonly Slot[];
  readonly isWeightList: boolean;
}

// For each value within range. They are used at once, so a thread needs one set.
let values = [0, 1, 2].map(() => new Float64Array(0));
let blocks = new Int32Array(0);
let sources = new Int32Array(0);

function gather(layout: MomentLayout, { events, count }: Selection, filled: Filled): number {
  const { cells, coordinates, isList } = filled;
  const most = isList ? cells.size : count;
  if (sources.length < most) {
    values = values.map(() => new Float64Array(2 * most));
    [blocks, sources] = [new Int32Array(2 * most), new Int32Array(2 * most)];
  }
  const [cellValues, toBlocks, toSources] = [cells.values as Int32Array, blocks, sources];
  const weightStarts = filled.isWeightList ? filled.weights[0].starts : undefined;
  let length = 0;
  for (let axis = 0; axis < coordinates.length; axis++) {
    const [from, starts, to] = [coordinates[axis].values as Float64Array, coordinates[axis].starts, values[axis]];
    length = 0;
    for (let k = 0; k < count; k++) {
      const event = events[k];
      const start = isList ? cells.starts[event] : event;
      const end = isList ? cells.ends[event] : event + 1;
      const shift = isList ? starts[event] - start : 0;
      for (let at = start; at < end; at++) {
        const block = blockOf(layout, cellValues[at]);
        if (block < 0) continue;
        to[length] = from[at + shift];
        toBlocks[length] = block;
        toSources[length++] = weightStarts ? weightStarts[event] + at - start : event;
      }
    }
  }
  return length;
}

export function fillMoments(sums: Sums, layout: MomentLayout, selection: Selection, filled: Filled): void {
  const length = gather(layout, selection, filled);
  const size = layout.blocks * layout.blockLength;
  const moments = (sums.moments ??= new Float64Array(sums.width * size));
  const point = layout.measured.map(() => 0);
  for (let column = 0; column < sums.width; column++) {
    const weights = filled.weights[column]?.values as Float64Array | undefined;
    for (let k = 0; k < length; k++) {
      for (let axis = 0; axis < point.length; axis++) point[axis] = values[axis][k];
      addPoint(moments, column * size + blocks[k] * layout.blockLength, weights ? weights[sources[k]] : 1, point);
    }
  }
}
