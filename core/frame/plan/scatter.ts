import { allocateValues, isFloat, isInt64, type Column, type ColumnType, type Values } from '../../column.js';
import type { Slot } from '../../expr/compile/kernel.js';
import type { EventList } from './node.js';

function checkOffsets(offsets: Int32Array | undefined, rows: number, values: number): string | undefined {
  if (offsets?.length !== rows + 1) return `needs ${rows + 1} offsets, but has ${offsets?.length ?? 'none'}`;
  if (offsets[0] !== 0 || offsets[rows] > values) return 'has offsets that do not run from 0 to within its values';
  for (let row = 0; row < rows; row++) if (offsets[row] > offsets[row + 1]) return 'has offsets that fall';
  return undefined;
}

/** What is wrong with a column that a batch function gave for so many rows, if anything. */
export function faultOf(column: Column | undefined, { type, depth }: ColumnType, rows: number): string | undefined {
  if (typeof column?.values?.length !== 'number') return 'is not of the form { values }';
  const { values, offsets } = column;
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
  return depth === 0 ? undefined : checkOffsets(offsets, rows, values.length);
}

/** Adds values to the end of a list slot, and gives where they begin. */
function append(slot: Slot, values: Values, length: number): number {
  const start = slot.size;
  slot.size += length;
  if (Array.isArray(slot.values)) {
    for (let index = 0; index < length; index++) slot.values[start + index] = values[index] as string;
    return start;
  }
  let target = slot.values as Float64Array;
  if (target.length < slot.size) {
    const larger = new (target.constructor as typeof Float64Array)(slot.size * 2);
    larger.set(target.subarray(0, start));
    slot.values = target = larger;
  }
  target.set((values.length === length ? values : values.slice(0, length)) as Float64Array, start);
  return start;
}

/** Puts a column with one row per event into the slots of its output. */
export function scatter(column: Column, [slot, bounds]: readonly Slot[], { events, count }: EventList): void {
  const { values, offsets, innerOffsets } = column;
  if (!offsets) {
    const target = slot.values as Float64Array;
    for (let k = 0; k < count; k++) target[events[k]] = values[k] as number;
    return;
  }
  const positionOf = (row: number): number => (innerOffsets ? innerOffsets[offsets[row]] : offsets[row]);
  const start = append(slot, values, positionOf(count));
  const firstBound = innerOffsets ? append(bounds, innerOffsets, offsets[count] + 1) : 0;
  for (let k = 0; k < count; k++) {
    const event = events[k];
    slot.starts[event] = start + positionOf(k);
    slot.ends[event] = start + positionOf(k + 1);
    if (!innerOffsets) continue;
    bounds.starts[event] = firstBound + offsets[k];
    bounds.ends[event] = firstBound + offsets[k + 1] + 1;
  }
}
