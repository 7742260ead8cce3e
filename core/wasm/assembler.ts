// Writes WebAssembly's binary format (https://webassembly.github.io/spec/core/binary), for modules of one function.

export type ValueType = 'i32' | 'i64' | 'f64' | 'v128';

/** The end of a block or the start of a loop, which a jump names by identity. */
export type Label = object;

/** Bytes, in any nesting. Blocks and jumps stay symbolic until their depths are known. */
export type Code =
  number | readonly Code[] | { readonly opens: Label; readonly body: Code } | { readonly jumpsTo: Label };

const TYPE_CODES: Record<ValueType, number> = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b };
const [BLOCK, LOOP, IF, ELSE, END, JUMP, JUMP_IF, RETURN, CALL] = [2, 3, 4, 5, 0x0b, 0x0c, 0x0d, 0x0f, 0x10];
const NO_RESULT = 0x40;

export function unsigned(value: number): Code {
  return value < 0x80 ? value : [0x80 | (value & 0x7f), unsigned(value >>> 7)];
}

export function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [0x80 | (value & 0x7f), signed(value >> 7)];
}

export class Local {
  readonly code: Code;

  constructor(
    readonly type: ValueType,
    private readonly index: number,
  ) {
    this.code = [0x20, unsigned(index)];
  }

  set(value: Code): Code {
    return [value, 0x21, unsigned(this.index)];
  }
}

export const block = (end: Label, ...body: Code[]): Code => [BLOCK, NO_RESULT, { opens: end, body }, END];
export const loop = (start: Label, ...body: Code[]): Code => [LOOP, NO_RESULT, { opens: start, body }, END];
export const jump = (label: Label): Code => [JUMP, { jumpsTo: label }];
export const jumpIf = (condition: Code, label: Label): Code => [condition, JUMP_IF, { jumpsTo: label }];
export const returns = (value: Code): Code => [value, RETURN];
export const select = (condition: Code, then: Code, otherwise: Code): Code => [then, otherwise, condition, 0x1b];

export function when(condition: Code, then: Code, otherwise?: Code): Code {
  return [condition, IF, NO_RESULT, { opens: {}, body: otherwise === undefined ? then : [then, ELSE, otherwise] }, END];
}

function flatten(code: Code, bytes: number[] = [], open: Label[] = []): number[] {
  if (typeof code === 'number') {
    bytes.push(code);
  } else if (Array.isArray(code)) {
    for (let index = 0; index < code.length; index++) flatten(code[index] as Code, bytes, open);
  } else if ('opens' in code) {
    open.push(code.opens);
    flatten(code.body, bytes, open);
    open.pop();
  } else if ('jumpsTo' in code) {
    flatten(unsigned(open.length - 1 - open.lastIndexOf(code.jumpsTo)), bytes);
  }
  return bytes;
}

const counted = (items: readonly Code[]): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => counted(flatten(code));
const text = (name: string): Code => counted([...Buffer.from(name)]);
const section = (id: number, items: readonly Code[]): Code => [id, sized(counted(items))];

export interface Signature {
  readonly takes: readonly ValueType[];
  readonly gives?: ValueType;
}

function typeOf({ takes, gives }: Signature): Code {
  return [0x60, counted(takes.map((type) => TYPE_CODES[type])), counted(gives ? [TYPE_CODES[gives]] : [])];
}

/** Shared, and of any size. */
const MEMORY_IMPORT: Code = [text('env'), text('memory'), 2, 3, unsigned(1), unsigned(2 ** 16)];
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };

/** A module that imports the heap and some functions, and exports one function as `run`. */
export class ModuleWriter {
  readonly parameters: readonly Local[];
  private readonly locals: ValueType[] = [];
  private readonly imports: { readonly from: string; readonly name: string; readonly signature: Signature }[] = [];

  constructor(private readonly signature: Signature) {
    this.parameters = signature.takes.map((type, index) => new Local(type, index));
  }

  get localCount(): number {
    return this.parameters.length + this.locals.length;
  }

  local(type: ValueType): Local {
    return new Local(type, this.parameters.length + this.locals.push(type) - 1);
  }

  call(from: string, name: string, signature: Signature, operands: readonly Code[]): Code {
    let index = this.imports.findIndex((known) => known.from === from && known.name === name);
    if (index < 0) index = this.imports.push({ from, name, signature }) - 1;
    return [operands, CALL, unsigned(index)];
  }

  finish(body: Code): Uint8Array {
    const { imports, locals } = this;
    const own = unsigned(imports.length);
    const module = [
      HEADER,
      section(SECTIONS.types, [...imports.map(({ signature }) => signature), this.signature].map(typeOf)),
      section(SECTIONS.imports, [
        ...imports.map(({ from, name }, index) => [text(from), text(name), 0, unsigned(index)]),
        MEMORY_IMPORT,
      ]),
      section(SECTIONS.functions, [own]),
      section(SECTIONS.exports, [[text('run'), 0, own]]),
      section(SECTIONS.code, [sized([counted(locals.map((type) => [1, TYPE_CODES[type]])), body, END])]),
    ];
    return Uint8Array.from(flatten(module));
  }
}
