import type { Column, ColumnType } from '../column.js';

export interface ColumnInfo extends ColumnType {
  readonly name: string;
  /** The readable integer column that gives this array's length in every event. The reader checks that it does. */
  readonly counter?: string;
  /** The length of an array that has the same one in every event. */
  readonly fixedLength?: number;
  /** The file's own description. */
  readonly title?: string;
  /** Why the column can't be read; its type then means nothing. */
  readonly unreadable?: string;
}

/** A TTree, an RNTuple or columns in memory. Members of objects are named with dots: `Particle.momentum.x`. */
export interface EventTable {
  /** The path or URL, for messages. */
  readonly location: string;
  readonly name: string;
  readonly entries: number;
  /** Ascending entry numbers at which reading is cheap to begin: 0 first and `entries` last. */
  readonly clusterEdges: readonly number[];
  readonly columnNames: readonly string[];

  describe(column: string): ColumnInfo | undefined;

  /**
   * The entries from `start` up to `stop`. Callers mostly ask for ascending ranges of a few thousand entries, and skip
   * some; each basket is then decoded once. The arrays are not to be changed, and last until this column is read for
   * another range.
   */
  read(column: string, start: number, stop: number): Promise<Column>;

  /** Says what will probably be read next, so that a remote source can fetch it in few requests. */
  prefetch(columns: readonly string[], start: number, stop: number): void;
}
