import { instantiator } from '../../core/index.js';
import { BASE64 } from './kernels/compiled.js';

interface Kernels {
  multiply(table: number, input: number, inputEnd: number, output: number, outputEnd: number): void;
}

const GROUP = 8;
const BYTES = Float64Array.BYTES_PER_ELEMENT;
const LEAST_MEMORY = 2 ** 22;
const createKernels = instantiator<Kernels>(BASE64);

// Layers share a memory until it is full, since a process can have only so many.
let current: ReturnType<typeof createKernels> | undefined;
let used = 0;

function allocate(length: number): { kernels: Kernels; room: Float64Array } {
  if (!current || used + length * BYTES > current.buffer.byteLength) {
    current = createKernels(Math.max(length * BYTES, LEAST_MEMORY));
    used = 0;
  }
  const room = new Float64Array(current.buffer, used, length);
  used += room.byteLength;
  return { kernels: current.kernels, room };
}

/** `run` sets `output` to weights × input + bias. The weights are given output by output. */
export function product(
  weights: readonly number[],
  bias: Float64Array,
  input: Float64Array,
): { output: Float64Array; run(): void } {
  const [width, height] = [input.length, Math.ceil(bias.length / GROUP) * GROUP];
  const { kernels, room } = allocate(height + (width + 1) * height + width);
  const [output, table, copy] = [room.subarray(0, bias.length), room.subarray(height), room.subarray(-width)];
  bias.forEach((offset, row) => {
    const first = (row - (row % GROUP)) * (width + 1) + (row % GROUP);
    for (let i = 0; i < width; i++) table[first + GROUP * i] = weights[row * width + i];
    table[first + GROUP * width] = offset;
  });
  const { multiply } = kernels;
  const [outputAt, tableAt, inputAt] = [output, table, copy].map(({ byteOffset }) => byteOffset);
  return {
    output,
    run() {
      for (let i = 0; i < width; i++) copy[i] = input[i];
      multiply(tableAt, inputAt, inputAt + width * BYTES, outputAt, tableAt);
    },
  };
}
