import { BASE64 } from './compiled.js';

/** What index.as exports. The arguments are addresses in `memory`. */
export interface Kernels {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  firstFreeAddress(): number;
  adler32(start: number, end: number): number;
  crc(start: number, end: number, width: 32 | 64): bigint;
  deflate(input: number, inputEnd: number, output: number): number;
  inflate(input: number, inputEnd: number, output: number, outputEnd: number): number;
  packLzma2(input: number, inputEnd: number, output: number): number;
  unpackLzma2(input: number, inputEnd: number, output: number, outputEnd: number): number;
  joinPlanes(planes: number, count: number, words: number): void;
}

/** Node's types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernels };
};

/** An input that has been copied into the kernels' memory, and room for its output. Good until the next is made. */
export interface Workspace {
  readonly kernels: Kernels;
  readonly input: number;
  readonly output: number;
  readonly result: Uint8Array;
}

const PAGE_BYTES = 2 ** 16;
/** The kernels move whole vectors and matches before they look where they are. */
const MARGIN_BYTES = 512;

let instance: Kernels | undefined;

export function workspaceFor(block: Uint8Array, size: number): Workspace {
  const kernels = (instance ??= new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(BASE64, 'base64')))
    .exports);
  const { memory } = kernels;
  const input = kernels.firstFreeAddress();
  const output = (input + block.length + MARGIN_BYTES) & ~63;
  const lacking = output + size + MARGIN_BYTES - memory.buffer.byteLength;
  if (lacking > 0) memory.grow(Math.ceil(lacking / PAGE_BYTES));
  new Uint8Array(memory.buffer).set(block, input);
  return { kernels, input, output, result: new Uint8Array(memory.buffer, output, size) };
}
