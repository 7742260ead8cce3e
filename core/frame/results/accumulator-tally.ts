import { serialize } from 'node:v8';
import { isFloat } from '../../column.js';
import { conjuncts } from '../../expr/ir/build.js';
import { hoisted } from '../../expr/ir/hoist.js';
import { specialize } from '../../expr/ir/specialize.js';
import type { Term } from '../../expr/ir/term.js';
import type { Site } from '../../expr/site.js';
import { deserialize } from '../../serialization.js';
import { fingerprintWith, type Accumulator } from '../declarations.js';
import { termsOf, type Packed } from '../packing.js';
import { gather, GatherBuffers, gatherInputs } from '../plan/gather.js';
import type { Graph } from '../plan/graph.js';
import { firstFailure, type Recipe } from '../plan/node.js';
import type { Step, Tally } from './tally.js';

/** A manager's accumulator, with one state for the nominal events and one for each variation. */
export class AccumulatorTally<State> implements Tally<State[]> {
  readonly streams: boolean;

  constructor(
    readonly title: string,
    private readonly accumulator: Accumulator<State>,
    private readonly conditions: readonly Term[],
    private readonly inputs: readonly (Packed & { readonly site: Site })[],
    private readonly variations: readonly string[],
  ) {
    this.streams = accumulator.streams ?? false;
  }

  steps(graph: Graph, states: () => State[]): Step[] {
    const { accumulator, inputs } = this;
    const { workspace } = graph;
    const conditions = this.conditions.flatMap(conjuncts).map(hoisted);
    const buffers = new GatherBuffers();
    return [undefined, ...this.variations].map((variation, index) => {
      const selection = graph.select(conditions.map((term) => specialize(term, variation)));
      const stored = inputs
        .flatMap(termsOf)
        .map((term) => graph.store(specialize(hoisted(term), variation), this.title));
      const slots = stored.map(({ slot }) => slot);
      // A varied value is expected to be rounded to the nominal one's type.
      const packed = gatherInputs(inputs, slots).map((input, i) =>
        accumulator.exactTypes && !(variation && isFloat(input.type)) ? { ...input, exactAt: inputs[i].site } : input,
      );
      const run = (): void => {
        const began = workspace.now();
        for (const slot of slots) {
          const failed = firstFailure(slot, selection);
          if (failed) throw failed;
        }
        const columns = gather(packed, selection, workspace.texts, buffers);
        accumulator.fill(states()[index], { size: selection.count, columns });
        workspace.charge(this.title, began);
      };
      return { variation, selection, needs: stored, lenient: accumulator.lenient ?? false, run };
    });
  }

  create(): State[] {
    return Array.from({ length: this.variations.length + 1 }, () => this.accumulator.create());
  }

  async seal(states: State[]): Promise<void> {
    for (const [index, state] of states.entries()) {
      await this.accumulator.seal?.(state);
      // A state that can't cross threads then fails on one thread too, and not only once the input has grown.
      if (!this.streams) states[index] = structuredClone(state);
    }
  }

  async merge(totals: State[], parts: State[]): Promise<void> {
    for (const [index, part] of parts.entries()) await this.accumulator.merge(totals[index], part);
  }

  recipe(): Recipe | undefined {
    const { accumulator, conditions, inputs, variations } = this;
    const forms = inputs.map(({ type, depth }) => [type, depth]);
    const data = fingerprintWith(accumulator, forms, variations, accumulator.exactTypes, accumulator.lenient);
    return data && !this.streams ? { data, terms: [...conditions, ...inputs.flatMap(termsOf)] } : undefined;
  }

  encode(states: State[]): Uint8Array {
    return serialize(states);
  }

  decode(bytes: Uint8Array): State[] {
    return deserialize(bytes);
  }

  resultOf(totals: State[], variation: string | undefined): State {
    return totals[variation === undefined ? 0 : this.variations.indexOf(variation) + 1];
  }
}
