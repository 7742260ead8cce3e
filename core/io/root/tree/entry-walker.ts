// The general path: steps through each entry by its shape, and gathers the bytes of one column.
import type { Column } from '../../../column.js';
import { Damage } from '../../damage.js';
import { BYTE_COUNT_FLAG, Cursor, REFERENCED_BIT } from '../cursor.js';
import { readStarts } from './basket.js';
import { decodeNumbers } from './number-format.js';
import type { Basket } from './records.js';
import { Scratch } from '../../scratch.js';
import { formatOf, type Field, type RecordShape, type Shape } from './shape.js';

/** Passes `count` consecutive things of one shape. */
type Step = (cursor: Cursor, count: number) => void;

/** For a shape that holds the wanted column: the way on to it, and the number of arrays around the shape. */
interface Route {
  readonly path: readonly number[];
  readonly depth: number;
}

/** In a container's version: its objects are stored one member at a time. */
const MEMBERWISE_FLAG = 0x4000;
/** As a count: as many as there are before the cursor's end. */
const ALL = -1;
const SHORTEST_BULK_COPY = 128;

function repeat(one: (cursor: Cursor) => void): Step {
  return (cursor, count) => {
    if (count === ALL) while (cursor.position < cursor.end) one(cursor);
    else for (let left = count; left > 0; left--) one(cursor);
  };
}

function readLength(cursor: Cursor): number {
  const length = cursor.uint32();
  if (length > cursor.end - cursor.position) throw new Damage('an array is longer than its entry');
  return length;
}

/** A class without a version number of its own is known by a checksum. */
function checkVersion(cursor: Cursor, { version }: RecordShape, end: number): void {
  const number = cursor.uint16();
  const checksum = number === 0 && cursor.position + 4 <= end ? cursor.uint32() : undefined;
  if (version && (checksum === undefined ? number !== version.number : checksum !== version.checksum)) {
    throw new Damage(`it holds another version of ${version.className} than the file describes`);
  }
}

const skipOpaque = repeat((cursor) => {
  const word = cursor.uint32();
  if (word & BYTE_COUNT_FLAG) cursor.skip(word - BYTE_COUNT_FLAG);
});

export class EntryWalker {
  private readonly step: Step;
  private readonly starts = new Scratch();
  private readonly offsets = new Scratch();
  private readonly gathered = new Scratch();
  private output = new Cursor(new Uint8Array());
  private strings: string[] = [];
  private innerOffsets: number[] = [];
  private valueCount = 0;

  constructor(
    private readonly shape: Shape,
    private readonly field: Field,
  ) {
    this.step = this.compile(shape, { path: field.path, depth: 0 });
  }

  decode(basket: Basket): Column {
    const { entries, data, table } = basket;
    const depth = this.field.arrays.length;
    const format = formatOf(this.field);
    if (!table && (entries > data.length || this.field.arrays[0]?.kind === 'rest')) {
      throw new Damage('it lacks its table of entries');
    }
    const starts = table && this.starts.int32s(entries + 1);
    if (starts) readStarts(basket, table, 1, starts);
    const offsets = this.offsets.int32s(entries + 1);
    offsets[0] = this.valueCount = 0;
    this.output = new Cursor(this.gathered.bytes(format ? data.length : 0));
    this.strings = [];
    this.innerOffsets = [0];

    const cursor = new Cursor(data);
    for (let entry = 0; entry < entries; entry++) {
      if (starts) cursor.end = starts[entry + 1];
      // Older ROOT writes nothing at all for an empty C string.
      if (this.shape.kind === 'string' && starts && cursor.position === cursor.end) this.strings.push('');
      else this.step(cursor, 1);
      if (starts) cursor.expectEnd(cursor.end);
      offsets[entry + 1] = depth > 1 ? this.innerOffsets.length - 1 : this.valueCount;
    }
    cursor.expectEnd(data.length);
    return {
      values: format ? decodeNumbers(format, this.output.bytes.subarray(0, this.output.position)) : this.strings,
      offsets: depth > 0 ? offsets : undefined,
      innerOffsets: depth > 1 ? Int32Array.from(this.innerOffsets) : undefined,
    };
  }

  private gather(cursor: Cursor, count: number, size: number): void {
    const length = count * size;
    const from = cursor.skip(length);
    const { output } = this;
    const to = output.skip(length);
    this.valueCount += count;
    if (length >= SHORTEST_BULK_COPY) {
      cursor.bytes.copy(output.bytes, to, from, from + length);
      return;
    }
    let done = 0;
    for (; done + 4 <= length; done += 4)
      output.view.setInt32(to + done, cursor.view.getInt32(from + done, true), true);
    for (; done < length; done++) output.bytes[to + done] = cursor.bytes[from + done];
  }

