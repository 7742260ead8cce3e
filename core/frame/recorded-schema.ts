import type { ColumnInfo } from '../io/event-table.js';
import type { Schema } from './input-columns.js';

/** What checking a sample's expressions learnt from its first file, as plain data. */
export interface SchemaRecord {
  readonly location: string;
  readonly columnNames: readonly string[];
  readonly described: readonly ColumnInfo[];
}

/** Remembers what is asked of a file, so that threads and jobs can check the same expressions without opening it. */
export class RecordedSchema implements Schema {
  readonly location: string;
  readonly columnNames: readonly string[];
  private readonly described: Map<string, ColumnInfo>;
  private table?: Schema;

  constructor(source: Schema | SchemaRecord) {
    this.location = source.location;
    this.columnNames = source.columnNames;
    this.described = new Map('described' in source ? source.described.map((info) => [info.name, info]) : []);
    if ('describe' in source) this.table = source;
  }

  describe(name: string): ColumnInfo | undefined {
    const info = this.described.get(name) ?? this.table?.describe(name);
    if (info) this.described.set(name, info);
    else if (!this.table && this.columnNames.includes(name)) {
      throw new Error(`The branch "${name}" was not used when the analysis was checked. Ask about it from book.`);
    }
    return info;
  }

  /** Lets go of the file. */
  record(): SchemaRecord {
    this.table = undefined;
    return { location: this.location, columnNames: this.columnNames, described: [...this.described.values()] };
  }
}
