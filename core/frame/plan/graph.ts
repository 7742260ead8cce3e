import { cache, conjuncts } from '../../expr/ir/build.js';
import { isStored, type Source, type Term } from '../../expr/ir/term.js';
import type { Slot } from '../../expr/compile/kernel.js';
import type { BatchCall } from '../batch-columns.js';
import { Branch } from '../input-columns.js';
import { BatchNode } from './batch-node.js';
import { BranchNode } from './branch-node.js';
import { KernelNode } from './kernel-node.js';
import type { Node, Stored } from './node.js';
import { Selection } from './selection.js';
import type { Workspace } from './workspace.js';

/** Makes one node for each distinct computation. Its terms are those of one variation, or the nominal ones. */
export class Graph {
  readonly branches: BranchNode[] = [];
  private readonly stored = new Map<Term, Stored>();
  private readonly sources = new Map<Term, Node & { readonly slots: readonly Slot[] }>();
  private readonly everyEvent: Selection;
  private readonly narrower = new Map<Selection, Map<Term, Selection>>();
  private readonly shared = new Map<string, Node>();

  constructor(
    readonly workspace: Workspace,
    private readonly firstFile: string,
  ) {
    this.everyEvent = new Selection(workspace);
  }

  /** `label` is what a profile calls the work that belongs to no definition. */
  store(term: Term, label: string): Stored {
    let stored = this.stored.get(term);
    if (!stored) this.stored.set(term, (stored = this.create(term, (isStored(term) && term.label) || label)));
    return stored;
  }

  /** Each part of an `a && b` narrows the events on its own, so that `b` is computed only for those that pass `a`. */
  select(conditions: readonly Term[]): Selection {
    return [...new Set(conditions.flatMap(conjuncts))].reduce((parent, condition) => {
      let children = this.narrower.get(parent);
      if (!children) this.narrower.set(parent, (children = new Map<Term, Selection>()));
      let child = children.get(condition);
      child ??= new Selection(this.workspace, parent, this.store(condition, 'cuts and regions'));
      children.set(condition, child);
      return child;
    }, this.everyEvent);
  }

  /** A node of another kind, made once for each key. */
  share<N extends Node>(key: string, create: () => N): N {
    if (!this.shared.has(key)) this.shared.set(key, create());
    return this.shared.get(key) as N;
  }

  private create(term: Term, label: string): Stored {
    if (!isStored(term)) return this.store(cache(term, -1), label);
    const { form, args } = term;
    if (form.op === 'output') {
      let node = this.sources.get(args[0]);
      if (!node) this.sources.set(args[0], (node = this.source(args[0])));
      return { node, slot: node.slots[form.index] };
    }
    const node = new KernelNode(this.workspace, term, label, (input) => this.store(input, label));
    return { node, slot: node.slot };
  }

  private source({ form, args }: Term): BranchNode | BatchNode {
    const { source } = form as { source: Source };
    if (!(source instanceof Branch)) {
      const inputs = args.map((arg) => this.store(arg, `inputs of ${source.label}`));
      return new BatchNode(this.workspace, source as BatchCall, inputs);
    }
    const node = new BranchNode(this.workspace, source, this.firstFile);
    this.branches.push(node);
    return node;
  }
}
