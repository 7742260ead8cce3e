// Just enough of WebAssembly's binary format to write the kernels as nested expressions.

export type Code = number | readonly Code[];

export const I32 = 0x7f;
export const V128 = 0x7b;

function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

function signed(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

const bytesOf = (code: Code): number[] => (typeof code === 'number' ? [code] : code.flatMap(bytesOf));
const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => list(bytesOf(code));
const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];

type Operator = (...operands: Code[]) => Code;

function operator(opcode: Code): Operator {
  return (...operands) => [operands, opcode];
}

function load(opcode: Code): (address: Code, offset?: number) => Code {
  return (address, offset = 0) => [address, opcode, 0, unsigned(offset)];
}

function store(opcode: Code): (address: Code, value: Code, offset?: number) => Code {
  return (address, value, offset = 0) => [address, value, opcode, 0, unsigned(offset)];
}

export const i32 = {
  of: (value: number): Code => [0x41, signed(value)],
  load: load(0x28),
  load16: load(0x2f),
  load8: load(0x2d),
  store8: store(0x3a),
  below: operator(0x49),
  add: operator(0x6a),
  sub: operator(0x6b),
  mul: operator(0x6c),
  and: operator(0x71),
  or: operator(0x72),
  shl: operator(0x74),
  shr: operator(0x76),
};
export const f32 = { load: load(0x2a), store: store(0x38), add: operator(0x92) };
export const f64 = { load: load(0x2b), store: store(0x39), add: operator(0xa0), atLeast: operator(0x66) };
export const v128 = {
  zero: [simd(0x0c), new Array<number>(16).fill(0)],
  load: load(simd(0x00)),
  store: store(simd(0x0b)),
  and: operator(simd(0x4e)),
  or: operator(simd(0x50)),
  xor: operator(simd(0x51)),
};
export const i16x8 = { add: operator(simd(0x8e)), shr: operator(simd(0x8d)) };

export interface Local {
  readonly get: Code;
  set(value: Code): Code;
}

export function whileLoop(condition: Code, ...body: Code[]): Code {
  const [LOOP, IF, BRANCH_IF, END, NO_RESULT] = [0x03, 0x04, 0x0d, 0x0b, 0x40];
  return [condition, IF, NO_RESULT, LOOP, NO_RESULT, body, condition, BRANCH_IF, 0, END, END];
}

/** A function of `i32` parameters without a result. Its arguments declare the parameters first, and then locals. */
export type FunctionBuilder = (parameter: () => Local, local: (type: number) => Local) => Code;

function assembleFunction(build: FunctionBuilder): { signature: Code; body: Code } {
  const parameters: number[] = [];
  const locals: number[] = [];
  const declare = (among: number[], type: number): Local => {
    const index = unsigned(parameters.length + locals.length);
    among.push(type);
    return { get: [0x20, index], set: (value) => [value, 0x21, index] };
  };
  const code = build(
    () => declare(parameters, I32),
    (type) => declare(locals, type),
  );
  return { signature: [0x60, list(parameters), 0], body: sized([list(locals.map((type) => [1, type])), code, 0x0b]) };
}

/** A module that exports the functions, and a memory named `memory`. */
export function assemble(builders: Readonly<Record<string, FunctionBuilder>>): Uint8Array {
  const functions = Object.values(builders).map(assembleFunction);
  const name = (text: string): Code => list([...Buffer.from(text)]);
  const section = (id: number, entries: Code[]): Code => [id, sized(list(entries))];
  const signatures = functions.map(({ signature }) => signature);
  const signatureNumbers = functions.map((_, index) => index);
  const exported = Object.keys(builders).map((key, index) => [name(key), 0, index]);
  const bodies = functions.map(({ body }) => body);
  return Uint8Array.from(
    bytesOf([
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, signatures),
      section(3, signatureNumbers),
      section(5, [[0, 0]]),
      section(7, [...exported, [name('memory'), 2, 0]]),
      section(10, bodies),
    ]),
  );
}
