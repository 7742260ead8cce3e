// Checks what a batch function gave, and puts it into slots.
import { allocateValues, isFloat, isInt64, type Column, type ColumnType } from '../../column.js';
import type { Slot, Texts } from '../../expr/compile/slot.js';
import { append, asStored } from './incoming.js';

function checkOffsets(offsets: Int32Array | undefined, rows: number, values: number): string | undefined {
  if (offsets?.length !== rows + 1) return `needs ${rows + 1} offsets, but has ${offsets?.length ?? 'none'}`;
  if (offsets[0] !== 0 || offsets[rows] > values) return 'has offsets that do not run from 0 to within its values';
  for (let row = 0; row < rows; row++) if (offsets[row] > offsets[row + 1]) return 'has offsets that fall';
  return undefined;
}

/** What is wrong with a column that a batch function gave for so many rows, if anything. */
export function faultOf(column: Column | undefined, { type, depth }: ColumnType, rows: number): string | undefined {
  if (typeof column?.values?.length !== 'number') return 'is not of the form { values }';
  const { values, offsets, innerOffsets } = column;
  if (depth === 0 && values.length !== rows) return `has ${values.length} values for ${rows} rows`;
  const wanted = type === 'string' ? 'string' : isInt64(type) ? 'bigint' : 'number';
  if (values.length > 0 && typeof values[0] !== wanted && !(type === 'bool' && typeof values[0] === 'boolean')) {
    return `holds ${typeof values[0]}s, but is declared as ${type}`;
  }
  const probe = allocateValues(type, 1);
  if (wanted === 'number' && !isFloat(type) && values.constructor !== probe.constructor) {
    const misfit = (values as Float64Array).find((value) => ((probe[0] = value), probe[0] !== Number(value)));
    if (misfit !== undefined) return `holds ${misfit}, but is declared as ${type}`;
  }
  if (depth < 2) return depth === 0 ? undefined : checkOffsets(offsets, rows, values.length);
  if (!innerOffsets) return 'needs innerOffsets';
  const arrays = innerOffsets.length - 1;
  return (
    checkOffsets(offsets, rows, arrays) ??
    checkOffsets(innerOffsets, arrays, values.length)?.replace('offsets', 'innerOffsets')
  );
}

/** Puts a column with one row per event into the slots of its output. */
export function scatter(column: Column, [slot, inner]: readonly Slot[], events: Int32Array, texts: Texts): void {
  const { offsets, innerOffsets } = column;
  const [values, count] = [asStored(column.values, slot, texts), events.length];
  if (!offsets) {
    const target = slot.view() as Float64Array;
    for (let k = 0; k < count; k++) target[events[k]] = values[k];
    return;
  }
  const positionOf = (row: number): number => (innerOffsets ? innerOffsets[offsets[row]] : offsets[row]);
  const start = append(slot, values, positionOf(count));
  const [starts, ends] = slot.bounds();
  for (let k = 0; k < count; k++) {
    starts[events[k]] = start + positionOf(k);
    ends[events[k]] = start + positionOf(k + 1);
  }
  if (!innerOffsets) return;
  const first = append(inner, innerOffsets, offsets[count] + 1);
  const [innerStarts, innerEnds] = inner.bounds();
  for (let k = 0; k < count; k++) {
    innerStarts[events[k]] = first + offsets[k];
    innerEnds[events[k]] = first + offsets[k + 1] + 1;
  }
}
