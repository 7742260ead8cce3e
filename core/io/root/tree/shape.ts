// The layout of a branch's entry. Each number or string in it is a column, reached by a path through its records.
import type { NumericType, ScalarType } from '../../../column.js';
import { plainFormat, type NumberFormat } from './number-format.js';

export interface Member {
  /** Empty for a member whose own members stand for it, such as a base class. Absent for one that is no column. */
  readonly name?: string;
  readonly shape: Shape;
  readonly isBase?: boolean;
}

export interface RecordShape {
  readonly kind: 'record';
  readonly members: readonly Member[];
  /** Whether it begins with a byte count and a version. */
  readonly headed: boolean;
  /** The version of the class that the members are those of. */
  readonly version?: { readonly className: string; readonly number: number; readonly checksum: number };
}

export type Shape =
  | { readonly kind: 'number'; readonly format: NumberFormat }
  | { readonly kind: 'string' }
  /** A TObject's bits, and two more bytes if they say that it is referred to. */
  | { readonly kind: 'bits' }
  | { readonly kind: 'fixed'; readonly length: number; readonly item: Shape }
  /** A length, and that many items. */
  | { readonly kind: 'list'; readonly item: Shape }
  /** Items up to the end of the entry. */
  | { readonly kind: 'rest'; readonly item: Shape }
  /** A byte that says whether the array is there, and as many items as an earlier member of its record says. */
  | { readonly kind: 'counted'; readonly counter: number; readonly item: Shape }
  /** A byte count and a version, written once before a member's containers in all the objects of a collection. */
  | { readonly kind: 'headed'; readonly item: Shape }
  | RecordShape
  /** Something that we can only step over: a pointer, or an object with a byte count. */
  | { readonly kind: 'opaque'; readonly why: string };

export const STRING: Shape = { kind: 'string' };
export const numberShape = (type: NumericType): Shape => ({ kind: 'number', format: plainFormat(type) });
export const opaque = (why: string): Shape => ({ kind: 'opaque', why });
export const plainRecord = (...members: Member[]): RecordShape => ({ kind: 'record', headed: false, members });

export function fixedArray(dimensions: readonly number[], item: Shape): Shape {
  return dimensions.reduceRight<Shape>((inner, length) => ({ kind: 'fixed', length, item: inner }), item);
}

export type ArrayShape = Extract<Shape, { kind: 'fixed' | 'list' | 'rest' | 'counted' }>;

/** One column's place in a shape. */
export interface Field {
  readonly names: readonly string[];
  /** The member to take in each record on the way. */
  readonly path: readonly number[];
  /** The arrays on the way, from the outermost. */
  readonly arrays: readonly ArrayShape[];
  readonly end: Extract<Shape, { kind: 'number' | 'string' | 'bits' | 'opaque' }>;
}

export function fieldsOf(shape: Shape): Field[] {
  switch (shape.kind) {
    case 'record':
      return shape.members.flatMap(({ name, shape: inner }, index) =>
        name === undefined
          ? []
          : fieldsOf(inner).map((field) => ({
              ...field,
              names: name ? [name, ...field.names] : field.names,
              path: [index, ...field.path],
            })),
      );
    case 'headed':
      return fieldsOf(shape.item);
    case 'fixed':
    case 'list':
    case 'rest':
    case 'counted':
      return fieldsOf(shape.item).map(({ names, path, arrays, end }) => ({
        names,
        path,
        arrays: [shape, ...arrays],
        end,
      }));
    default:
      return [{ names: [], path: [], arrays: [], end: shape }];
  }
}

const BITS_FORMAT = plainFormat('uint32');

/** Undefined for strings. */
export function formatOf({ end }: Field): NumberFormat | undefined {
  return end.kind === 'number' ? end.format : end.kind === 'string' ? undefined : BITS_FORMAT;
}

export function typeOf(field: Field): ScalarType {
  return formatOf(field)?.type ?? 'string';
}
