// The instructions for each operator of terms.
import { select, when, type Code, type ModuleWriter, type ValueType } from '../../wasm/assembler.js';
import { f32, f64, f64x2, i32, i32x4, i64x2, v128, type Instruction } from '../../wasm/instructions.js';
import { FUNCTIONS_OF_ONE, FUNCTIONS_OF_TWO, type NumberFunction } from '../../wasm/library.js';
import { TURN, type OperatorName } from '../ir/operators.js';
import { as, type Operand } from './operand.js';

interface Overload {
  readonly takes: readonly ValueType[];
  readonly gives: ValueType;
  write(operands: readonly Code[], module: ModuleWriter): Code;
}

/** The first that takes the operands as they are is used, or else the last. */
type Operation = readonly Overload[];

function plain(takes: readonly ValueType[], gives: ValueType, instruction: Instruction): Operation {
  return [{ takes, gives, write: (operands) => instruction(...operands) }];
}

function fromLibrary(name: string, takes: readonly ValueType[], gives: ValueType): Operation {
  return [{ takes, gives, write: (operands, module) => module.call('library', name, { takes, gives }, operands) }];
}

const unary = (instruction: Instruction): Operation => plain(['f64'], 'f64', instruction);
const binary = (type: ValueType, instruction: Instruction): Operation => plain([type, type], type, instruction);
const same: Instruction = (operand) => operand;

function comparison(name: 'lt' | 'le' | 'gt' | 'ge' | 'eq' | 'ne'): Operation {
  return [...binary('i32', i32[name]), ...plain(['f64', 'f64'], 'i32', f64[name])];
}

/** The scalar instructions branch on their operands, and those for vectors do not. */
function extreme(name: 'min' | 'max'): Operation {
  return [
    ...binary('i32', (a, b) => select(name === 'min' ? i32.lt(a, b) : i32.gt(a, b), a, b)),
    ...binary('f64', (a, b) => f64x2.lane(f64x2[name](f64x2.splat(a), f64x2.splat(b)), 0)),
  ];
}

const isAtMost = (limit: number, x: Code): Code => f64.le(f64.abs(x), f64.const(limit));

function wrapAngle([angle]: readonly Code[], module: ModuleWriter): Code {
  const near = module.local('f64');
  const reduced = OPERATIONS.remainder[0].write([angle, f64.const(TURN)], module);
  const turns = i32.sub(f64.gt(near.code, f64.const(Math.PI)), f64.lt(near.code, f64.const(-Math.PI)));
  return [
    when(isAtMost(3 * Math.PI, angle), near.set(angle), near.set(reduced)),
    f64.sub(near.code, f64.mul(f64.const(TURN), f64.fromI32(turns))),
  ];
}

function hashBig([state, big]: readonly Code[], module: ModuleWriter): Code {
  return module.call('library', 'hashBig', { takes: ['f64', 'i64'], gives: 'f64' }, [state, i64x2.lane(big, 0)]);
}

