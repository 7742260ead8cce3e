import type { Slot } from '../../expr/compile/kernel.js';
import { ComputedNode } from '../plan/computed-node.js';
import type { Pending, Stored } from '../plan/node.js';
import { BATCH_SIZE, emptySlot, type Workspace } from '../plan/workspace.js';

/** Each event's weights side by side, so that one bin lookup serves all the variations that only change the weight. */
export class WeightMatrix extends ComputedNode {
  readonly slot: Slot;

  constructor(
    workspace: Workspace,
    private readonly weights: readonly Stored[],
  ) {
    const slot = emptySlot();
    const pool = workspace.poolOf(`matrix ${weights.length}`, () => new Float64Array(BATCH_SIZE * weights.length));
    super(
      workspace,
      weights.map(({ node }) => node),
      [{ slot, pool, isList: false }],
    );
    this.slot = slot;
  }

  protected compute(events: Int32Array, count: number): Pending {
    const began = this.workspace.now();
    const matrix = this.slot.values as Float64Array;
    const width = this.weights.length;
    // In blocks whose rows stay in the first-level cache.
    for (let first = 0; first < count; first += 64) {
      const end = Math.min(first + 64, count);
      for (let column = 0; column < width; column++) {
        const values = this.weights[column].slot.values as Float64Array;
        for (let k = first; k < end; k++) matrix[Math.imul(events[k], width) + column] = values[events[k]];
      }
    }
    this.workspace.charge('weight variations', began);
    return undefined;
  }
}
