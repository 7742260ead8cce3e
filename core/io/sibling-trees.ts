import { EventloomError } from '../errors.js';
import type { EventTable } from './event-table.js';

/** A tree with the branches of further trees of its file, as `tree.branch` and, where that is free, as `branch`. */
export function withSiblingTrees(main: EventTable, siblings: readonly EventTable[]): EventTable {
  if (siblings.length === 0) return main;
  const { location, name, entries, clusterEdges } = main;
  const owners = new Map(main.columnNames.map((column) => [column, { table: main, column }]));
  for (const table of siblings) {
    if (table.entries !== entries) {
      throw new EventloomError(`The tree ${table.name} has ${table.entries} entries, but ${name} has ${entries}.`, {
        place: { file: location },
        hint: 'The further trees of treeList are friends of the first, and must be as long.',
      });
    }
    for (const column of table.columnNames) {
      for (const known of [column, `${table.name}.${column}`])
        if (!owners.has(known)) owners.set(known, { table, column });
    }
  }
  return {
    location,
    name,
    entries,
    clusterEdges,
    columnNames: [...owners.keys()],
    describe(wanted) {
      const { table, column } = owners.get(wanted) ?? { table: main, column: wanted };
      const info = table.describe(column);
      if (!info || table === main) return info;
      return { ...info, name: wanted, counter: info.counter && `${table.name}.${info.counter}` };
    },
    read: (wanted, start, stop) => owners.get(wanted)!.table.read(owners.get(wanted)!.column, start, stop),
    prefetch(wanted, start, stop) {
      for (const table of [main, ...siblings]) {
        const own = wanted.map((each) => owners.get(each)!).filter((owner) => owner.table === table);
        table.prefetch(
          own.map(({ column }) => column),
          start,
          stop,
        );
      }
    },
  };
}
