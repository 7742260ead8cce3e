// A branch, read for the whole batch if any of its events needs it.
import type { Column, ScalarType } from '../../column.js';
import { EventloomError, suggestName } from '../../errors.js';
import { Slot } from '../../expr/compile/slot.js';
import type { ColumnInfo, EventTable } from '../../io/event-table.js';
import { heap } from '../../wasm/heap.js';
import type { Branch } from '../input-columns.js';
import { convert, convertedType, defaultColumn, isUsableAs } from './conform.js';
import { append, asStored } from './incoming.js';
import type { Node, Pending } from './node.js';
import type { Workspace } from './workspace.js';

const typeName = ({ type, depth }: ColumnInfo): string => type + '[]'.repeat(depth);

/** The values, and for an array of arrays the bounds of the inner ones. */
export function slotsOfBranch({ info }: Branch): Slot[] {
  return [new Slot(info.type, info.depth > 0), new Slot('int32', true)];
}

export class BranchNode implements Node {
  readonly inputs = [];
  private isRead = false;
  /** The branch as the file at hand has it. */
  private found: ColumnInfo | undefined;

  constructor(
    private readonly workspace: Workspace,
    readonly branch: Branch,
    private readonly slots: readonly Slot[],
    private readonly firstFile: string,
  ) {}

  /** Checks the branch in the file that is read next. False if its default stands in for it. */
  bind(table: EventTable): boolean {
    const { info, fallback } = this.branch;
    const found = (this.found = table.describe(info.name));
    if (!found && fallback) return false;
    if (!found) {
      const nearest = suggestName(info.name, table.columnNames)?.replace(/^Known.*/, '');
      const hint = `${nearest ?? ''} If only some files have it, give it a default in optionalBranchesConfig.`;
      throw this.error(table, `is missing from this file, but ${this.firstFile} has it`, hint.trim());
    }
    if (found.unreadable) throw this.error(table, `can't be read: ${found.unreadable}`);
    if (found.depth !== info.depth || (found.type === 'string') !== (info.type === 'string')) {
      throw this.error(table, `is ${typeName(found)} in this file, but ${this.expectation()}`);
    }
    return true;
  }

  ensure(): Pending {
    return this.isRead ? undefined : this.read();
  }

  release(): void {
    this.isRead = false;
    for (const slot of this.slots) slot.release();
  }

  private async read(): Promise<void> {
    const { table, start, size } = this.workspace;
    const { info, fallback } = this.branch;
    const { found } = this;
    if (!found) return this.hold(defaultColumn(fallback!, info.type, size), info.type);

    const column = await table.read(info.name, start, start + size);
    const isUsable = isUsableAs(found.type, info.type);
    const values = isUsable ? column.values : convert(column.values, info.type);
    if (typeof values === 'number') {
      const problem = `holds ${column.values[values]} as ${typeName(found)} in this file, but ${this.expectation()}`;
      throw this.error(table, problem, 'Put the file with the wider type first.');
    }
    if (info.depth === 1 && (info.counter !== found.counter || info.fixedLength !== found.fixedLength)) {
      await this.checkLengths(column.offsets!);
    }
    this.hold({ ...column, values }, isUsable ? found.type : convertedType(info.type));
  }

  /** A kernel takes an array's length from what the first file said about it. */
  private async checkLengths(offsets: Int32Array): Promise<void> {
    const { table, start, size } = this.workspace;
    const { counter, fixedLength } = this.branch.info;
    if (counter === undefined && fixedLength === undefined) return;
    const counts = counter && table.describe(counter) ? await table.read(counter, start, start + size) : undefined;
    for (let event = 0; event < size; event++) {
      const length = offsets[event + 1] - offsets[event];
      if (length === (counts ? Number(counts.values[event]) : fixedLength)) continue;
      const expected = `in ${this.firstFile} its length is ${counter ?? fixedLength}`;
      throw this.error(table, `has ${length} elements at entry ${start + event}, but ${expected}`);
    }
  }

  private hold({ values, offsets, innerOffsets }: Column, storage: ScalarType): void {
    const [slot, inner] = this.slots;
    this.isRead = true;
    slot.storage = storage;
    const isInHeap = !Array.isArray(values) && heap().holds(values) && (!offsets || heap().holds(offsets));
    if (isInHeap && !innerOffsets) return slot.refer(values, offsets);
    slot.open();
    append(slot, asStored(values, slot, this.workspace.texts));
    if (!offsets) return;
    const positions = innerOffsets ? offsets.map((offset) => innerOffsets[offset]) : offsets;
    const [starts, ends] = slot.bounds();
    starts.set(positions.subarray(0, -1));
    ends.set(positions.subarray(1));
    if (!innerOffsets) return;
    inner.open();
    append(inner, innerOffsets);
    const [innerStarts, innerEnds] = inner.bounds();
    innerStarts.set(offsets.subarray(0, -1));
    innerEnds.set(offsets.subarray(1).map((offset) => offset + 1));
  }

  private expectation(): string {
    return `${typeName(this.branch.info)} ${this.branch.fallback ? 'by its default or ' : ''}in ${this.firstFile}`;
  }

  private error({ location }: EventTable, problem: string, hint?: string): EventloomError {
    return new EventloomError(`The branch "${this.branch.label}" ${problem}.`, { place: { file: location }, hint });
  }
}
