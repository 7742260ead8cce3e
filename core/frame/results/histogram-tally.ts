import { specialize } from '../../expr/ir/specialize.js';
import type { Term } from '../../expr/ir/term.js';
import { toDense } from '../../hist/arithmetic.js';
import { cellCount, type Axis, type Histogram } from '../../hist/histogram.js';
import { momentLayout, type MomentLayout } from '../../hist/moments.js';
import { addSums, contentsOf, emptySums, OTHER_BOOKINGS, type Sums } from '../../hist/sums.js';
import type { Graph } from '../plan/graph.js';
import { FillStep, type FillGroup } from './fill-step.js';
import type { FillTerms } from './fill-terms.js';
import type { Step, Tally } from './tally.js';

/** A histogram and its variations. Those that differ in the event's weight alone are filled together. */
export class HistogramTally implements Tally<Sums[]> {
  readonly streams = false;
  readonly label: string;
  private readonly groups: FillGroup[] = [];
  private readonly positions = new Map<string | undefined, readonly [group: number, weight: number]>();
  private readonly cells: number;
  private readonly layout?: MomentLayout;

  constructor(
    private readonly title: string,
    private readonly axes: readonly Axis[],
    conditions: readonly Term[],
    terms: FillTerms,
    variations: readonly string[],
    readonly lenient: boolean,
  ) {
    this.label = axes.length === 0 ? 'counting events' : `histogram ${title}`;
    this.cells = cellCount(axes);
    this.layout = momentLayout(axes);
    const groupOf = new Map<string, number>();
    for (const variation of [undefined, ...variations]) {
      const [cell, present, weight, ...passes] = [terms.cell, terms.present, terms.weight, ...conditions].map((term) =>
        specialize(term, variation),
      );
      const key = [cell, present, ...passes, ...(weight.isList ? [weight] : [])].map(({ id }) => id).join();
      if (!groupOf.has(key)) {
        const coordinates = terms.coordinates.map((term) => specialize(term, variation));
        groupOf.set(key, this.groups.push({ conditions: passes, cell, coordinates, present, weights: [] }) - 1);
      }
      const group = groupOf.get(key)!;
      const { weights } = this.groups[group];
      const known = weights.findIndex(({ term }) => term === weight);
      this.positions.set(variation, [group, known >= 0 ? known : weights.push({ variation, term: weight }) - 1]);
    }
  }

  steps(graph: Graph): Step<Sums[]>[] {
    return this.groups.map((group, index) => new FillStep(graph, this.label, group, index, this.cells, this.layout));
  }

  create(): Sums[] {
    return this.groups.map(({ weights }) => emptySums(this.cells, weights.length));
  }

  merge(total: Sums[], part: Sums[]): void {
    if (part.length > 0 && part.length !== total.length) throw new Error(OTHER_BOOKINGS);
    part.forEach((sums, index) => addSums(total[index], sums));
  }

  resultOf(total: Sums[], variation: string | undefined): Histogram & { readonly skipped: number } {
    const [group, weight] = this.positions.get(variation) ?? [0, 0];
    const { entries, skipped, moments: all } = total[group];
    const { title, axes, layout } = this;
    const size = layout ? layout.blocks * layout.blockLength : 0;
    const moments = entries === 0 ? new Float64Array(size) : all?.slice(weight * size, (weight + 1) * size);
    const contents = { ...contentsOf(total[group], weight, this.cells), ...(layout && moments && { moments }) };
    const histogram = { kind: 'histogram', title, axes, entries, ...contents } as const;
    // How the sums are kept depends on the number of weights, which must not show in the result.
    return { ...(axes.length > 3 ? histogram : toDense(histogram)), skipped };
  }
}
