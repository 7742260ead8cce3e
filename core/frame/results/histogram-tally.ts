// A histogram and its variations. Those that differ in the event's weight alone are filled together.
import { conjuncts, TRUE } from '../../expr/ir/build.js';
import { hoisted } from '../../expr/ir/hoist.js';
import { specialize } from '../../expr/ir/specialize.js';
import { constantOf, type Term } from '../../expr/ir/term.js';
import { toDense } from '../../hist/arithmetic.js';
import { binningOf, type Binning } from '../../hist/binning.js';
import { flatten, unflatten } from '../../hist/flat-sums.js';
import type { Axis, Histogram } from '../../hist/histogram.js';
import { addSums, contentsOf, denseBytesOf, emptySums, OTHER_BOOKINGS, type Sums } from '../../hist/sums.js';
import type { Graph, Weight } from '../plan/graph.js';
import type { Recipe } from '../plan/node.js';
import { FillStep, type NamedWeight } from './fill-step.js';
import { asFloats, type FillTerms } from './fill-terms.js';
import type { Step, Tally } from './tally.js';

/** The variations that fill the same cells from the same events. */
interface FillGroup extends Omit<FillTerms, 'weight'> {
  readonly conditions: readonly Term[];
  readonly weights: NamedWeight[];
}

/** Histograms stay in the heap from batch to batch until they have taken this much of it. */
const MOST_HELD_BYTES = 2 ** 27;

type Filled = Histogram & { readonly skipped: number };
type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

export class HistogramTally implements Tally<Sums[]> {
  readonly streams = false;
  private readonly groups: FillGroup[] = [];
  private readonly positions = new Map<string | undefined, readonly [group: number, weight: number]>();
  private readonly binning: Binning;
  /** While a task fills it. */
  readonly heldBytes: number;
  /** Whether its sums go to the task's state after every batch, which rounds them otherwise. */
  private readonly spills: boolean;

  constructor(
    readonly title: string,
    axes: readonly Axis[],
    private readonly conditions: readonly Term[],
    private readonly terms: FillTerms,
    variations: readonly string[],
    private readonly lenient: boolean,
    heldByEarlier: number,
  ) {
    this.binning = binningOf(axes);
    const placing = [terms.present, ...terms.coordinates, ...conditions.flatMap(conjuncts)].map(hoisted);
    const weight = hoisted(terms.weight);
    const moving = weight.isList ? [...placing, weight] : placing;
    const groupOf = new Map<string, number>();
    const groupFor = (variation: string | undefined): number => {
      const varied = moving.map((term) => specialize(term, variation));
      const key = varied.map(({ id }) => id).join();
      if (!groupOf.has(key)) {
        const [coordinates, passes] = [varied.slice(1, 1 + axes.length), varied.slice(1 + axes.length, placing.length)];
        groupOf.set(key, this.groups.push({ present: varied[0], coordinates, conditions: passes, weights: [] }) - 1);
      }
      return groupOf.get(key)!;
    };
    for (const variation of [undefined, ...variations]) {
      const onlyWeighs = variation !== undefined && !moving.some((term) => term.variations.has(variation));
      const group = onlyWeighs ? 0 : groupFor(variation);
      const { weights } = this.groups[group];
      const own = specialize(weight, variation);
      const known = weights.findIndex((each) => each.weight === own);
      this.positions.set(variation, [group, known >= 0 ? known : weights.push({ variation, weight: own }) - 1]);
    }
    this.heldBytes = this.groups.reduce(
      (sum, { weights }) => sum + denseBytesOf(this.binning.cells, weights.length),
      0,
    );
    this.spills = heldByEarlier + this.heldBytes > MOST_HELD_BYTES;
  }

  steps(graph: Graph, state: () => Sums[]): Step[] {
    const { binning, lenient, spills } = this;
    const { workspace } = graph;
    const label = binning.axes.length === 0 ? 'counting events' : `histogram ${this.title}`;
    const steps: Step[] = [];
    this.groups.forEach(({ conditions, coordinates, present, weights }, index) => {
      const selection = graph.select(conditions);
      const [{ variation, weight: first }] = weights;
      const ofEvent = ({ weight, variation: own }: NamedWeight): Weight | undefined =>
        weight.isList || constantOf(weight) === 1
          ? undefined
          : graph.weigh(selection, asFloats(weight), { data: ['weight', own], terms: [this.terms.weight] });
      const key = `fill ${selection.id} ${lenient} ${spills} ${weights.map(({ weight }) => weight.id).join()} ${variation}`;
      const open = graph.share<{ step?: FillStep }>(key, () => ({}));
      if (!open.step || open.step.isFull) {
        const columns = weights.map((each) => ({ ...each, weight: ofEvent(each) }));
        steps.push((open.step = new FillStep(workspace, selection, columns, lenient, spills)));
      }
      const columns = {
        coordinates: coordinates.map((term) => graph.store(asFloats(term), label)),
        elementWeights: first.isList ? graph.store(asFloats(first), 'weights') : undefined,
        present: present === TRUE ? undefined : graph.store(present, label),
      };
      open.step.add({ label, binning, ...columns, sums: () => state()[index] });
    });
    return steps;
  }

  create(): Sums[] {
    return this.groups.map(({ weights }) => emptySums(this.binning.cells, weights.length));
  }

  merge(total: Sums[], part: Sums[]): void {
    if (part.length > 0 && part.length !== total.length) throw new Error(OTHER_BOOKINGS);
    part.forEach((sums, index) => addSums(total[index], sums));
  }

  recipe(): Recipe {
    const { binning, positions, lenient, spills, conditions, terms } = this;
    const axes = binning.axes.map(({ bins, lower, upper, edges }) => [bins, lower, upper, edges]);
    return {
      data: [axes, binning.layout?.blocks, binning.layout?.blockLength, [...positions].join(' '), lenient, spills],
      terms: [terms.present, terms.weight, ...terms.coordinates, ...conditions],
    };
  }

  encode(state: Sums[]): Uint8Array {
    return new Uint8Array(flatten(state).buffer);
  }

  decode({ buffer, length }: Uint8Array): Sums[] {
    return unflatten(new Float64Array(buffer, 0, length / 8));
  }

  resultOf(total: Sums[], variation: string | undefined): Filled {
    const [group, weight] = this.positions.get(variation) ?? [0, 0];
    const { entries, skipped, moments } = total[group];
    const { title } = this;
    const { axes, layout, cells: cellCount } = this.binning;
    const { sumw, sumw2, cells } = contentsOf(total[group], weight, cellCount);
    const histogram: Writable<Filled> = { kind: 'histogram', title, axes, entries, sumw, sumw2, skipped };
    if (layout && (moments || entries === 0)) {
      const size = layout.blocks * layout.blockLength;
      histogram.moments = entries === 0 ? new Float64Array(size) : moments!.slice(weight * size, (weight + 1) * size);
    }
    if (!cells) return histogram;
    histogram.cells = cells;
    // How the sums are kept depends on the number of weights, which must not show in the result.
    return axes.length > 3 ? histogram : { ...toDense(histogram), skipped };
  }
}
