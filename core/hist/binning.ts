// What all variations of a histogram have in common while they are filled.
import { addressOfTable } from '../expr/compile/tables.js';
import { table } from '../expr/ir/build.js';
import { uniformEdges } from './axis.js';
import { cellCount, type Axis } from './histogram.js';
import { momentLayout, type MomentLayout } from './moments.js';

export interface Binning {
  readonly axes: readonly Axis[];
  readonly cells: number;
  readonly layout: MomentLayout | undefined;
  /** The address of an axis's edges in the heap. */
  readonly edgesAt: (axis: number) => number;
}

export function binningOf(axes: readonly Axis[]): Binning {
  const addresses: number[] = [];
  const place = (axis: Axis): number => addressOfTable(table(Float64Array.from(axis.edges ?? uniformEdges(axis))));
  const edgesAt = (index: number): number => (addresses[index] ??= place(axes[index]));
  return { axes, cells: cellCount(axes), layout: momentLayout(axes), edgesAt };
}
