// The file that the batch is from, or each event's entry in it.
import type { Slot } from '../../expr/compile/slot.js';
import { withoutCredentials } from '../../io/sources/location.js';
import type { Origin } from '../input-columns.js';
import type { Node, Pending } from './node.js';
import type { Workspace } from './workspace.js';

export class OriginNode implements Node {
  readonly inputs = [];
  private isReady = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly origin: Origin,
    private readonly slot: Slot,
  ) {}

  ensure(): Pending {
    if (this.isReady) return undefined;
    const { table, start, size, texts } = this.workspace;
    this.slot.open();
    const values = this.slot.view() as Float64Array;
    if (this.origin.part === 'file') values.fill(texts.numberOf(withoutCredentials(table.location)), 0, size);
    else for (let event = 0; event < size; event++) values[event] = start + event;
    this.isReady = true;
    return undefined;
  }

  release(): void {
    this.isReady = false;
    this.slot.release();
  }
}
