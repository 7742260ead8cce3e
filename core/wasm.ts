/** Node's types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number }) => { readonly buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const PAGE_BYTES = 2 ** 16;

export interface Instance<Kernels> {
  readonly kernels: Kernels;
  readonly buffer: ArrayBuffer;
}

/**
 * Makes instances of a module, each with a memory of at least the given size. For more, make another: growing a memory
 * detaches its buffer, and from the first detachment on V8 checks every typed-array access, which costs loops a third.
 */
export function instantiator<Kernels>(base64: string): (bytes: number) => Instance<Kernels> {
  let module: object | undefined;
  return (bytes) => {
    module ??= new WebAssembly.Module(Buffer.from(base64, 'base64'));
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
    return { kernels: new WebAssembly.Instance(module, { env: { memory } }).exports as Kernels, buffer: memory.buffer };
  };
}