  /** Without a route, the step only passes over the shape. */
  private compile(shape: Shape, route?: Route): Step {
    switch (shape.kind) {
      case 'number': {
        const size = shape.format.bytes;
        return (cursor, wanted) => {
          const count = wanted === ALL ? Math.floor((cursor.end - cursor.position) / size) : wanted;
          if (route) this.gather(cursor, count, size);
          else cursor.skip(count * size);
        };
      }
      case 'string':
        return repeat((cursor) => {
          if (route) this.valueCount = this.strings.push(cursor.string());
          else cursor.skipString();
        });
      case 'bits':
        return repeat((cursor) => {
          if (route) this.gather(cursor, 1, 4);
          else cursor.skip(4);
          if (cursor.bytes[cursor.position - 1] & REFERENCED_BIT) cursor.skip(2);
        });
      case 'fixed':
        return this.array(
          route,
          () => shape.length,
          (inner) => this.compile(shape.item, inner),
        );
      case 'list':
        return this.array(route, readLength, (inner) => this.compile(shape.item, inner));
      case 'rest':
        return this.array(
          route,
          () => ALL,
          (inner) => this.compile(shape.item, inner),
        );
      case 'headed':
        return this.headed(shape.item, route);
      case 'record':
        return this.record(shape, route);
      case 'opaque':
        return skipOpaque;
      case 'counted':
        return () => {
          throw new Damage('it holds a counted array apart from its count');
        };
    }
  }

  private array(
    route: Route | undefined,
    lengthOf: (cursor: Cursor) => number,
    compileItems: (inner?: Route) => Step,
  ): Step {
    const items = compileItems(route && { path: route.path, depth: route.depth + 1 });
    const isInner = route?.depth === 1;
    return repeat((cursor) => {
      items(cursor, lengthOf(cursor));
      if (isInner) this.innerOffsets.push(this.valueCount);
    });
  }

  private headed(item: Shape, route?: Route): Step {
    if (!route) return (cursor, count) => (count === 0 ? undefined : cursor.skipObject());
    const objectwise = this.compile(item, route);
    const element = item.kind === 'list' && item.item.kind === 'record' ? item.item : undefined;
    const memberwise = element && this.array(route, readLength, (inner) => this.memberwise(element, inner));
    return (cursor, count) => {
      if (count === 0 || (count === ALL && cursor.position === cursor.end)) return;
      const end = cursor.countedEnd();
      if (cursor.uint16() & MEMBERWISE_FLAG && memberwise) {
        checkVersion(cursor, element, end);
        memberwise(cursor, count);
      } else {
        objectwise(cursor, count);
      }
      cursor.expectEnd(end);
    };
  }

  private memberwise({ members }: RecordShape, route?: Route): Step {
    const steps = members.map(({ shape, isBase }, index) => {
      const inner = routeThrough(index, route);
      return isBase && shape.kind === 'record' && shape.headed
        ? this.memberwise(shape, inner)
        : this.compile(shape, inner);
    });
    return (cursor, count) => {
      for (const step of steps) step(cursor, count);
    };
  }

  private record(shape: RecordShape, route?: Route): Step {
    if (shape.headed && !route) return repeat((cursor) => cursor.skipObject());
    const positions = new Int32Array(shape.members.length);
    const steps = shape.members.map(({ shape: member }, index) => {
      const inner = routeThrough(index, route);
      if (member.kind !== 'counted') return this.compile(member, inner);
      const lengthOf = (cursor: Cursor): number =>
        cursor.uint8() ? Math.max(0, cursor.view.getInt32(positions[member.counter])) : 0;
      return this.array(inner, lengthOf, (items) => this.compile(member.item, items));
    });
    return repeat((cursor) => {
      const end = shape.headed ? cursor.countedEnd() : 0;
      if (shape.headed) checkVersion(cursor, shape, end);
      for (let index = 0; index < steps.length; index++) {
        positions[index] = cursor.position;
        steps[index](cursor, 1);
      }
      if (shape.headed) cursor.expectEnd(end);
    });
  }
}

function routeThrough(member: number, route?: Route): Route | undefined {
  return route?.path[0] === member ? { path: route.path.slice(1), depth: route.depth } : undefined;
}
