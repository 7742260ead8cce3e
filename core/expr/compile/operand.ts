// What the writers pass around: values and lists, as code that is cheap to repeat.
import { select, type Code, type ValueType } from '../../wasm/assembler.js';
import { f32, f64, i32, i64, i64x2, v128, type Load, type Store } from '../../wasm/instructions.js';
import type { Kind } from '../ir/term.js';
import { bytesOf, type Storage } from './slot.js';

/** A whole number may come as an i32, whatever its kind. It is converted where a double is wanted. */
export interface Operand {
  readonly type: ValueType;
  readonly code: Code;
  /** A shorter way to the other of i32 and f64. */
  readonly converted?: Code;
}

/** A list within the event at hand. */
export interface ListOperand {
  readonly address: Code;
  readonly length: Code;
  readonly storage: Storage;
}

export const TYPE_OF_KIND: Record<Kind, ValueType> = {
  bool: 'i32',
  int32: 'i32',
  string: 'i32',
  int: 'f64',
  float: 'f64',
  big: 'v128',
};

export function as(type: ValueType, operand: Operand): Code {
  if (operand.type === type) return operand.code;
  return operand.converted ?? (type === 'f64' ? f64.fromI32(operand.code) : i32.fromI64(i64.fromF64(operand.code)));
}

/** Never a branch, which V8 makes of a plain choice between doubles. */
export function pick(type: ValueType, condition: Code, then: Code, otherwise: Code): Code {
  if (type !== 'f64') return select(condition, then, otherwise);
  return f64.fromBits(select(condition, i64.bitsOf(then), i64.bitsOf(otherwise)));
}

/** `bits` is evaluated twice. */
export function widen(bits: Code, isSigned: boolean): Code {
  return i64x2.withLane(i64x2.splat(bits), 1, isSigned ? i64.shr(bits, i64.const(63)) : i64.const(0));
}

export function addressIn(address: Code, storage: Storage, index: Code): Code {
  return i32.add(address, i32.shl(index, i32.const(Math.log2(bytesOf(storage)))));
}

export const LOADS: Record<Storage, readonly [ValueType, Load]> = {
  bool: ['i32', (address) => i32.ne(i32.load8(address), i32.const(0))],
  int8: ['i32', i32.load8Signed],
  uint8: ['i32', i32.load8],
  int16: ['i32', i32.load16Signed],
  uint16: ['i32', i32.load16],
  int32: ['i32', i32.load],
  uint32: ['i32', i32.load],
  string: ['i32', i32.load],
  float32: ['f64', (address) => f64.fromF32(f32.load(address))],
  float64: ['f64', f64.load],
  int64: ['v128', (address) => widen(i64.load(address), true)],
  uint64: ['v128', v128.load64],
  big: ['v128', v128.load],
};

export const STORES: Record<Kind, Store> = {
  bool: i32.store8,
  int32: i32.store,
  string: i32.store,
  int: f64.store,
  float: f64.store,
  big: v128.store,
};
