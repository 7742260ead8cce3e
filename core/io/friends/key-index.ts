import type { ScalarType, Values } from '../../column.js';

export const ABSENT = -1;

/** How one index branch is kept: in the friend's own width, so that a large index stays small. */
interface KeyPart {
  readonly firstWord: number;
  readonly isWide: boolean;
  readonly isUnsigned: boolean;
}

/** Keys as rows of 32-bit words. A row is `unfit` if a value can't be one of the friend's: too large, or a fraction. */
interface KeyRows {
  readonly words: Int32Array;
  readonly unfit: Uint8Array;
}

function packNumbers(values: ArrayLike<number>, part: KeyPart, stride: number, { words, unfit }: KeyRows): void {
  const limit = 2 ** ((part.isWide ? 63 : 31) + Number(part.isUnsigned));
  const least = part.isUnsigned ? 0 : -limit;
  for (let i = 0, at = part.firstWord; i < unfit.length; i++, at += stride) {
    const value = values[i];
    if (!(Number.isInteger(value) && value >= least && value < limit)) unfit[i] = 1;
    words[at] = value;
    if (part.isWide) words[at + 1] = Math.floor(value / 2 ** 32);
  }
}

function packWide(values: BigInt64Array | BigUint64Array, part: KeyPart, stride: number, rows: KeyRows): void {
  const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const differsInSign = (values[Symbol.toStringTag] === 'BigUint64Array') !== part.isUnsigned;
  for (let i = 0, at = part.firstWord; i < rows.unfit.length; i++, at += stride) {
    const low = halves[2 * i];
    const high = halves[2 * i + 1];
    rows.words[at] = low;
    if (part.isWide) rows.words[at + 1] = high;
    const fits = part.isWide || high === (part.isUnsigned ? 0 : low >> 31);
    if (!fits || (differsInSign && high < 0)) rows.unfit[i] = 1;
  }
}

/** A hash table from keys of any number of integers, compared exactly whatever their types, to entry numbers. */
export class KeyIndex {
  private readonly parts: KeyPart[] = [];
  private readonly stride: number = 0;
  private readonly keys: Int32Array;
  private readonly slots: Int32Array;
  private size = 0;

  constructor(types: readonly ScalarType[], entries: number) {
    for (const type of types) {
      const isWide = type.endsWith('64') || type === 'float32';
      this.parts.push({ firstWord: this.stride, isWide, isUnsigned: type.startsWith('u') });
      this.stride += isWide ? 2 : 1;
    }
    this.keys = new Int32Array(entries * this.stride);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * entries + 2))).fill(ABSENT);
  }

  /** Adds the next entries, up to the first whose key is no whole number or is that of an `earlier` entry. */
  add(columns: readonly Values[], count: number): { row: number; earlier?: number } | undefined {
    const { words, unfit } = this.pack(columns, count);
    this.keys.set(words, this.size * this.stride);
    for (let row = 0; row < count; row++) {
      if (unfit[row]) return { row };
      const slot = this.slotOf(words, row * this.stride);
      if (this.slots[slot] !== ABSENT) return { row, earlier: this.slots[slot] };
      this.slots[slot] = this.size++;
    }
    return undefined;
  }

  /** The entry of each key, or `ABSENT`. */
  find(columns: readonly Values[], count: number): Int32Array {
    const { words, unfit } = this.pack(columns, count);
    const entries = new Int32Array(count);
    // Most friends are in the events' own order, and looking at the next entry is far cheaper than at a random slot.
    for (let row = 0, last = ABSENT, isInOrder = false; row < count; row++) {
      const at = row * this.stride;
      const isNext: boolean = isInOrder && last + 1 < this.size && this.holds(last + 1, words, at);
      const entry: number = unfit[row] ? ABSENT : isNext ? last + 1 : this.slots[this.slotOf(words, at)];
      isInOrder = entry === last + 1;
      entries[row] = last = entry;
    }
    return entries;
  }

  private holds(entry: number, words: Int32Array, at: number): boolean {
    const { keys, stride } = this;
    for (let word = 0; word < stride; word++) if (keys[entry * stride + word] !== words[at + word]) return false;
    return true;
  }

  private pack(columns: readonly Values[], count: number): KeyRows {
    const rows = { words: new Int32Array(count * this.stride), unfit: new Uint8Array(count) };
    columns.forEach((values, i) => {
      if (typeof values[0] === 'bigint') packWide(values as BigInt64Array, this.parts[i], this.stride, rows);
      else packNumbers(values as ArrayLike<number>, this.parts[i], this.stride, rows);
    });
    return rows;
  }

  /** The slot that holds this key, or else the free one where it belongs. */
  private slotOf(words: Int32Array, at: number): number {
    const { slots, stride } = this;
    let hash = 0;
    for (let word = 0; word < stride; word++) {
      hash = Math.imul(hash ^ words[at + word], 0x9e3779b1);
      hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
      hash ^= hash >>> 13;
    }
    for (const mask = slots.length - 1; ; hash++) {
      const entry = slots[hash & mask];
      if (entry === ABSENT || this.holds(entry, words, at)) return hash & mask;
    }
  }
}
