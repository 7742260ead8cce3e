import { createRequire } from 'node:module';
import { EventloomError } from '../../errors.js';

/** One compression algorithm, on the contents of one block. */
export interface Codec {
  /** The first three bytes of a block's header. */
  readonly signature: string;
  compress(data: Uint8Array, level: number): Uint8Array;
  /** Throws if the block is damaged. The result is in `target`, or else may be overwritten by the next call. */
  decompress(block: Uint8Array, size: number, target?: Uint8Array): Uint8Array;
  /**
   * Decompresses only what comes before the ending, into a target in the heap. True if the block's checksum shows that
   * all is right, the ending included.
   */
  decompressUpTo?(ending: Ending, block: Uint8Array, target: Uint8Array): boolean;
}

/** What the last bytes of a block probably are. */
export interface Ending {
  readonly length: number;
  /** At an address in the heap. */
  write(address: number): void;
  /** Called if it did not help. */
  giveUp(): void;
}

/** A fault of the installation, which must not be blamed on the file that was being read. */
export class MissingCodec extends EventloomError {}

/** Loads a native package when it is first needed: each costs milliseconds in every thread, and most runs use none. */
export function onFirstUse<T>(name: string): () => T {
  let loaded: T | undefined;
  return () => {
    try {
      return (loaded ??= createRequire(import.meta.url)(name) as T);
    } catch (cause) {
      throw new MissingCodec(`The package ${name} could not be loaded`, {
        hint: 'Install Eventloom on this kind of machine, without omitting optional dependencies.',
        cause,
      });
    }
  };
}

export const asBuffer = (view: ArrayBufferView): Buffer => Buffer.from(view.buffer, view.byteOffset, view.byteLength);
