// The instructions that kernels use, each as a function from the code of its operands to its own.
import { signed, unsigned, type Code } from './assembler.js';

export type Instruction = (...operands: Code[]) => Code;
export type Load = (address: Code, offset?: number) => Code;
export type Store = (address: Code, value: Code, offset?: number) => Code;

function plain(opcode: Code): Instruction {
  return (...operands) => [operands, opcode];
}

/** No alignment is promised. */
function load(opcode: Code): Load {
  return (address, offset = 0) => [address, opcode, 0, unsigned(offset)];
}

function store(opcode: Code): Store {
  return (address, value, offset = 0) => [address, value, opcode, 0, unsigned(offset)];
}

const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];

export const i32 = {
  const: (value: number): Code => [0x41, signed(value | 0)],
  load: load(0x28),
  load8Signed: load(0x2c),
  load8: load(0x2d),
  load16Signed: load(0x2e),
  load16: load(0x2f),
  store: store(0x36),
  store8: store(0x3a),
  isZero: plain(0x45),
  eq: plain(0x46),
  ne: plain(0x47),
  lt: plain(0x48),
  ltUnsigned: plain(0x49),
  gt: plain(0x4a),
  gtUnsigned: plain(0x4b),
  le: plain(0x4c),
  ge: plain(0x4e),
  add: plain(0x6a),
  sub: plain(0x6b),
  mul: plain(0x6c),
  divUnsigned: plain(0x6e),
  and: plain(0x71),
  or: plain(0x72),
  xor: plain(0x73),
  shl: plain(0x74),
  shr: plain(0x75),
  shrUnsigned: plain(0x76),
  fromI64: plain(0xa7),
};

export const i64 = {
  const: (value: number): Code => [0x42, signed(value)],
  load: load(0x29),
  lt: plain(0x53),
  gt: plain(0x55),
  add: plain(0x7c),
  shr: plain(0x87),
  fromU32: plain(0xad),
  fromF64: plain([0xfc, 0x06]),
  bitsOf: plain(0xbd),
};

export const f32 = {
  load: load(0x2a),
  fromF64: plain(0xb6),
};

export const f64 = {
  const: (value: number): Code => [0x44, [...new Uint8Array(Float64Array.of(value).buffer)]],
  load: load(0x2b),
  store: store(0x39),
  eq: plain(0x61),
  ne: plain(0x62),
  lt: plain(0x63),
  gt: plain(0x64),
  le: plain(0x65),
  ge: plain(0x66),
  abs: plain(0x99),
  neg: plain(0x9a),
  ceil: plain(0x9b),
  floor: plain(0x9c),
  trunc: plain(0x9d),
  sqrt: plain(0x9f),
  add: plain(0xa0),
  sub: plain(0xa1),
  mul: plain(0xa2),
  div: plain(0xa3),
  min: plain(0xa4),
  max: plain(0xa5),
  copySign: plain(0xa6),
  fromI32: plain(0xb7),
  fromU32: plain(0xb8),
  fromF32: plain(0xbb),
  fromBits: plain(0xbf),
};

export const v128 = {
  load: load(simd(0x00)),
  store: store(simd(0x0b)),
  load64: load(simd(0x5d)),
  and: plain(simd(0x4e)),
  or: plain(simd(0x50)),
  xor: plain(simd(0x51)),
  isAnySet: plain(simd(0x53)),
};

export const i64x2 = {
  splat: plain(simd(0x12)),
  lane: (vector: Code, lane: number): Code => [vector, simd(0x1d), lane],
  withLane: (vector: Code, lane: number, value: Code): Code => [vector, value, simd(0x1e), lane],
};

export const i32x4 = {
  lane: (vector: Code, lane: number): Code => [vector, simd(0x1b), lane],
  add: plain(simd(0xae)),
};

export const f64x2 = {
  splat: plain(simd(0x14)),
  lane: (vector: Code, lane: number): Code => [vector, simd(0x21), lane],
  lt: plain(simd(0x49)),
  min: plain(simd(0xf4)),
  max: plain(simd(0xf5)),
  /** `b < a ? b : a` */
  firstUnlessLess: plain(simd(0xf6)),
};
