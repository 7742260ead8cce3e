// The shapes of branches that are declared by a list of leaves, such as `x[n]/F`.
import type { NumericType } from '../../../column.js';
import { packedFormat } from './number-format.js';
import type { LeafRecord } from './records.js';
import { fixedArray, numberShape, opaque, plainRecord, STRING, type Shape } from './shape.js';

const bySign = (signed: NumericType, unsigned = signed): Shape[] => [numberShape(signed), numberShape(unsigned)];

const SHAPES_OF_LEAF = new Map([
  ['TLeafO', bySign('bool')],
  ['TLeafB', bySign('int8', 'uint8')],
  ['TLeafS', bySign('int16', 'uint16')],
  ['TLeafI', bySign('int32', 'uint32')],
  ['TLeafL', bySign('int64', 'uint64')],
  ['TLeafG', bySign('int64', 'uint64')],
  ['TLeafF', bySign('float32')],
  ['TLeafD', bySign('float64')],
]);

function itemOf({ className, title, unsigned }: LeafRecord): Shape | undefined {
  if (className === 'TLeafF16') return { kind: 'number', format: packedFormat('float32', title) };
  if (className === 'TLeafD32') return { kind: 'number', format: packedFormat('float64', title) };
  return SHAPES_OF_LEAF.get(className)?.[unsigned ? 1 : 0];
}

function dimensionsOf({ title, length, count }: LeafRecord): number[] {
  if (length === 1 && (count || !title.endsWith(']'))) return [];
  const declared = Array.from(title.matchAll(/\[(\d+)\]/g), ([, digits]) => Number(digits));
  return declared.reduce((product, size) => product * size, 1) === length ? declared : [length];
}

function shapeOfLeaf(leaf: LeafRecord): Shape {
  if (leaf.className === 'TLeafC') return STRING;
  const item = itemOf(leaf);
  if (!item) return opaque(`we can't read a ${leaf.className}`);
  if (!(leaf.length >= 1)) return opaque('it is an array of no size');
  const fixed = fixedArray(dimensionsOf(leaf), item);
  return leaf.count ? { kind: 'rest', item: fixed } : fixed;
}

export function shapeOfLeaves(leaves: readonly LeafRecord[]): Shape {
  if (leaves.length === 1) return shapeOfLeaf(leaves[0]);
  const members = leaves.map((leaf) => ({ name: leaf.name, shape: shapeOfLeaf(leaf) }));
  if (members.slice(0, -1).some(({ shape }) => shape.kind === 'rest')) {
    return opaque('its list of leaves has an array of varying length before its end');
  }
  return members.find(({ shape }) => shape.kind === 'opaque')?.shape ?? plainRecord(...members);
}
