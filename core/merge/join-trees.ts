import { EventloomError } from '../errors.js';
import type { ColumnInfo, EventTable } from '../io/event-table.js';
import type { RootFileWriter } from '../io/write/root-file-writer.js';
import { layOutTree } from '../io/write/tree-layout.js';
import { TreeWriter } from '../io/write/tree-writer.js';
import { listSome } from '../wording.js';

const ENTRIES_PER_READ = 4096;
const SAME_BRANCHES = 'Only trees with the same branches can be joined. To run over them all, list them in fileList.';

function columnsOf(table: EventTable): ColumnInfo[] {
  const columns = table.columnNames.flatMap((name) => table.describe(name) ?? []);
  // The branch that only holds a split object's members has no values of its own.
  const isHolder = ({ name }: ColumnInfo): boolean => columns.some((other) => other.name.startsWith(`${name}.`));
  const lost = columns.find((column) => column.unreadable && !isHolder(column));
  if (!lost) return columns.filter((column) => !column.unreadable);
  throw new EventloomError(`The branch "${lost.name}" of "${table.name}" can't be copied: ${lost.unreadable}.`, {
    place: { file: table.location },
    hint: "Join these files with ROOT's hadd, or skim them with saveExclude.",
  });
}

function formOf({ type, depth, counter, fixedLength }: ColumnInfo): string {
  return depth === 0 ? type : `${type}[${counter ?? fixedLength ?? ''}]${depth === 2 ? '[]' : ''}`;
}

/** The entries of one tree of many files, one file after the other. */
export class JoinedTree {
  entries = 0;
  private readonly columns: readonly ColumnInfo[];
  private readonly writer: TreeWriter;
  private readonly firstLocation: string;

  constructor(file: RootFileWriter, path: string, title: string, first: EventTable) {
    this.columns = columnsOf(first);
    this.firstLocation = first.location;
    this.writer = new TreeWriter(file, layOutTree(path, this.columns), title);
  }

  async append(table: EventTable): Promise<void> {
    this.checkBranches(table);
    for (let start = 0; start < table.entries; start += ENTRIES_PER_READ) {
      const stop = Math.min(table.entries, start + ENTRIES_PER_READ);
      table.prefetch(
        this.columns.map(({ name }) => name),
        start,
        stop,
      );
      const columns = [];
      for (const { name } of this.columns) columns.push(await table.read(name, start, stop));
      this.writer.append({ size: stop - start, columns });
    }
    this.entries += table.entries;
  }

  close(): void {
    this.writer.close();
  }

  private checkBranches(table: EventTable): void {
    const refuse = (reason: string): never => {
      throw new EventloomError(reason, { place: { file: table.location }, hint: SAME_BRANCHES });
    };
    const unmatched = new Map(columnsOf(table).map((column) => [column.name, formOf(column)]));
    for (const column of this.columns) {
      const [form, where] = [unmatched.get(column.name), `"${column.name}" of "${table.name}"`];
      if (form === undefined) refuse(`The branch ${where} is absent here, but present in ${this.firstLocation}.`);
      if (form !== formOf(column)) {
        refuse(`The branch ${where} is ${form} here, but ${formOf(column)} in ${this.firstLocation}.`);
      }
      unmatched.delete(column.name);
    }
    if (unmatched.size > 0) {
      refuse(`"${table.name}" has branches that ${this.firstLocation} lacks: ${listSome([...unmatched.keys()])}.`);
    }
  }
}
