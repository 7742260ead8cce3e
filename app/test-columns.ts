// Events that a test gives as lists, written to the files that a run reads.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  allocateValues,
  ARRAY_OF_TYPE,
  isInt64,
  type Column,
  type ColumnType,
  type ScalarType,
} from '../core/column.js';
import { ConfigError } from '../core/errors.js';
import { parseTypeName } from '../core/frame/layout.js';
import type { TypeName } from '../core/frame/declarations.js';
import { RootFileWriter } from '../core/io/write/root-file-writer.js';
import { layOutTree } from '../core/io/write/tree-layout.js';
import { TreeWriter } from '../core/io/write/tree-writer.js';

type Single = number | boolean | bigint | string;
type Events = readonly (Single | readonly Single[])[];

/** A value or an array for each event. Whole numbers are `int32` and others `float64`, unless a type is given. */
export type TestColumn = Events | { readonly type: TypeName; readonly values: Events };
export type TestColumns = Readonly<Record<string, TestColumn>>;

const eventsOf = (column: TestColumn): Events => ('type' in column ? column.values : column);

function typeOf(column: TestColumn): ColumnType {
  if ('type' in column) return parseTypeName(column.type);
  const values = column.flat();
  const isWhole =
    values.length > 0 && values.every((value) => typeof value === 'number' && Object.is(value | 0, value));
  const types: Record<string, ScalarType> = { boolean: 'bool', bigint: 'int64', string: 'string' };
  return {
    type: types[typeof values[0]] ?? (isWhole ? 'int32' : 'float64'),
    depth: column.some(Array.isArray) ? 1 : 0,
  };
}

function columnOf(name: string, events: Events, { type, depth }: ColumnType): Column {
  const flat = events.flat();
  const values = allocateValues(type, flat.length) as Single[];
  const refuse = (value: unknown): never => {
    throw new ConfigError(`The column ${name} is ${type}${'[]'.repeat(depth)}, but holds ${String(value)}.`);
  };
  flat.forEach((value, at) => {
    const expected = { bool: 'boolean', string: 'string' }[type as string] ?? (isInt64(type) ? typeof value : 'number');
    if (typeof value !== expected) refuse(value);
    const stored = isInt64(type) ? BigInt(value) : type === 'bool' ? Number(value) : value;
    values[at] = stored;
    if (!type.startsWith('float') && values[at] !== stored) refuse(value);
  });
  const offsets = new Int32Array(events.length + 1);
  events.forEach((event, at) => {
    if (Array.isArray(event) !== depth > 0) refuse(JSON.stringify(event));
    offsets[at + 1] = offsets[at] + [event].flat().length;
  });
  return { values: values as Column['values'], offsets: depth > 0 ? offsets : undefined };
}

export function checkColumns(columns: TestColumns): void {
  const [first, ...others] = Object.keys(columns);
  if (first === undefined) throw new ConfigError('There must be at least one column.');
  for (const name of [first, ...others]) {
    const [events, type, { length }] = [eventsOf(columns[name]), typeOf(columns[name]), eventsOf(columns[first])];
    if (!Array.isArray(events)) throw new ConfigError(`The column ${name} must be a plain array.`);
    if (type.type !== 'string' && !Object.hasOwn(ARRAY_OF_TYPE, type.type)) {
      throw new ConfigError(`The column ${name} has the unknown type ${type.type}.`);
    }
    if (events.length !== length) {
      throw new ConfigError(`The column ${name} has ${events.length} events, but ${first} has ${length}.`);
    }
    columnOf(name, events, type);
  }
}

/** Gives the paths of two files, each with half of the events. */
export function writeColumns(columns: TestColumns, folder: string): string[] {
  const branches = Object.entries(columns).map(([name, column]) => ({ name, ...typeOf(column) }));
  const { length } = eventsOf(columns[branches[0].name]);
  const edges = [0, Math.ceil(length / 2), length];
  return [1, 2].map((part) => {
    const [from, to, path] = [edges[part - 1], edges[part], join(folder, `part${part}.root`)];
    const file = new RootFileWriter(path, { algorithm: 'zlib', level: 1 }, path);
    try {
      const tree = new TreeWriter(file, layOutTree('Events', branches), '');
      const parts = branches.map((branch) =>
        columnOf(branch.name, eventsOf(columns[branch.name]).slice(from, to), branch),
      );
      if (to > from) tree.append({ size: to - from, columns: parts });
      tree.close();
      file.close();
    } finally {
      file.discard();
    }
    return path;
  });
}

export async function withColumnFiles<T>(columns: TestColumns, use: (files: string[]) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'eventloom-columns-'));
  try {
    return await use(writeColumns(columns, folder));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
