import type { Graph } from './plan/graph.js';
import type { Node } from './plan/node.js';
import type { Selection } from './plan/selection.js';
import type { Step, Tally } from './results/tally.js';

export interface Scheduled {
  readonly step: Step<unknown>;
  readonly tally: Tally;
  readonly tallyIndex: number;
  /** For each of the step's needs, the events of all the steps of its variation that have that need. */
  readonly scopes: readonly Selection[];
  /** The nodes that no later step needs. */
  readonly releases: Node[];
}

type Owned = Pick<Scheduled, 'step' | 'tally' | 'tallyIndex'>;

/** What several regions need is computed once for all of them, so that a model is called on many rows and seldom. */
function withScopes(pass: readonly Owned[], graph: Graph): Scheduled[] {
  const askers = new Map<Node, Set<Selection>>();
  for (const { step } of pass) {
    for (const node of step.needs) askers.set(node, (askers.get(node) ?? new Set<Selection>()).add(step.selection));
  }
  const scopeOf = (node: Node): Selection => {
    const [first, ...others] = askers.get(node)!;
    if (others.length === 0) return first;
    return graph.share(`union ${[first, ...others].map(({ id }) => id).join()}`, () => first.unionWith(others));
  };
  const scopes = new Map([...askers.keys()].map((node) => [node, scopeOf(node)]));
  return pass.map((owned) => ({ ...owned, scopes: owned.step.needs.map((node) => scopes.get(node)!), releases: [] }));
}

/** The steps of a batch, one variation after another, so that what only a variation needs is short-lived. */
export function schedule(tallies: readonly Tally[], graph: Graph): Scheduled[] {
  const passes = new Map<string | undefined, Owned[]>([[undefined, []]]);
  tallies.forEach((tally, tallyIndex) => {
    for (const step of tally.steps(graph)) {
      if (!passes.has(step.variation)) passes.set(step.variation, []);
      passes.get(step.variation)!.push({ step, tally, tallyIndex });
    }
  });
  const scheduled = [...passes.values()].flatMap((pass) => withScopes(pass, graph));
  const seen = new Set<Node>();
  for (const { step, scopes, releases } of scheduled.toReversed()) {
    const visit = (node: Node): void => {
      if (seen.has(node)) return;
      seen.add(node);
      releases.push(node);
      node.inputs.forEach(visit);
    };
    [step.selection, ...scopes, ...step.needs].forEach(visit);
  }
  return scheduled;
}
