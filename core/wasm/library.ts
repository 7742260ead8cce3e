// The routines that every analysis needs in the same form, which kernels call too. Their source is in kernels/.
import { heap } from './heap.js';
import { BASE64 } from './kernels/compiled.js';

// prettier-ignore
export const FUNCTIONS_OF_ONE = [
  'acos', 'acosh', 'asin', 'asinh', 'atan', 'atanh', 'cbrt', 'clz32', 'cos', 'cosh', 'exp', 'expm1', 'log', 'log10',
  'log1p', 'log2', 'round', 'sign', 'sin', 'sinh', 'tan', 'tanh', 'hashToUniform', 'hashToGaussian',
] as const;
export const FUNCTIONS_OF_TWO = ['atan2', 'imul', 'pow', 'remainder', 'hashNumber'] as const;

export type NumberFunction = (typeof FUNCTIONS_OF_ONE | typeof FUNCTIONS_OF_TWO)[number];

type Address = number;
/** Whether the values are float32, and not float64. */
type IsSingle = boolean;
type Events = [events: Address, count: number];
type Fills = [rows: Address, owners: Address, count: number];
type Weights = [packed: Address, width: number];

interface Library extends Record<NumberFunction, (...values: number[]) => number> {
  hashBig(state: number, low: bigint): number;

  numberFromZero(list: Address, count: number): void;
  keepFlagged(...args: [...Events, flags: Address, isSet: boolean, kept: Address]): number;
  flag(...args: [...Events, flags: Address]): void;
  clear(address: Address, bytes: number): void;

  lineUp(...args: [values: Address, IsSingle, ...Events, target: Address]): void;
  spread(...args: [linedUp: Address, ...Events, values: Address]): void;
  countElements(...args: [starts: Address, ends: Address, ...Events]): number;
  lineUpLists(
    ...args: [values: Address, IsSingle, starts: Address, ends: Address, ...Events, target: Address, owners: Address]
  ): void;
  packWeights(...args: [columns: Address, width: number, ...Events, target: Address]): void;
  findBins(values: Address, count: number, edges: Address, bins: number, isEven: boolean, target: Address): void;
  addAxis(cells: Address, count: number, bins: Address, stride: number, target: Address): void;
  markWithinRange(found: Address, count: number, bins: number): void;
  fillLines(...args: [lines: Address, lineCount: number, ...Events, ...Weights, stride: number]): void;
  summariseLine(line: Address, width: number, target: Address): void;
  addToRows(...args: [...Fills, ...Weights, sums: Address]): number;
  addMoments(
    ...args: [...Fills, ...Weights, moments: Address, blocks: number, values: Address, spacing: number, axes: number]
  ): void;
}

/** AssemblyScript's are less exact. */
const FROM_JAVASCRIPT = { expm1: Math.expm1, tan: Math.tan, tanh: Math.tanh };

let linked: Library | undefined;

export function library(): Library {
  return (linked ??= { ...FROM_JAVASCRIPT, ...heap().link<Library>(Buffer.from(BASE64, 'base64'), { Math }) });
}
