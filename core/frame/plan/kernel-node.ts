import { Kernel, type Slot } from '../../expr/compile/kernel.js';
import type { Kind, Term } from '../../expr/ir/term.js';
import { ComputedNode } from './computed-node.js';
import type { Pending, Stored } from './node.js';
import { BATCH_SIZE, emptySlot, type Workspace } from './workspace.js';

const NEW_VALUES: Record<Kind, () => Slot['values']> = {
  bool: () => new Uint8Array(BATCH_SIZE),
  int32: () => new Int32Array(BATCH_SIZE),
  int: () => new Float64Array(BATCH_SIZE),
  float: () => new Float64Array(BATCH_SIZE),
  big: () => new Array<bigint>(BATCH_SIZE).fill(0n),
  string: () => new Array<string>(BATCH_SIZE).fill(''),
};

/** A stored term that generated code computes. */
export class KernelNode extends ComputedNode {
  readonly slot: Slot;
  private readonly kernel: Kernel;
  private readonly inputSlots: readonly Slot[];

  constructor(
    workspace: Workspace,
    term: Term,
    private readonly label: string,
    storedOf: (input: Term) => Stored,
  ) {
    const kernel = new Kernel(term);
    const inputs = kernel.inputs.map(storedOf);
    const { kind, isList = false } = term;
    const slot = emptySlot();
    const pool = workspace.poolOf(`${kind} ${isList}`, NEW_VALUES[kind]);
    super(workspace, [...new Set(inputs.map(({ node }) => node))], [{ slot, pool, isList }]);
    this.slot = slot;
    this.kernel = kernel;
    this.inputSlots = inputs.map((input) => input.slot);
  }

  protected compute(events: Int32Array, count: number): Pending {
    const began = this.workspace.now();
    this.kernel.run(this.inputSlots, this.slot, events, count);
    this.workspace.charge(this.label, began);
    return undefined;
  }
}
