// What a correction covers, for the inputs on which it gives a value outside its bins and no error.
import type { Node } from './nodes.js';

export type Span = readonly [lower: number, upper: number];

/** By input. One that is changed on its way to the bins has none. */
export function spansOf(root: Node): Map<number, Span> {
  const [spans, changed, nodes] = [new Map<number, Span>(), new Set<number>(), new Set([root])];
  const reach = (next: Iterable<Node | string | undefined>): void => {
    for (const node of next) if (typeof node === 'object' && node.kind !== 'constant') nodes.add(node);
  };
  for (const node of nodes) {
    if (node.kind === 'category') reach([...node.content.values(), node.otherwise]);
    if (node.kind === 'transform') {
      changed.add(node.input);
      reach([node.content]);
    }
    if (node.kind === 'stack') reach(node.members);
    if (node.kind !== 'binning') continue;
    reach(node.content);
    if (node.flow === 'error' || node.flow === 'wrap') continue;
    reach([node.flow]);
    for (const { input, edges } of node.axes) {
      const [lower, upper] = spans.get(input) ?? [Infinity, -Infinity];
      spans.set(input, [Math.min(lower, edges[0]), Math.max(upper, edges[edges.length - 1])]);
    }
  }
  return new Map([...spans].filter(([input]) => !changed.has(input)));
}
