// The codecs' loops, which work in the thread's heap.
import { heap, type Block } from '../../../wasm/heap.js';
import { BASE64 } from './compiled.js';

/** What index.as exports. The arguments are addresses. One that is returned may come out negative. */
interface Kernels {
  adler32(start: number, end: number): number;
  copyBytes(target: number, source: number, length: number): void;
  crc(start: number, end: number, width: 32 | 64): bigint;
  deflate(input: number, inputEnd: number, output: number): number;
  inflate(input: number, inputEnd: number, output: number, outputEnd: number): number;
  packLzma2(input: number, inputEnd: number, output: number): number;
  unpackLzma2(input: number, inputEnd: number, output: number, outputEnd: number, enough: number): number;
  readEntryTable(table: number, count: number, first: number, shift: number, starts: number): number;
  writeEntryTable(starts: number, count: number, first: number, unit: number, table: number): void;
  joinPlanes(planes: number, count: number, words: number): void;
  swapBytes(start: number, length: number, width: number): void;
}

/** An input and room for its output, both in the heap. Good until the next is made. */
interface Workspace {
  readonly kernels: Kernels;
  readonly input: number;
  readonly output: number;
  readonly result: Uint8Array;
}

/** `deflate` remembers positions by the low bits of their addresses, and equal input must give equal output. */
const INPUT_ALIGNMENT = 2 ** 16;

let linked: Kernels | undefined;
let [inputs, outputs]: (Block | undefined)[] = [];

export function codecKernels(): Kernels {
  return (linked ??= heap().link<Kernels>(Buffer.from(BASE64, 'base64')));
}

function placed(block: Uint8Array): number {
  if (heap().holds(block)) return block.byteOffset;
  inputs = heap().reserve(inputs, block.length + INPUT_ALIGNMENT);
  const address = Math.ceil(inputs.address / INPUT_ALIGNMENT) * INPUT_ALIGNMENT;
  heap().bytes.set(block, address);
  return address;
}

/** The result is `target` itself, if that is in the heap. Up to 512 bytes after it may be overwritten. */
export function workspaceFor(block: Uint8Array, size: number, target?: Uint8Array): Workspace {
  const input = placed(block);
  const result =
    target && heap().holds(target)
      ? target
      : heap().view(Uint8Array, (outputs = heap().reserve(outputs, size)).address, size);
  return { kernels: codecKernels(), input, output: result.byteOffset, result };
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** JavaScript's own copies are slow within a shared memory. */
export function copyInto(target: ArrayBufferView, source: ArrayBufferView): void {
  if (!heap().holds(target) || !heap().holds(source)) bytesOf(target).set(bytesOf(source));
  else if (target.byteOffset !== source.byteOffset)
    codecKernels().copyBytes(target.byteOffset, source.byteOffset, source.byteLength);
}
