import { BadFileError } from '../../errors.js';
import type { ByteRange, ByteSource } from '../byte-source.js';
import { checkRange } from './check-range.js';
import { TransferError, withRetries } from './patience.js';
import type { Stamp } from './stamp.js';

/** One protocol's access to one file. Each call is a single attempt, and fails with a `TransferError`. */
export interface RemoteFile {
  readonly size: number;
  readonly stamp?: Stamp;
  /** Exactly these bytes, which lie within the file. */
  fetch(offset: number, length: number): Promise<Uint8Array>;
  /** Also ends the fetches that are under way. */
  close(): void;
}

/** Neighbouring ranges that are fetched as one. */
interface Block {
  readonly offset: number;
  length: number;
  /** The place in the order of reading, which blocks that were announced together share. */
  readonly window: number;
  /** Announced bytes that have not been read. At zero the block is dropped, once reading has left its window. */
  unread: number;
  bytes?: Promise<Uint8Array>;
}

const KIB = 1024;
const MIB = 1024 * KIB;
/** Fetching this much more costs less than a round trip. */
const WIDEST_GAP = 32 * KIB;
const LARGEST_REQUEST = 8 * MIB;
const WINDOW_BYTES = 16 * MIB;
const MOST_BYTES_AHEAD = 32 * MIB;
const MOST_BYTES_HELD = 128 * MIB;
const MOST_PREFETCHES_AT_ONCE = 14;

function merge(ranges: ByteRange[], window: number): Block[] {
  const blocks: Block[] = [];
  for (const { offset, length } of ranges.sort((a, b) => a.offset - b.offset)) {
    const last = blocks.at(-1);
    if (last && offset <= last.offset + last.length + WIDEST_GAP && offset + length <= last.offset + LARGEST_REQUEST) {
      last.length = Math.max(last.length, offset + length - last.offset);
      last.unread += length;
    } else {
      blocks.push({ offset, length, window, unread: length });
    }
  }
  return blocks;
}

export function explainTransfer(error: unknown, location: string): unknown {
  if (!(error instanceof TransferError)) return error;
  return new BadFileError(error.message, { place: { file: location }, hint: error.hint });
}

/** Turns many small reads into few requests, made ahead of time and within a fixed amount of memory. */
export class RemoteSource implements ByteSource {
  readonly size: number;
  readonly stamp?: Stamp;
  /** In the order of announcement. */
  private readonly waiting = new Set<Block>();
  /** Fetched or under way, least recently used first. */
  private readonly held = new Set<Block>();
  private readonly closing = new AbortController();
  private windows = 0;
  private currentWindow = 0;
  private underWay = 0;

  constructor(
    readonly location: string,
    private readonly file: RemoteFile,
  ) {
    this.size = file.size;
    this.stamp = file.stamp && { ...file.stamp, text: `${location} ${file.stamp.text}` };
  }

  async read(offset: number, length: number, into?: Uint8Array): Promise<Uint8Array> {
    checkRange(this, offset, length);
    const target = into && into.length >= length ? into.subarray(0, length) : Buffer.allocUnsafeSlow(length);
    if (length === 0) return target;
    const block = this.find(offset, length) ?? this.blockAround(offset, length);
    const bytes = this.begin(block);
    block.unread -= length;
    this.currentWindow = Math.max(this.currentWindow, block.window);
    this.dropSpent();
    this.fetchAhead();
    try {
      target.set((await bytes).subarray(offset - block.offset, offset - block.offset + length));
    } catch (error) {
      throw explainTransfer(error, this.location);
    }
    return target;
  }

  prefetch(ranges: readonly ByteRange[]): void {
    let [window, windowBytes]: [ByteRange[], number] = [[], 0];
    const endWindow = (): void => {
      if (window.length > 0) for (const block of merge(window, ++this.windows)) this.waiting.add(block);
      [window, windowBytes] = [[], 0];
    };
    for (const range of ranges) {
      const { offset, length } = range;
      // A range that makes no sense is reported if it is ever read.
      if (!(offset >= 0 && length > 0 && length <= MOST_BYTES_AHEAD && offset + length <= this.size)) continue;
      if (this.find(offset, length)) continue;
      window.push(range);
      if ((windowBytes += length) >= WINDOW_BYTES) endWindow();
    }
    endWindow();
    this.fetchAhead();
  }

  async close(): Promise<void> {
    this.closing.abort();
    this.waiting.clear();
    this.held.clear();
    this.file.close();
  }

  private find(offset: number, length: number): Block | undefined {
    for (const blocks of [this.held, this.waiting]) {
      for (const block of blocks) {
        if (block.offset <= offset && offset + length <= block.offset + block.length) return block;
      }
    }
    return undefined;
  }

  /** For a read that was not announced. Those are mostly of small records, whose neighbours are wanted next. */
  private blockAround(offset: number, length: number): Block {
    const padded = Math.min(Math.max(length, WIDEST_GAP), this.size - offset);
    return { offset, length: padded, window: 0, unread: padded };
  }

  private begin(block: Block): Promise<Uint8Array> {
    this.waiting.delete(block);
    this.held.delete(block);
    this.held.add(block);
    if (block.bytes) return block.bytes;
    let excess = this.bytesHeld(0) - MOST_BYTES_HELD;
    for (const oldest of this.held) {
      if (excess <= 0) break;
      this.held.delete(oldest);
      excess -= oldest.length;
    }
    this.underWay++;
    block.bytes = this.fetch(block);
    block.bytes.then(
      () => {
        this.underWay--;
        this.fetchAhead();
      },
      // Only a read reports a failure. Until then, a server that is in trouble is asked for nothing more.
      () => {
        this.underWay--;
        this.held.delete(block);
      },
    );
    return block.bytes;
  }

  private async fetch({ offset, length }: Block): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    for (let done = 0; done < length; done += LARGEST_REQUEST) {
      const attempt = (): Promise<Uint8Array> =>
        this.file.fetch(offset + done, Math.min(LARGEST_REQUEST, length - done));
      parts.push(await withRetries(attempt, this.closing.signal));
    }
    return parts.length === 1 ? parts[0] : Buffer.concat(parts);
  }

  /** Those of the current window stay, since a counter's basket may be read a second time. */
  private dropSpent(): void {
    for (const block of this.held) {
      if (block.unread <= 0 && block.window < Math.max(this.currentWindow, 1)) this.held.delete(block);
    }
  }

  private bytesHeld(firstWindow: number): number {
    let sum = 0;
    for (const { window, length } of this.held) if (window >= firstWindow) sum += length;
    return sum;
  }

  private fetchAhead(): void {
    for (const block of this.waiting) {
      if (block.window < this.currentWindow - 1) {
        this.waiting.delete(block);
        continue;
      }
      if (this.underWay >= MOST_PREFETCHES_AT_ONCE) return;
      if (block.window > this.currentWindow && this.bytesHeld(this.currentWindow + 1) >= MOST_BYTES_AHEAD) return;
      void this.begin(block);
    }
  }
}
