import { Damage } from '../../damage.js';
import { BYTE_COUNT_FLAG, Cursor } from '../cursor.js';

const NEW_CLASS_TAG = -1;
/** References are positions from the start of the key, plus this. */
const REFERENCE_OFFSET = 2;
const DEEPEST_NESTING = 200;
const HEADER_BYTES = 6;

/** Reads the object of this class at which the cursor stands. */
type ObjectReader<T> = (className: string, end: number) => T;

/**
 * The objects of one record, which point at one another. A reference is followed to its place in the record, so the
 * objects can be read in any order, and those that nobody wants need not be read at all.
 */
export class StoredObjects {
  readonly cursor: Cursor;
  private readonly origin: number;
  private readonly classNames = new Map<number, string>();
  private depth = 0;

  constructor(bytes: Uint8Array, keyBytes: number) {
    this.cursor = new Cursor(bytes);
    this.origin = keyBytes + REFERENCE_OFFSET;
  }

  /** Reads at another place, and comes back. */
  at<T>(position: number, read: () => T): T {
    const { cursor, depth } = this;
    const before = cursor.position;
    try {
      cursor.position = 0;
      cursor.skip(position);
      return read();
    } finally {
      cursor.position = before;
      this.depth = depth;
    }
  }

  /** Moves to the name in a TNamed or a TObjArray. */
  enterNamed(): void {
    this.cursor.skip(HEADER_BYTES);
    this.cursor.skipTObject();
  }

  /** Moves to the first pointer of a TObjArray, and returns their number. */
  enterArray(): number {
    this.enterNamed();
    this.cursor.skipString();
    const count = this.cursor.uint32();
    this.cursor.skip(4); // the first index
    return count;
  }

  array<T>(read: ObjectReader<T>): (T | undefined)[] {
    const { cursor } = this;
    const start = cursor.position;
    const end = cursor.countedEnd();
    cursor.position = start;
    const objects: (T | undefined)[] = [];
    for (let left = this.enterArray(); left > 0; left--) objects.push(this.pointer(read));
    cursor.expectEnd(end);
    return objects;
  }

  /** Undefined for a null pointer. */
  pointer<T>(read: ObjectReader<T>): T | undefined {
    const { cursor } = this;
    const word = cursor.uint32();
    if (word === 0) return undefined;
    if (!(word & BYTE_COUNT_FLAG)) return this.at(word - this.origin, () => this.object(read));
    cursor.position -= 4;
    return this.object(read);
  }

  private object<T>(read: ObjectReader<T>): T {
    if (++this.depth > DEEPEST_NESTING) throw new Damage(`its objects are nested more than ${DEEPEST_NESTING} deep`);
    const end = this.cursor.countedEnd();
    const object = read(this.className(), end);
    this.cursor.skipTo(end);
    this.depth--;
    return object;
  }

  private className(): string {
    const { cursor } = this;
    const tag = cursor.int32();
    if (tag === NEW_CLASS_TAG) return cursor.nullTerminatedString();
    return this.classNames.get(tag) ?? this.lookUpClass(tag);
  }

  private lookUpClass(tag: number): string {
    const name = this.at((tag & 0x7fffffff) - this.origin, () => {
      if (this.cursor.int32() !== NEW_CLASS_TAG) throw new Damage('an object has no class');
      return this.cursor.nullTerminatedString();
    });
    this.classNames.set(tag, name);
    return name;
  }
}
