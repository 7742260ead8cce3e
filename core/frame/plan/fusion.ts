// Decides which stored terms share a kernel.
import type { Slot } from '../../expr/compile/slot.js';
import { isStored, type Term } from '../../expr/ir/term.js';
import type { Demand, Demands } from './demand.js';
import type { Node, Stored } from './node.js';

/** In terms. V8 takes more than twice as long to optimise a kernel of twice the size, and gains little from it. */
const MOST_FUSED = 500;

let walks = 0;

/** The stored terms that a stored term uses, and how many others lie between. */
export function surveyOf(root: Term): { inputs: Term[]; size: number } {
  const inputs: Term[] = [];
  // Positions from 0 on are those of shapes.
  const mark = -++walks;
  let size = 1;
  const visit = (term: Term): void => {
    if (term.position === mark) return;
    term.position = mark;
    size++;
    if (isStored(term)) inputs.push(term);
    else term.args.forEach(visit);
  };
  root.args.forEach(visit);
  return { inputs, size };
}

/** A stored term while its graph is planned. */
export class Vertex implements Stored {
  node!: Node;
  readonly demands = new Set<Demand>();
  /** The most branches and batch functions on any way down. A kernel can't have members on both sides of one. */
  readonly stage: number;
  /** Unset for a source and its outputs. */
  group: Vertex[] | undefined = undefined;
  /** Whether something outside its group uses it. */
  isOutput = false;

  constructor(
    readonly term: Term,
    readonly label: string,
    readonly inputs: readonly Vertex[],
    readonly size: number,
    readonly slot: Slot,
  ) {
    const isCall = term.form.op === 'source' && inputs.length > 0;
    this.stage = inputs.reduce((most, { stage }) => Math.max(most, stage), 0) + Number(isCall);
  }

  get isComputed(): boolean {
    return this.term.form.op !== 'source' && this.term.form.op !== 'output';
  }
}

/**
 * Each vertex comes after its inputs. An input is needed wherever its user is, so its demand is the same or wider,
 * and groups of equal demand can't use each other in a circle.
 */
export function fuse(vertices: readonly Vertex[], demands: Demands, mostFused = MOST_FUSED): void {
  const keys = new Map<Vertex, string>();
  for (const vertex of vertices.toReversed()) {
    if (vertex.demands.size === 0) continue;
    const demand = demands.union(vertex.demands);
    for (const input of vertex.inputs) input.demands.add(demand);
    if (vertex.isComputed) keys.set(vertex, `${demand.id} ${vertex.stage}`);
  }
  const open = new Map<string | undefined, { members: Vertex[]; size: number }>();
  for (const vertex of vertices) {
    if (vertex.isComputed) {
      let group = open.get(keys.get(vertex));
      if (!group || group.size + vertex.size > mostFused)
        open.set(keys.get(vertex), (group = { members: [], size: 0 }));
      group.size += vertex.size;
      (vertex.group = group.members).push(vertex);
    }
    for (const input of vertex.inputs) input.isOutput ||= input.group !== vertex.group;
  }
}
