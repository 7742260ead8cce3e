import { allocateValues, type Column, type ColumnType, type Values } from '../../column.js';

/** Entry `i` of the result is entry `rows[i]` of column number `sources[i]`. */
export interface Picks {
  readonly sources: Int32Array;
  readonly rows: Int32Array;
}

type Units = Int32Array | Uint8Array | string[];

/** Values of every type are copied as words or as bytes, which keeps the loop fast and 64-bit integers exact. */
function unitsOf(values: Values): Units {
  if (Array.isArray(values)) return values;
  const { buffer, byteOffset, byteLength } = values;
  return values.BYTES_PER_ELEMENT >= 4
    ? new Int32Array(buffer, byteOffset, byteLength / 4)
    : new Uint8Array(buffer, byteOffset, byteLength);
}

/** The offsets of the picked arrays, and the picks of their elements. */
function descend(offsetsOf: readonly Int32Array[], { sources, rows }: Picks): { offsets: Int32Array; picks: Picks } {
  const offsets = new Int32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++) {
    const from = offsetsOf[sources[i]];
    offsets[i + 1] = offsets[i] + from[rows[i] + 1] - from[rows[i]];
  }
  const picks = { sources: new Int32Array(offsets[rows.length]), rows: new Int32Array(offsets[rows.length]) };
  for (let i = 0; i < rows.length; i++) {
    for (let at = offsets[i], row = offsetsOf[sources[i]][rows[i]]; at < offsets[i + 1]; at++, row++) {
      picks.sources[at] = sources[i];
      picks.rows[at] = row;
    }
  }
  return { offsets, picks };
}

export function gather({ type, depth }: ColumnType, columns: readonly Column[], entryPicks: Picks): Column {
  const levelOf = (level: 'offsets' | 'innerOffsets'): Int32Array[] => columns.map((one) => one[level] as Int32Array);
  const outer = depth > 0 ? descend(levelOf('offsets'), entryPicks) : undefined;
  const inner = outer && depth > 1 ? descend(levelOf('innerOffsets'), outer.picks) : undefined;
  const { sources, rows } = (inner ?? outer)?.picks ?? entryPicks;

  const values = allocateValues(type, rows.length);
  const target = unitsOf(values);
  const units = columns.map((column) => unitsOf(column.values));
  const width = target.length / rows.length;
  for (let i = 0; i < rows.length; i++) {
    const from = units[sources[i]];
    for (let unit = 0; unit < width; unit++) target[i * width + unit] = from[rows[i] * width + unit];
  }
  return { values, ...(outer && { offsets: outer.offsets }), ...(inner && { innerOffsets: inner.offsets }) };
}
