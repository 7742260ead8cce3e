import type { Stamp } from './sources/stamp.js';

export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

/** Random access to a local or remote file. Every failure is a `BadFileError` that names it. */
export interface ByteSource {
  readonly location: string;
  readonly size: number;
  /** As it was opened. Absent if a server does not say when it changed. */
  readonly stamp?: Stamp;

  /** Exactly `length` bytes, in `into` where the source can use it. A range past the end means a truncated file. */
  read(offset: number, length: number, into?: Uint8Array): Promise<Uint8Array>;

  /** Says which ranges will probably be read next, in that order. Absent where reading is cheap. */
  prefetch?(ranges: readonly ByteRange[]): void;

  close(): Promise<void>;
}
