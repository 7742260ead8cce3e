import { assemble, f32, f64, I32, i16x8, i32, V128, v128, whileLoop } from './assembler.js';
import type { Code, FunctionBuilder, Local } from './assembler.js';

/** Rows are scored a block at a time, and a set of a block's rows is a bit for each. */
export const BLOCK_ROWS = 512;
export const SET_BYTES = BLOCK_ROWS / 8;

/** All arguments are addresses in the memory, or sizes in bytes. */
export interface Kernels {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  /** Puts each row into the set that has the number of edges at or below its value. Edges are padded with NaN. */
  bin(values: number, valuesEnd: number, edges: number, edgeBytes: number, sets: number): void;
  /** Runs steps `[target, a, b]`: target = a xor b. */
  combine(steps: number, stepsEnd: number): void;
  /** Runs steps `[target, goesRight, from, beyond, plane]`: target = beyond or (from and goesRight); plane ^= target. */
  descend(steps: number, stepsEnd: number): void;
  /** Gives each row a 16-bit code that has a bit from each plane, the first one highest, and clears the planes. */
  transpose(planes: number, planesEnd: number, codes: number): void;
  /** Adds to each row's sum the leaf that its code names. */
  float32(codes: number, codesEnd: number, leaves: number, sums: number): void;
  float64(codes: number, codesEnd: number, leaves: number, sums: number): void;
}

const times = <T>(count: number, make: (index: number) => T): T[] => Array.from({ length: count }, (_, i) => make(i));
const advance = (pointer: Local, bytes: number): Code => pointer.set(i32.add(pointer.get, i32.of(bytes)));
const eachVector = (make: (offset: number) => Code): Code => times(SET_BYTES / 16, (index) => make(16 * index));

function walk(pointer: Local, end: Local, stride: number, ...body: Code[]): Code {
  return whileLoop(i32.below(pointer.get, end.get), body, advance(pointer, stride));
}

// Of each 128 rows, row 8 * j + k is bit 15 - j of 16-bit lane k. So `transpose` takes eight rows from a plane at once.
const bin: FunctionBuilder = (parameter, local) => {
  const [values, valuesEnd, edges, edgeBytes, sets] = times(5, parameter);
  const [group, step, byte, bit, address] = times(5, () => local(I32));
  // Eight binary searches side by side, so that none waits for its own loads.
  const found = times(8, () => local(I32));
  const search = (at: Local, lane: number): Code => {
    const reached = f64.atLeast(f64.load(values.get, 8 * lane), f64.load(i32.add(at.get, step.get)));
    return at.set(i32.add(at.get, i32.mul(reached, step.get)));
  };
  const mark = (at: Local, lane: number): Code => [
    address.set(i32.add(byte.get, i32.mul(i32.sub(at.get, edges.get), i32.of(SET_BYTES / 8)))),
    i32.store8(address.get, i32.or(i32.load8(address.get, 2 * lane), bit.get), 2 * lane),
  ];
  const vector = i32.and(group.get, i32.of(~15));
  const half = i32.sub(i32.of(1), i32.and(i32.shr(group.get, i32.of(3)), i32.of(1)));
  return walk(values, valuesEnd, 8 * 8, [
    found.map((at) => at.set(edges.get)),
    step.set(edgeBytes.get),
    whileLoop(i32.below(i32.of(8), step.get), step.set(i32.shr(step.get, i32.of(1))), found.map(search)),
    byte.set(i32.add(sets.get, i32.add(vector, half))),
    bit.set(i32.shr(i32.of(0x80), i32.and(group.get, i32.of(7)))),
    found.map(mark),
    advance(group, 1),
  ]);
};

function eachStep(steps: Local, stepsEnd: Local, fields: Local[], body: (offset: number) => Code): Code {
  const read = fields.map((field, index) => field.set(i32.load(steps.get, 4 * index)));
  return walk(steps, stepsEnd, 4 * fields.length, read, eachVector(body));
}

const combine: FunctionBuilder = (parameter, local) => {
  const [steps, stepsEnd] = times(2, parameter);
  const [target, a, b] = times(3, () => local(I32));
  return eachStep(steps, stepsEnd, [target, a, b], (at) =>
    v128.store(target.get, v128.xor(v128.load(a.get, at), v128.load(b.get, at)), at),
  );
};

const descend: FunctionBuilder = (parameter, local) => {
  const [steps, stepsEnd] = times(2, parameter);
  const [target, goesRight, from, beyond, plane] = times(5, () => local(I32));
  const rows = local(V128);
  return eachStep(steps, stepsEnd, [target, goesRight, from, beyond, plane], (at) => [
    rows.set(v128.or(v128.load(beyond.get, at), v128.and(v128.load(from.get, at), v128.load(goesRight.get, at)))),
    v128.store(target.get, rows.get, at),
    v128.store(plane.get, v128.xor(v128.load(plane.get, at), rows.get), at),
  ]);
};

const transpose: FunctionBuilder = (parameter, local) => {
  const [planes, planesEnd, codes] = times(3, parameter);
  const plane = local(I32);
  const bits = local(V128);
  const gathered = times(8, () => local(V128));
  const takeTopBit = (code: Local): Code => [
    code.set(v128.or(i16x8.add(code.get, code.get), i16x8.shr(bits.get, i32.of(15)))),
    bits.set(i16x8.add(bits.get, bits.get)),
  ];
  // Eight bits of every lane at a time, as sixteen codes would not fit in the registers.
  const takeEight = (at: number): Code => [
    gathered.map((code) => code.set(v128.zero)),
    plane.set(planes.get),
    walk(plane, planesEnd, SET_BYTES, [
      bits.set(v128.load(plane.get, at)),
      gathered.map(takeTopBit),
      v128.store(plane.get, bits.get, at),
    ]),
    gathered.map((code, index) => v128.store(codes.get, code.get, 16 * index)),
    advance(codes, 8 * 16),
  ];
  return eachVector((at) => [takeEight(at), takeEight(at)]);
};

function addLeaves(float: typeof f32, bytes: number): FunctionBuilder {
  return (parameter) => {
    const [codes, codesEnd, leaves, sums] = times(4, parameter);
    const add = (lane: number): Code => {
      const leaf = float.load(i32.add(leaves.get, i32.shl(i32.load16(codes.get, 2 * lane), i32.of(Math.log2(bytes)))));
      return float.store(sums.get, float.add(float.load(sums.get, bytes * lane), leaf), bytes * lane);
    };
    return walk(codes, codesEnd, 8 * 2, times(8, add), advance(sums, 8 * bytes));
  };
}

// Node's type declarations leave WebAssembly to those of the browser.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernels };
};

const PAGE_BYTES = 65_536;
let compiled: object | undefined;

/** The code is the same for every model; the memory is the caller's own. */
export function createKernels(memoryBytes: number): Kernels {
  compiled ??= new WebAssembly.Module(
    assemble({ bin, combine, descend, transpose, float32: addLeaves(f32, 4), float64: addLeaves(f64, 8) }),
  );
  const kernels = new WebAssembly.Instance(compiled).exports;
  kernels.memory.grow(Math.ceil(memoryBytes / PAGE_BYTES));
  return kernels;
}
