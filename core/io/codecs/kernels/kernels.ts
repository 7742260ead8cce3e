import { instantiator, type Instance } from '../../../wasm/instantiate.js';
import { BASE64 } from './compiled.js';

/** What index.as exports. The arguments are addresses in its memory. */
interface Kernels {
  firstFreeAddress(): number;
  adler32(start: number, end: number): number;
  crc(start: number, end: number, width: 32 | 64): bigint;
  deflate(input: number, inputEnd: number, output: number): number;
  inflate(input: number, inputEnd: number, output: number, outputEnd: number): number;
  packLzma2(input: number, inputEnd: number, output: number): number;
  unpackLzma2(input: number, inputEnd: number, output: number, outputEnd: number): number;
  readEntryTable(table: number, count: number, first: number, shift: number, starts: number): number;
  joinPlanes(planes: number, count: number, words: number): void;
}

/** An input that has been copied into the kernels' memory, and room for its output. Good until the next is made. */
interface Workspace {
  readonly kernels: Kernels;
  readonly input: number;
  readonly output: number;
  readonly result: Uint8Array;
}

/** The kernels move whole vectors and matches before they look where they are. */
const MARGIN_BYTES = 512;

const FIRST_BYTES = 2 ** 24;

const instantiate = instantiator<Kernels>(BASE64);
let instance: Instance<Kernels> | undefined;

export function workspaceFor(block: Uint8Array, size: number): Workspace {
  instance ??= instantiate(FIRST_BYTES);
  const input = instance.kernels.firstFreeAddress();
  const output = (input + block.length + MARGIN_BYTES) & ~63;
  const needed = output + size + MARGIN_BYTES;
  if (needed > instance.buffer.byteLength) instance = instantiate(needed + FIRST_BYTES);
  const { kernels, buffer } = instance;
  new Uint8Array(buffer).set(block, input);
  return { kernels, input, output, result: new Uint8Array(buffer, output, size) };
}
