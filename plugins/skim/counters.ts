import type { BranchDeclaration, ColumnValueType, Expression } from '../../core/index.js';

export interface TypedColumn {
  readonly name: string;
  readonly source: Expression;
  readonly type: ColumnValueType;
  /** The names that its counter may have if the input gives it none, the best first. */
  readonly counterNames: readonly string[];
}

const isUntouchedBranch = ({ type }: TypedColumn): boolean => type.title !== undefined;

/**
 * Gives each array a counter. Arrays share one, and a saved column serves as one, only where their lengths are sure
 * to be equal. An array for which no name is free becomes a `std::vector`.
 */
export function declareBranches(columns: readonly TypedColumn[]): BranchDeclaration[] {
  const lengthsByName = new Map(columns.map(({ name, type }) => [name, type.depth === 0 ? type.lengthKey : undefined]));
  const counters = new Map<TypedColumn, string>();
  /** So that the fields of a collection also agree on a second choice. */
  const settled = new Map<string, string>();
  const claim = (column: TypedColumn, names: readonly string[]): void => {
    const { depth, type, lengthKey } = column.type;
    if (depth !== 1 || type === 'string' || lengthKey === undefined) return;
    const group = `${lengthKey} ${names[0]}`;
    const isFree = (name: string): boolean => !lengthsByName.has(name) || lengthsByName.get(name) === lengthKey;
    const counter = settled.get(group) ?? names.find(isFree);
    if (counter === undefined) return;
    settled.set(group, counter);
    lengthsByName.set(counter, lengthKey);
    counters.set(column, counter);
  };
  for (const column of columns) if (column.type.counter !== undefined) claim(column, [column.type.counter]);
  for (const column of columns) if (!isUntouchedBranch(column)) claim(column, column.counterNames);
  return columns.map((column) => {
    const { type, depth, title, fixedLength } = column.type;
    return { name: column.name, type, depth, title, fixedLength, counter: counters.get(column) };
  });
}
