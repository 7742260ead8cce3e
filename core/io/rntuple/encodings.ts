import type { NumericType } from '../../column.js';
import type { ColumnRecord } from './metadata.js';
import * as unpack from './unpack.js';

/** How the pages of one column are turned into a typed array. */
export interface Encoding {
  readonly meaning: 'number' | 'index' | 'switch';
  readonly type: NumericType;
  /** Absent where the stored bytes already are the array. */
  readonly unpack?: unpack.Unpacker;
}

type Entry = readonly [bits: number, Encoding['meaning'], NumericType, unpack.Unpacker?];

/** By the format's column type number. */
const FIXED_WIDTH: readonly Entry[] = [
  [1, 'number', 'bool', unpack.bits],
  [8, 'number', 'uint8'],
  [8, 'number', 'int8'],
  [8, 'number', 'int8'],
  [8, 'number', 'uint8'],
  [16, 'number', 'int16'],
  [16, 'number', 'uint16'],
  [32, 'number', 'int32'],
  [32, 'number', 'uint32'],
  [64, 'number', 'int64'],
  [64, 'number', 'uint64'],
  [16, 'number', 'float32', unpack.halves],
  [32, 'number', 'float32'],
  [64, 'number', 'float64'],
  [32, 'index', 'int32'],
  [64, 'index', 'int32', unpack.index64],
  [96, 'switch', 'float64', unpack.switches],
  [16, 'number', 'int16', unpack.splitZigzag16],
  [16, 'number', 'uint16', unpack.split16],
  [32, 'number', 'int32', unpack.splitZigzag32],
  [32, 'number', 'uint32', unpack.split32],
  [64, 'number', 'int64', unpack.splitZigzag64],
  [64, 'number', 'uint64', unpack.split64],
  [16, 'number', 'float32', unpack.splitHalves],
  [32, 'number', 'float32', unpack.split32],
  [64, 'number', 'float64', unpack.split64],
  [32, 'index', 'int32', unpack.splitIndex],
  [64, 'index', 'int32', unpack.splitIndex],
];
const TRUNCATED = 0x1c;
const QUANTISED = 0x1d;

/** Undefined for a column that version 1 of the format does not define. */
export function encodingOf({ typeId, bits, range }: ColumnRecord): Encoding | undefined {
  if (typeId === TRUNCATED && bits >= 10 && bits <= 31) {
    return { meaning: 'number', type: 'float32', unpack: unpack.truncated(bits) };
  }
  if (typeId === QUANTISED && bits >= 1 && bits <= 32 && range) {
    return { meaning: 'number', type: 'float64', unpack: unpack.quantised(bits, ...range) };
  }
  const entry = FIXED_WIDTH.at(typeId);
  return entry?.[0] === bits ? { meaning: entry[1], type: entry[2], unpack: entry[3] } : undefined;
}
