// Puts the steps of a batch in order, and says when each node is computed and released.
import type { Graph } from './plan/graph.js';
import type { Node } from './plan/node.js';
import { Selection } from './plan/selection.js';
import type { Step } from './results/tally.js';

export interface Scheduled {
  readonly step: Step;
  readonly nodes: readonly Node[];
  /** For each of those, the events of all the steps of this variation that need it. */
  readonly scopes: readonly Selection[];
  /** The nodes that no later step needs. */
  readonly releases: Node[];
}

/** What several regions need is computed once for all of them, so that a model is called on many rows and seldom. */
function withScopes(pass: readonly Step[], graph: Graph): Scheduled[] {
  const nodesOfSteps = pass.map(({ needs }) => [...new Set(needs.map(({ node }) => node))]);
  const askers = new Map<Node, Set<Selection>>();
  pass.forEach(({ selection }, index) => {
    for (const node of nodesOfSteps[index]) askers.set(node, (askers.get(node) ?? new Set<Selection>()).add(selection));
  });
  const scopeOf = (node: Node): Selection => {
    const [first, ...others] = askers.get(node)!;
    if (others.length === 0) return first;
    return graph.share(`union ${[first, ...others].map(({ id }) => id).join()}`, () => first.unionWith(others));
  };
  const scopes = new Map([...askers.keys()].map((node) => [node, scopeOf(node)]));
  return nodesOfSteps.map((nodes, index) => ({
    step: pass[index],
    nodes,
    scopes: nodes.map((node) => scopes.get(node)!),
    releases: [],
  }));
}

/** One variation after another, so that what only a variation needs is short-lived. */
export function schedule(steps: readonly Step[], graph: Graph): Scheduled[] {
  const passes = new Map<string | undefined, Step[]>([[undefined, []]]);
  for (const step of steps) if (!passes.get(step.variation)?.push(step)) passes.set(step.variation, [step]);
  graph.plan([...passes.values()]);
  const scheduled = [...passes.values()].flatMap((pass) => withScopes(pass, graph));
  const seen = new Set<Node>();
  for (const { step, nodes, scopes, releases } of scheduled.toReversed()) {
    const visit = (node: Node): void => {
      if (seen.has(node)) return;
      seen.add(node);
      // A node looks back at the first selection that asked for it.
      (node instanceof Selection ? scheduled.at(-1)!.releases : releases).push(node);
      node.inputs.forEach(visit);
    };
    [step.selection, ...scopes, ...nodes].forEach(visit);
  }
  return scheduled;
}
