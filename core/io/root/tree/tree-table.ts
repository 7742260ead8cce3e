import type { Column } from '../../../column.js';
import { EventloomError, suggestName } from '../../../errors.js';
import { locateDamage } from '../../damage.js';
import type { ColumnInfo, EventTable } from '../../event-table.js';
import type { RootFile } from '../root-file.js';
import { BranchBaskets } from './branch-baskets.js';
import { findClusterEdges } from './cluster-edges.js';
import { ColumnReader } from './column-reader.js';
import { describePlan, type ColumnPlan } from './plan-columns.js';
import type { BranchRecord } from './records.js';

export class TreeTable implements EventTable {
  readonly location: string;
  readonly columnNames: readonly string[];
  readonly clusterEdges: readonly number[];
  private readonly counters = new Set<ColumnPlan>();
  private readonly readers = new Map<string, ColumnReader>();
  private readonly baskets = new Map<BranchRecord, BranchBaskets>();

  constructor(
    private readonly file: RootFile,
    readonly name: string,
    readonly entries: number,
    private readonly plans: ReadonlyMap<string, ColumnPlan>,
  ) {
    this.location = file.source.location;
    this.columnNames = [...plans.keys()];
    const branches: BranchRecord[] = [];
    for (const { branch, counter, unreadable } of plans.values()) {
      if (counter) this.counters.add(counter);
      if (!unreadable) branches.push(branch);
    }
    this.clusterEdges = findClusterEdges(branches, entries);
  }

  describe(column: string): ColumnInfo | undefined {
    const plan = this.plans.get(column);
    return plan && describePlan(plan);
  }

  async read(column: string, start: number, stop: number): Promise<Column> {
    if (!(Number.isInteger(start) && Number.isInteger(stop) && 0 <= start && start <= stop && stop <= this.entries)) {
      throw this.error(`"${this.name}" has ${this.entries} entries, so those from ${start} to ${stop} can't be read`);
    }
    return await this.readerOf(column).read(start, stop);
  }

  prefetch(columns: readonly string[], start: number, stop: number): void {
    const { source } = this.file;
    if (!source.prefetch || start >= stop) return;
    const plans = columns.flatMap((column) => this.plans.get(column) ?? []).filter(({ unreadable }) => !unreadable);
    const branches = new Set(plans.flatMap(({ branch, counter }) => (counter ? [counter.branch, branch] : branch)));
    const baskets = [...branches].flatMap((branch) => this.basketsOf(branch).rangesFor(start, stop));
    source.prefetch(baskets.sort((a, b) => a.firstEntry - b.firstEntry || a.offset - b.offset));
  }

  private readerOf(column: string): ColumnReader {
    let reader = this.readers.get(column);
    if (reader) return reader;
    const plan = this.plans.get(column);
    if (!plan) throw this.error(`"${this.name}" has no column "${column}"`, suggestName(column, this.columnNames));
    if (plan.unreadable) throw this.error(`The column "${column}" can't be read: ${plan.unreadable}`);
    reader = new ColumnReader({
      location: this.location,
      plan,
      baskets: this.basketsOf(plan.branch),
      counter: plan.counter && this.readerOf(plan.counter.name),
      isCounter: this.counters.has(plan),
    });
    this.readers.set(column, reader);
    return reader;
  }

  private basketsOf(branch: BranchRecord): BranchBaskets {
    try {
      const baskets = this.baskets.get(branch) ?? new BranchBaskets(this.file, branch);
      this.baskets.set(branch, baskets);
      return baskets;
    } catch (error) {
      throw locateDamage(error, this.location, `The branch "${branch.name}"`);
    }
  }

  private error(reason: string, hint?: string): EventloomError {
    return new EventloomError(reason, { place: { file: this.location }, hint });
  }
}
