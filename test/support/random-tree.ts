import fc from 'fast-check';
import { allocateValues, ARRAY_OF_TYPE } from '../../core/column.js';
import { openInput } from '../../core/io/open-input.js';

const integers = (bits, signed) => {
  const range = signed ? { min: -(2n ** (bits - 1n)), max: 2n ** (bits - 1n) - 1n } : { min: 0n, max: 2n ** bits - 1n };
  return bits === 64n ? fc.bigInt(range) : fc.bigInt(range).map(Number);
};

function valuesOf(type) {
  if (type === 'bool') return fc.nat(1);
  if (type === 'string') return fc.oneof(fc.string(), fc.constantFrom('', 'μ', 'long'.repeat(80)));
  if (type.startsWith('float'))
    return (type === 'float32' ? fc.float : fc.double)({ noNaN: true, noDefaultInfinity: true });
  return integers(BigInt(type.match(/\d+/)[0]), type[0] !== 'u');
}

/** A branch of every type and shape, each with `data`: its entries as plain values and arrays. */
export function randomTree(seed, size) {
  let draws = 0;
  const draw = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 1000 * seed + draws++, numRuns });
  const counts = draw(fc.nat(4), size);
  const arrays = (arbitrary, lengths) => {
    const pool = draw(arbitrary, 4 * size);
    return lengths.map((length) => pool.splice(0, length));
  };
  const branches = [...Object.keys(ARRAY_OF_TYPE), 'string'].flatMap((type) => {
    const value = valuesOf(type);
    const list = fc.array(value, { maxLength: 3 });
    const any = [
      { name: `one_${type}`, type, depth: 0, data: draw(value, size) },
      { name: `vector_${type}`, type, depth: 1, data: draw(list, size) },
      { name: `nested_${type}`, type, depth: 2, data: draw(fc.array(list, { maxLength: 3 }), size) },
    ];
    if (type === 'string') return any;
    return [
      ...any,
      { name: `shared_${type}`, type, depth: 1, counter: 'n', data: arrays(value, counts) },
      { name: `own_${type}`, type, depth: 1, counter: `nown_${type}`, data: draw(list, size) },
      { name: `fixed_${type}`, type, depth: 1, fixedLength: 3, data: arrays(value, Array(size).fill(3)) },
    ];
  });
  return [...branches, { name: 'n', type: 'uint32', depth: 0, data: counts }];
}

function offsetsOf(lists) {
  let total = 0;
  return Int32Array.from([0, ...lists.map((list) => (total += list.length))]);
}

export function rowsOf(branches, start, stop) {
  const columns = branches.map(({ type, depth, data }) => {
    const entries = data.slice(start, stop);
    const flat = entries.flat(2);
    return {
      values: Object.assign(allocateValues(type, flat.length), flat),
      offsets: depth > 0 ? offsetsOf(entries) : undefined,
      innerOffsets: depth > 1 ? offsetsOf(entries.flat()) : undefined,
    };
  });
  return { size: stop - start, columns };
}

/** The entries of every branch of a tree, by name, as plain values and arrays. */
export async function readTree(path, name = 'Events') {
  const file = await openInput(path);
  const table = await file.openTable(name);
  const split = (values, offsets) =>
    offsets ? [...offsets.subarray(1)].map((end, i) => values.slice(offsets[i], end)) : values;
  const branches = {};
  for (const column of table.columnNames) {
    const { values, offsets, innerOffsets } = await table.read(column, 0, table.entries);
    branches[column] = split(split([...values], innerOffsets), offsets);
  }
  await file.close();
  return branches;
}

/** As `AS_TEXT` gives values in Python: JSON has no 64-bit integers, and no -0. */
export function asText(value) {
  if (Array.isArray(value)) return value.map(asText);
  return typeof value === 'bigint' ? String(value) : typeof value === 'number' ? value + 0 : value;
}

export const AS_TEXT = `
def as_text(value, name):
    if isinstance(value, list): return [as_text(item, name) for item in value]
    return value if isinstance(value, str) else str(value) if name.endswith('int64') else value + 0
`;