const OPERATIONS: Record<Exclude<OperatorName, 'second'>, Operation> = {
  ...(Object.fromEntries([
    ...FUNCTIONS_OF_ONE.map((name) => [name, fromLibrary(name, ['f64'], 'f64')]),
    ...FUNCTIONS_OF_TWO.map((name) => [name, fromLibrary(name, ['f64', 'f64'], 'f64')]),
  ]) as Record<NumberFunction, Operation>),

  add: binary('f64', f64.add),
  subtract: binary('f64', f64.sub),
  multiply: binary('f64', f64.mul),
  divide: binary('f64', f64.div),
  negate: unary(f64.neg),
  abs: unary(f64.abs),
  min: extreme('min'),
  max: extreme('max'),
  floor: unary(f64.floor),
  ceil: unary(f64.ceil),
  trunc: unary(f64.trunc),
  fround: unary((x) => f64.fromF32(f32.fromF64(x))),
  sqrt: unary(f64.sqrt),
  signedRoot: unary((x) => f64.copySign(f64.sqrt(f64.abs(x)), x)),
  wrapAngle: [{ takes: ['f64'], gives: 'f64', write: wrapAngle }],

  '<': comparison('lt'),
  '<=': comparison('le'),
  '>': comparison('gt'),
  '>=': comparison('ge'),
  '==': comparison('eq'),
  '!=': comparison('ne'),
  not: plain(['i32'], 'i32', i32.isZero),
  isFinite: plain(['f64'], 'i32', (x) => isAtMost(Number.MAX_VALUE, x)),
  isSafeInteger: plain(['f64'], 'i32', (x) => i32.and(isAtMost(Number.MAX_SAFE_INTEGER, x), f64.eq(x, f64.floor(x)))),

  toBool: [
    ...plain(['i32'], 'i32', (x) => i32.ne(x, i32.const(0))),
    ...plain(['v128'], 'i32', v128.isAnySet),
    ...plain(['f64'], 'i32', (x) => f64.gt(f64.abs(x), f64.const(0))),
  ],
  toInt32: plain(['i32'], 'i32', same),
  toUint32: plain(['i32'], 'f64', f64.fromU32),
  toDouble: unary(same),

  addInt32: binary('i32', i32.add),
  subtractInt32: binary('i32', i32.sub),
  multiplyInt32: binary('i32', i32.mul),
  divideInt32: binary('i32', i32.divUnsigned),
  '&': binary('i32', i32.and),
  '|': binary('i32', i32.or),
  '^': binary('i32', i32.xor),
  '>>': binary('i32', i32.shr),

  toBig: fromLibrary('toBig', ['f64'], 'v128'),
  fromBig: fromLibrary('fromBig', ['v128'], 'f64'),
  orderOfBigs: fromLibrary('orderOfBigs', ['v128', 'v128'], 'f64'),
  orderOfBig: fromLibrary('orderOfBig', ['v128', 'f64'], 'f64'),
  'big&': binary('v128', v128.and),
  'big|': binary('v128', v128.or),
  'big^': binary('v128', v128.xor),
  shiftBigLeft: fromLibrary('shiftBigLeft', ['v128', 'i32'], 'v128'),
  shiftBigRight: fromLibrary('shiftBigRight', ['v128', 'i32'], 'v128'),
  bigAdd: fromLibrary('bigAdd', ['v128', 'v128'], 'v128'),
  bigSubtract: fromLibrary('bigSubtract', ['v128', 'v128'], 'v128'),
  bigMultiply: fromLibrary('bigMultiply', ['v128', 'v128'], 'v128'),
  bigRemainder: fromLibrary('bigRemainder', ['v128', 'v128'], 'v128'),
  hashBig: [{ takes: ['f64', 'v128'], gives: 'f64', write: hashBig }],
};

/** The code is not cheap to repeat, so the caller keeps its value. */
export function operate(name: OperatorName, operands: readonly Operand[], module: ModuleWriter): Operand {
  if (name === 'second') return operands[1];
  const overloads = OPERATIONS[name];
  const fits = ({ takes }: Overload): boolean => takes.every((type, index) => type === operands[index].type);
  const overload = overloads.find(fits) ?? overloads[overloads.length - 1];
  const converted = overload.takes.map((type, index) => as(type, operands[index]));
  return { type: overload.gives, code: overload.write(converted, module) };
}

const MOST_COMPARED_AT_ONCE = 12;

/** How many of the ascending doubles at `address` `x` is not below. It halves them, and compares the last few at once. */
export function search(address: Code, edges: number, x: Code, module: ModuleWriter): Code {
  const [passed, counts] = [module.local('i32'), module.local('v128')];
  const rest = i32.add(address, i32.shl(passed.code, i32.const(3)));
  const isBelow = (edge: number): Code => f64.lt(x, f64.load(rest, 8 * edge));
  const code = [passed.set(i32.const(0))];
  let left = edges;
  for (let half; left > MOST_COMPARED_AT_ONCE; left -= half) {
    half = left >> 1;
    code.push(passed.set(select(isBelow(half - 1), passed.code, i32.add(passed.code, i32.const(half)))));
  }
  const all = i32.add(passed.code, i32.const(left));
  const count = left % 2 === 1 ? i32.sub(all, isBelow(left - 1)) : all;
  const pairs = Array.from({ length: left >> 1 }, (_, pair) => f64x2.lt(f64x2.splat(x), v128.load(rest, 16 * pair)));
  if (pairs.length === 0) return [code, count];
  // A comparison of vectors gives -1 where it holds.
  code.push(counts.set(pairs.reduce((sum, pair) => i32x4.add(sum, pair))));
  return [code, i32.add(count, i32.add(i32x4.lane(counts.code, 0), i32x4.lane(counts.code, 2)))];
}
