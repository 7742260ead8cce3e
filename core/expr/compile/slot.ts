// Where a stored term's values lie in the heap, for the batch at hand.
import { ARRAY_OF_TYPE, type NumericType, type ScalarType, type Values } from '../../column.js';
import { heap, type Block } from '../../wasm/heap.js';
import type { Kind } from '../ir/term.js';
import type { Site } from '../site.js';

/** Small enough for a definition's values to stay in the processor's cache, large enough to call a model on. */
export const BATCH_SIZE = 16384;

/** How values are kept. A `string` is its number among the batch's texts. */
export type Storage = ScalarType | 'big';

export const STORAGE_OF_KIND: Record<Kind, Storage> = {
  bool: 'bool',
  int32: 'int32',
  int: 'float64',
  float: 'float64',
  big: 'big',
  string: 'string',
};

const VIEW_OF_STORAGE = { ...ARRAY_OF_TYPE, string: Int32Array, big: BigInt64Array };

export function bytesOf(storage: Storage): number {
  return storage === 'big' ? 16 : VIEW_OF_STORAGE[storage].BYTES_PER_ELEMENT;
}

/**
 * Why a term has no value for an event. It is kept in place of the value, and stops the run only if a result uses it:
 * so a condition protects what it guards, although that is computed ahead for the whole batch.
 */
export class Failure {
  constructor(
    readonly reason: string,
    readonly site?: Site,
    readonly cause?: unknown,
  ) {}
}

/** Numbers the strings of a batch, so that kernels can compare and copy them. The empty one is 0. */
export class Texts {
  all = [''];
  private numbers = new Map([['', 0]]);

  numberOf(text: string): number {
    let number = this.numbers.get(text);
    if (number === undefined) this.numbers.set(text, (number = this.all.push(text) - 1));
    return number;
  }

  clear(): void {
    if (this.all.length > 1) [this.all, this.numbers] = [[''], new Map([['', 0]])];
  }
}

/** Values by event, or lists of them: the list of event `e` is from `starts[e]` up to `ends[e]`. */
export class Slot {
  /** Addresses in the heap. */
  values = 0;
  starts = 0;
  ends = 0;
  /** How many values the lists take, and how many there is room for. */
  size = 0;
  capacity = 0;
  failures: Map<number, Failure> | undefined = undefined;
  private valueBlock: Block | undefined = undefined;
  private boundsBlock: Block | undefined = undefined;

  constructor(
    public storage: Storage,
    readonly isList: boolean,
  ) {}

  /** Borrows memory until `release`, so that memory does not grow with the variations. */
  open(): void {
    this.size = 0;
    this.failures = undefined;
    this.reserve(Math.max(this.capacity, BATCH_SIZE));
    if (!this.isList) return;
    this.boundsBlock ??= heap().allocate(8 * BATCH_SIZE);
    this.starts = this.boundsBlock.address;
    this.ends = this.starts + 4 * BATCH_SIZE + 64;
  }

  /** Uses a column that is in the heap already, where it lies. `offsets` are as in a `Column`. */
  refer(values: ArrayBufferView, offsets?: Int32Array): void {
    this.values = values.byteOffset;
    this.size = this.capacity = values.byteLength / bytesOf(this.storage);
    if (offsets) [this.starts, this.ends] = [offsets.byteOffset, offsets.byteOffset + 4];
  }

  reserve(capacity: number): void {
    const bytes = bytesOf(this.storage);
    this.valueBlock = heap().reserve(this.valueBlock, capacity * bytes, this.size * bytes);
    this.values = this.valueBlock.address;
    this.capacity = this.valueBlock.bytes / bytes;
  }

  release(): void {
    heap().free(this.valueBlock);
    heap().free(this.boundsBlock);
    this.valueBlock = this.boundsBlock = this.failures = undefined;
  }

  fail(event: number, failure: Failure): void {
    (this.failures ??= new Map<number, Failure>()).set(event, failure);
  }

  /** A `big` takes two elements, the low one first. */
  view(): Exclude<Values, string[]> {
    const type = VIEW_OF_STORAGE[this.storage] as (typeof ARRAY_OF_TYPE)[NumericType];
    return heap().view<Exclude<Values, string[]>>(type, this.values, this.capacity * (this.storage === 'big' ? 2 : 1));
  }

  bounds(): [starts: Int32Array, ends: Int32Array] {
    return [heap().view(Int32Array, this.starts, BATCH_SIZE), heap().view(Int32Array, this.ends, BATCH_SIZE)];
  }
}
