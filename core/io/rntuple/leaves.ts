import { isFloat, type NumericType } from '../../column.js';
import { ensure, ensureSupported } from './complaints.js';
import { type Encoding, encodingOf } from './encodings.js';
import { type ColumnRecord, Role, type Schema } from './metadata.js';

/** The alternative representations of one column of a field. Each cluster stores one of them. */
export interface StoredColumn {
  readonly representations: readonly { readonly record: ColumnRecord; readonly encoding: Encoding }[];
  readonly type: NumericType;
  /** How many elements each entry has; unknown inside a collection. */
  readonly perEntry?: number;
}

/** One level of nesting on the way from an entry to its values. */
export type Step =
  | { readonly kind: 'collection'; readonly column: StoredColumn }
  | { readonly kind: 'variant'; readonly column: StoredColumn; readonly tag: number }
  | { readonly kind: 'array'; readonly size: number };

export type Content =
  | { readonly kind: 'number'; readonly column: StoredColumn }
  | { readonly kind: 'string'; readonly column: StoredColumn; readonly characters: StoredColumn }
  | { readonly kind: 'count'; readonly column: StoredColumn; readonly type: 'uint32' | 'uint64' }
  | { readonly kind: 'unreadable'; readonly reason: string };

/** A field without subfields: what a user sees as a column. */
export interface Leaf {
  readonly name: string;
  readonly title: string;
  readonly steps: readonly Step[];
  readonly content: Content;
}

type Path = Omit<Leaf, 'content'> & { readonly nesting: number };

const MOST_NESTED_FIELDS = 100;
const UNKNOWN_LAYOUT = 'it is stored in a way that version 1 of the RNTuple format does not define';

function elementsPerEntry(steps: readonly Step[]): number | undefined {
  let product = 1;
  for (const step of steps) {
    if (step.kind !== 'array') return undefined;
    product *= step.size;
  }
  return product;
}

class LeafFinder {
  readonly leaves = new Map<string, Leaf>();
  private readonly children: number[][];
  private readonly columns: ColumnRecord[][];
  private visited = 0;

  constructor(private readonly schema: Schema) {
    const { fields, columns, aliases } = schema;
    this.children = fields.map(() => []);
    this.columns = fields.map(() => []);
    fields.forEach(({ parentId }, id) => parentId !== id && this.children[parentId]?.push(id));
    for (const { columnId, fieldId } of [
      ...columns.map(({ id, fieldId }) => ({ columnId: id, fieldId })),
      ...aliases,
    ]) {
      ensure(fieldId < fields.length && columnId < columns.length, 'a column belongs to no field');
      this.columns[fieldId].push(columns[columnId]);
    }
    fields.forEach(({ parentId, name }, id) => {
      if (parentId === id) this.visit(id, { name, title: '', steps: [], nesting: 0 });
    });
    ensure(this.visited === fields.length, 'its fields do not form a tree');
  }

  private visit(id: number, outer: Path, inheritedProblem?: string): void {
    ensureSupported(outer.nesting < MOST_NESTED_FIELDS, `its fields are nested more than ${MOST_NESTED_FIELDS} deep`);
    this.visited++;
    const { role, arraySize, description } = this.schema.fields[id];
    const steps = [...outer.steps];
    if (arraySize !== undefined) steps.push({ kind: 'array', size: arraySize });
    const path = { name: outer.name, title: description || outer.title, steps, nesting: outer.nesting + 1 };
    const children = this.children[id];
    if (children.length === 0) {
      if (role !== Role.Record) this.add(path, inheritedProblem ?? this.contentOf(id, steps));
      return;
    }

    const isBranching = role === Role.Collection || role === Role.Variant;
    const meaning = role === Role.Variant ? 'switch' : 'index';
    const column = isBranching ? this.stored(id, 0, meaning, elementsPerEntry(steps)) : undefined;
    const problem = inheritedProblem ?? ((isBranching && !column) || role > Role.Variant ? UNKNOWN_LAYOUT : undefined);
    // Base classes come last, so that a member keeps its name where it hides an inherited one.
    const isBase = (child: number): boolean => this.schema.fields[child].name.startsWith(':');
    for (const child of [...children.filter((child) => !isBase(child)), ...children.filter(isBase)]) {
      const isNamed = role === Role.Variant || (role === Role.Record && !isBase(child));
      const name = isNamed ? `${path.name}.${this.schema.fields[child].name}` : path.name;
      const inner = [...steps];
      if (column && role === Role.Collection) inner.push({ kind: 'collection', column });
      else if (column) inner.push({ kind: 'variant', column, tag: children.indexOf(child) + 1 });
      this.visit(child, { ...path, name, steps: inner }, problem);
    }
  }

  private add({ name, title, steps }: Path, found: Content | string): void {
    if (steps.length > 2) found = 'it is nested more deeply than an array of arrays';
    const content: Content = typeof found === 'string' ? { kind: 'unreadable', reason: found } : found;
    let unique = name;
    for (let copy = 2; this.leaves.has(unique); copy++) unique = `${name};${copy}`;
    this.leaves.set(unique, { name: unique, title, steps, content });
  }

  /** Or why the field can't be read. */
  private contentOf(id: number, steps: readonly Step[]): Content | string {
    const { role, typeName } = this.schema.fields[id];
    if (role === Role.Streamer) return `it holds unsplit objects of the class ${typeName}`;
    if (role !== Role.Plain) return UNKNOWN_LAYOUT;
    const perEntry = elementsPerEntry(steps);
    if (typeName === 'std::string') {
      const [column, characters] = [this.stored(id, 0, 'index', perEntry), this.stored(id, 1, 'number')];
      return column && characters?.type === 'int8' ? { kind: 'string', column, characters } : UNKNOWN_LAYOUT;
    }
    if (typeName.includes('RNTupleCardinality<')) {
      const column = this.stored(id, 0, 'index', perEntry);
      return column ? { kind: 'count', column, type: typeName.includes('64') ? 'uint64' : 'uint32' } : UNKNOWN_LAYOUT;
    }
    const column = this.stored(id, 0, 'number', perEntry);
    return column ? { kind: 'number', column } : UNKNOWN_LAYOUT;
  }

  /** The field's column at `position`, if it is there and means what it should. */
  private stored(
    id: number,
    position: number,
    meaning: Encoding['meaning'],
    perEntry?: number,
  ): StoredColumn | undefined {
    const seen = new Map<number, number>();
    const representations = [];
    for (const record of this.columns[id]) {
      const before = seen.get(record.representation) ?? 0;
      seen.set(record.representation, before + 1);
      if (before !== position) continue;
      const encoding = encodingOf(record);
      if (encoding?.meaning !== meaning || (record.firstElement > 0 && perEntry === undefined)) return undefined;
      representations.push({ record, encoding });
    }
    if (representations.length === 0) return undefined;
    const types = representations.map(({ encoding }) => encoding.type);
    if (meaning === 'number' && types.every(isFloat)) {
      const isSingle = this.schema.fields[id].typeName === 'float';
      return { representations, type: isSingle ? 'float32' : 'float64', perEntry };
    }
    return types.every((type) => type === types[0]) ? { representations, type: types[0], perEntry } : undefined;
  }
}

/** Flattens the tree of fields. Members are named with dots; the items of collections and base classes add no name. */
export function findLeaves(schema: Schema): ReadonlyMap<string, Leaf> {
  return new LeafFinder(schema).leaves;
}
