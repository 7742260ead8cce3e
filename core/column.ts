export const ARRAY_OF_TYPE = {
  bool: Uint8Array,
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
} as const;

export type NumericType = keyof typeof ARRAY_OF_TYPE;
export type ScalarType = NumericType | 'string';

export type NumberArray =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

export type Values = NumberArray | BigInt64Array | BigUint64Array | string[];

/** One quantity for a run of events. */
export interface Column<V extends Values = Values> {
  readonly values: V;
  /** For an array per event: event `i` holds the elements `offsets[i]` up to `offsets[i + 1]`. Starts at 0. */
  readonly offsets?: Int32Array;
  /** For an array of arrays: element `k` holds the values `innerOffsets[k]` up to `innerOffsets[k + 1]`. Starts at 0. */
  readonly innerOffsets?: Int32Array;
}

export interface ColumnType {
  readonly type: ScalarType;
  /** 0 for one value per event, 1 for an array, 2 for an array of arrays. */
  readonly depth: 0 | 1 | 2;
}

export function allocateValues(type: ScalarType, length: number): Values {
  return type === 'string' ? new Array<string>(length).fill('') : new ARRAY_OF_TYPE[type](length);
}

export function isInt64(type: ScalarType): boolean {
  return type === 'int64' || type === 'uint64';
}

export function isFloat(type: ScalarType): boolean {
  return type === 'float32' || type === 'float64';
}
