import type { Column } from '../../../column.js';
import { EventloomError, suggestName } from '../../../errors.js';
import { locateDamage } from '../../damage.js';
import type { ColumnInfo, EventTable } from '../../event-table.js';
import type { RootFile } from '../root-file.js';
import { BranchBaskets } from './branch-baskets.js';
import { findClusterEdges } from './cluster-edges.js';
import { ColumnReader } from './column-reader.js';
import { describePlan, type ColumnPlan, type ColumnPlans } from './plan-columns.js';
import type { BranchRecord } from './records.js';

export class TreeTable implements EventTable {
  readonly location: string;
  readonly columnNames: readonly string[];
  private edges?: readonly number[];
  private readonly infos = new Map<string, ColumnInfo>();
  private readonly readers = new Map<string, ColumnReader>();
  private readonly baskets = new Map<BranchRecord, BranchBaskets>();
  private lastRead: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly file: RootFile,
    readonly name: string,
    readonly entries: number,
    private readonly plans: ColumnPlans,
  ) {
    this.location = file.source.location;
    this.columnNames = plans.names();
  }

  get clusterEdges(): readonly number[] {
    return (this.edges ??= findClusterEdges(this.plans.branches(), this.entries));
  }

  describe(column: string): ColumnInfo | undefined {
    const plan = this.infos.has(column) ? undefined : this.planOf(column);
    if (plan) this.infos.set(column, describePlan(plan));
    return this.infos.get(column);
  }

  async read(column: string, start: number, stop: number): Promise<Column> {
    if (!(Number.isInteger(start) && Number.isInteger(stop) && 0 <= start && start <= stop && stop <= this.entries)) {
      throw this.error(`"${this.name}" has ${this.entries} entries, so those from ${start} to ${stop} can't be read`);
    }
    const reader = this.readerOf(column);
    const read = (): Promise<Column> => reader.read(start, stop);
    // Columns share counters and baskets, so each read waits for the one before. Only `prefetch` overlaps requests.
    return await (this.lastRead = this.lastRead.then(read, read));
  }

  prefetch(columns: readonly string[], start: number, stop: number): void {
    const { source } = this.file;
    if (!source.prefetch || start >= stop) return;
    const names = new Set(columns.flatMap((column) => [this.describe(column)?.counter ?? column, column]));
    const plans = [...names].flatMap((name) => this.planOf(name) ?? []).filter(({ unreadable }) => !unreadable);
    const branches = new Set(plans.map(({ branch }) => branch));
    const baskets = [...branches].flatMap((branch) => this.basketsOf(branch).rangesFor(start, stop));
    source.prefetch(baskets.sort((a, b) => a.firstEntry - b.firstEntry || a.offset - b.offset));
  }

  private planOf(column: string): ColumnPlan | undefined {
    return this.about(column, () => this.plans.plan(column));
  }

  private readerOf(column: string): ColumnReader {
    let reader = this.readers.get(column);
    if (reader) return reader;
    const plan = this.planOf(column);
    if (!plan) throw this.error(`"${this.name}" has no column "${column}"`, suggestName(column, this.columnNames));
    if (plan.unreadable) throw this.error(`The column "${column}" can't be read: ${plan.unreadable}`);
    reader = new ColumnReader({
      location: this.location,
      plan,
      scratches: this.file.scratches,
      baskets: this.basketsOf(plan.branch),
      counter: plan.counter === undefined ? undefined : this.readerOf(plan.counter),
    });
    this.readers.set(column, reader);
    return reader;
  }

  private basketsOf(branch: BranchRecord): BranchBaskets {
    const baskets = this.baskets.get(branch) ?? this.about(branch.name, () => new BranchBaskets(this.file, branch));
    this.baskets.set(branch, baskets);
    return baskets;
  }

  private about<T>(branch: string, readMetadata: () => T): T {
    try {
      return readMetadata();
    } catch (error) {
      throw locateDamage(error, this.location, `The branch "${branch}"`);
    }
  }

  private error(reason: string, hint?: string): EventloomError {
    return new EventloomError(reason, { place: { file: this.location }, hint });
  }
}
