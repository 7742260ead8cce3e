// The operators of terms: what each costs, and what it makes of constants. None of them can fail.
import { FUNCTIONS_OF_ONE, FUNCTIONS_OF_TWO, library, type NumberFunction } from '../../wasm/library.js';

export type Constant = number | boolean | bigint | string;

export interface Operator<Operand = never> {
  /** Roughly in loads from memory. */
  readonly cost: number;
  readonly fold: (a: Operand, b: Operand) => Constant;
}

const of = <Operand = number>(cost: number, fold: Operator<Operand>['fold']): Operator<Operand> => ({ cost, fold });

/** A `big` is a whole number of this many bits, with its sign. */
export const BIG_BITS = 128;
export const TURN = 2 * Math.PI;

const LIBRARY_COSTS: Partial<Record<NumberFunction, number>> = {
  ...{ round: 1, sign: 1, remainder: 4, hashNumber: 6 },
  ...{ cos: 10, cosh: 10, sin: 10, sinh: 10, hashToGaussian: 30 },
};

/** Constants go through the same code as events do, so that `log(x) == log(2)` holds where `x` is 2. */
const FROM_LIBRARY = Object.fromEntries(
  [...FUNCTIONS_OF_ONE, ...FUNCTIONS_OF_TWO].map((name) => [
    name,
    of(LIBRARY_COSTS[name] ?? 15, (a, b) => library()[name](a, b)),
  ]),
) as Record<NumberFunction, Operator<number>>;

function wrapAngle(angle: number): number {
  const near = Math.abs(angle) > 3 * Math.PI ? angle % TURN : angle;
  return near - TURN * (Number(near > Math.PI) - Number(near < -Math.PI));
}

const order = (a: bigint, b: bigint | number): number => (a < b ? -1 : a > b ? 1 : a >= b ? 0 : NaN);

export const OPERATORS = {
  ...FROM_LIBRARY,

  add: of(1, (a, b) => a + b),
  subtract: of(1, (a, b) => a - b),
  multiply: of(1, (a, b) => a * b),
  divide: of(3, (a, b) => a / b),
  negate: of(0, (a) => -a),
  abs: of(1, Math.abs),
  min: of(1, (a, b) => Math.min(a, b)),
  max: of(1, (a, b) => Math.max(a, b)),
  floor: of(1, Math.floor),
  ceil: of(1, Math.ceil),
  trunc: of(1, Math.trunc),
  fround: of(1, Math.fround),
  sqrt: of(4, Math.sqrt),
  /** Negative for a space-like vector, as in ROOT. */
  signedRoot: of(5, (a) => (a >= 0 ? Math.sqrt(a) : -Math.sqrt(-a))),
  /** To between -π and π. */
  wrapAngle: of(3, wrapAngle),

  '<': of(1, (a, b) => a < b),
  '<=': of(1, (a, b) => a <= b),
  '>': of(1, (a, b) => a > b),
  '>=': of(1, (a, b) => a >= b),
  '==': of<Constant>(1, (a, b) => a === b),
  '!=': of<Constant>(1, (a, b) => a !== b),
  not: of<Constant>(0, (a) => !a),
  isFinite: of(1, Number.isFinite),
  isSafeInteger: of(1, Number.isSafeInteger),

  toBool: of<Constant>(0, (a) => Boolean(a)),
  toInt32: of(0, (a) => a | 0),
  toUint32: of(0, (a) => a >>> 0),
  /** The same number, as another kind. */
  toDouble: of(0, (a) => Number(a)),
  /** The second operand, once the first has been evaluated. */
  second: of<Constant>(0, (_, b) => b),

  addInt32: of(0, (a, b) => (a + b) | 0),
  subtractInt32: of(0, (a, b) => (a - b) | 0),
  multiplyInt32: of(0, Math.imul),
  /** Of a length, by a constant above 0. */
  divideInt32: of(1, (a, b) => (a / b) | 0),
  '&': of(1, (a, b) => a & b),
  '|': of(1, (a, b) => a | b),
  '^': of(1, (a, b) => a ^ b),
  '>>': of(1, (a, b) => a >> b),

  toBig: of(4, (a) => BigInt.asIntN(BIG_BITS, Number.isFinite(Number(a)) ? BigInt(Math.trunc(a)) : 0n)),
  fromBig: of<bigint>(4, (a) => Number(a)),
  /** Below, at or above 0, as the first is to the second. */
  orderOfBigs: of(1, order),
  orderOfBig: of(1, order),
  'big&': of<bigint>(1, (a, b) => a & b),
  'big|': of<bigint>(1, (a, b) => a | b),
  'big^': of<bigint>(1, (a, b) => a ^ b),
  shiftBigLeft: of<bigint>(6, (a, count) => BigInt.asIntN(BIG_BITS, a << BigInt(count))),
  shiftBigRight: of<bigint>(6, (a, count) => a >> BigInt(count)),
  bigAdd: of<bigint>(4, (a, b) => BigInt.asIntN(BIG_BITS, a + b)),
  bigSubtract: of<bigint>(4, (a, b) => BigInt.asIntN(BIG_BITS, a - b)),
  bigMultiply: of<bigint>(6, (a, b) => BigInt.asIntN(BIG_BITS, a * b)),
  bigRemainder: of<bigint>(6, (a, b) => (b === 0n ? 0n : a % b)),
  hashBig: of<bigint>(10, (state, a) => library().hashBig(Number(state), a)),
} satisfies Record<string, Operator>;

export type OperatorName = keyof typeof OPERATORS;
