// The one place where WebAssembly's memories and instances are made.
import { EventloomError } from '../errors.js';

export interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

interface Pages {
  readonly initial: number;
  readonly maximum: number;
  readonly shared?: boolean;
}

/** Node's types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: Pages) => Memory;
  Instance: new (module: object, imports: object) => { exports: object };
};

export const PAGE_BYTES = 2 ** 16;

/** A fault of the machine or its limits, which must not be blamed on the file that was being read. */
export class OutOfMemory extends EventloomError {}

export function newMemory(pages: Pages): Memory {
  try {
    return new WebAssembly.Memory(pages);
  } catch (cause) {
    throw new OutOfMemory('There is no address space left for WebAssembly.', {
      hint: 'Under "ulimit -v", set NODE_OPTIONS=--disable-wasm-trap-handler, use fewer threads, or raise the limit.',
      cause,
    });
  }
}

/** V8 keeps one compiled copy of equal bytes for all threads, so what one has optimised is ready for the next. */
export function instantiate<Exports>(bytes: Uint8Array, imports: object): Exports {
  // V8 keeps the exports in a dictionary, which is slower to look into than a copy.
  return { ...new WebAssembly.Instance(new WebAssembly.Module(bytes), imports).exports } as Exports;
}

export interface Instance<Kernels> {
  readonly kernels: Kernels;
  readonly buffer: ArrayBuffer;
}

/**
 * Makes instances of a module, each with a memory of at least the given size. For more, make another: growing a memory
 * detaches its buffer, and from the first detachment on V8 checks every typed-array access, which costs loops a third.
 */
export function instantiator<Kernels>(base64: string): (bytes: number) => Instance<Kernels> {
  return (bytes) => {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    const memory = newMemory({ initial: pages, maximum: pages });
    return { kernels: instantiate(Buffer.from(base64, 'base64'), { env: { memory } }), buffer: memory.buffer };
  };
}
