// The nodes and selections of one event loop. Results first say what they need; `plan` then makes the nodes.
import { Slot, STORAGE_OF_KIND } from '../../expr/compile/slot.js';
import { cache, conjuncts } from '../../expr/ir/build.js';
import { lifted } from '../../expr/ir/lift.js';
import { isStored, makeTerm, type Source, type Term } from '../../expr/ir/term.js';
import { BatchCall } from '../batch-columns.js';
import { Branch, Origin } from '../input-columns.js';
import { BatchNode, slotsOfCall } from './batch-node.js';
import { BranchNode, slotsOfBranch } from './branch-node.js';
import { Demands } from './demand.js';
import { fuse, surveyOf, Vertex } from './fusion.js';
import { KernelNode } from './kernel-node.js';
import type { Node, Recipe, Stored } from './node.js';
import { OriginNode } from './origin-node.js';
import { RecalledNode, SelectedWeight } from './selected-weight.js';
import { Selection } from './selection.js';
import type { Workspace } from './workspace.js';

/** What a step needs, and for which events. */
export interface Request {
  readonly selection: Selection;
  readonly needs: readonly Stored[];
}

export interface Weight {
  readonly stored: Stored;
  readonly selected: SelectedWeight;
  readonly isRecalled: boolean;
}

type AnySource = Branch | BatchCall | Origin | SelectedWeight;

const sourceOf = ({ form }: Term): AnySource => (form as { source: Source }).source as AnySource;

function slotsOf(source: AnySource): Slot[] {
  if (source instanceof SelectedWeight) return [new Slot('float64', false)];
  if (source instanceof Origin) return [new Slot(source.part === 'file' ? 'string' : 'float64', false)];
  return source instanceof BatchCall ? slotsOfCall(source) : slotsOfBranch(source);
}

/** Its terms are those of one variation, or the nominal ones. Each distinct computation is done once. */
export class Graph {
  readonly branches: BranchNode[] = [];
  readonly weights: Weight[] = [];
  /** Each comes after its inputs. */
  private readonly vertices = new Map<Term, Vertex>();
  private readonly slotsOfSources = new Map<Term, Slot[]>();
  private readonly everyEvent: Selection;
  private readonly narrower = new Map<Selection, Map<Term, Selection>>();
  private readonly shared = new Map<string, unknown>();

  constructor(
    readonly workspace: Workspace,
    private readonly firstFile: string,
  ) {
    this.everyEvent = new Selection(workspace);
  }

  /** `label` is what a profile calls the work that belongs to no definition. */
  store(given: Term, label: string): Vertex {
    const term = lifted(given);
    return this.vertexOf(isStored(term) ? term : cache(term, -1), label);
  }

  /** A term that is needed only for the events of the selection. It is not computed if the task's memory has it. */
  weigh(selection: Selection, term: Term, { data, terms }: Recipe): Weight {
    return this.share(`weight ${selection.id} ${term.id}`, () => {
      const selected = new SelectedWeight(selection, { data, terms: [...terms, ...selection.recipe.terms] });
      const isRecalled = this.workspace.memory?.weights.recall(selected) !== undefined;
      const given = isRecalled ? makeTerm({ op: 'source', source: selected }, { kind: 'float' }) : term;
      const weight = { stored: this.store(given, 'weights'), selected, isRecalled };
      this.weights.push(weight);
      return weight;
    });
  }

  /** Each part of an `a && b` narrows the events on its own, so that `b` is computed only for those that pass `a`. */
  select(conditions: readonly Term[]): Selection {
    const key = `selection ${conditions.map(({ id }) => id).join()}`;
    return this.share(key, () =>
      [...new Set(conditions.flatMap(conjuncts))].reduce((parent, condition) => {
        let children = this.narrower.get(parent);
        if (!children) this.narrower.set(parent, (children = new Map<Term, Selection>()));
        let child = children.get(condition);
        child ??= new Selection(this.workspace, parent, this.store(condition, 'cuts and regions'));
        children.set(condition, child);
        return child;
      }, this.everyEvent),
    );
  }

  /** Something that is made once for each key. */
  share<Shared>(key: string, create: () => Shared): Shared {
    if (!this.shared.has(key)) this.shared.set(key, create());
    return this.shared.get(key) as Shared;
  }

  /** Takes the requests of each pass. A profile is by definition, so for one of those nothing is fused. */
  plan(passes: readonly (readonly Request[])[]): void {
    const demands = new Demands();
    passes.forEach((requests, pass) => {
      const seen = new Set<Selection>();
      const ask = ({ selection, needs }: Request): void => {
        const demand = demands.of(pass, [selection]);
        for (const vertex of needs as Vertex[]) {
          vertex.demands.add(demand);
          vertex.isOutput = true;
        }
        const { parent, condition } = selection;
        if (parent && !seen.has(selection)) ask({ selection: parent, needs: [condition!] });
        seen.add(selection);
      };
      requests.forEach(ask);
    });
    fuse([...this.vertices.values()], demands, this.workspace.seconds && 0);
    for (const vertex of this.vertices.values()) this.nodeOf(vertex);
  }

  private vertexOf(term: Term, outerLabel: string): Vertex {
    let vertex = this.vertices.get(term);
    if (vertex) return vertex;
    const { form, args } = term;
    const label = form.op === 'source' ? `inputs of ${form.source.label}` : (term.label ?? outerLabel);
    const { inputs, size } = form.op === 'source' ? { inputs: args, size: 0 } : surveyOf(term);
    const used = inputs.map((input) => this.store(input, label));
    this.vertices.set(term, (vertex = new Vertex(term, label, used, size, this.slotOf(term))));
    return vertex;
  }

  private slotOf(term: Term): Slot {
    const { form, args, kind, isList = false } = term;
    if (form.op === 'output') return this.slotsOfSources.get(args[0])![form.index];
    if (form.op !== 'source') return new Slot(STORAGE_OF_KIND[kind], isList);
    const slots = slotsOf(sourceOf(term));
    this.slotsOfSources.set(term, slots);
    return slots[0];
  }

  private nodeOf(vertex: Vertex): Node {
    if (vertex.node) return vertex.node;
    const { workspace } = this;
    const { term, group, label } = vertex;
    const members = group ?? [vertex];
    const used = [...new Set(members.flatMap(({ inputs }) => inputs))].filter(
      (input) => !group || input.group !== group,
    );
    const inputs = [...new Set(used.map((input) => this.nodeOf(input)))];
    let node = inputs[0];
    if (group) {
      node = new KernelNode(workspace, {
        label,
        members: group.map((member) => member.term),
        outputs: new Set(group.filter(({ isOutput }) => isOutput).map((member) => member.term)),
        inputs,
        inputSlots: used.map(({ slot }) => slot),
        slotOf: (stored) => this.vertices.get(stored)!.slot,
      });
    } else if (term.form.op === 'source') {
      const [source, slots] = [sourceOf(term), this.slotsOfSources.get(term)!];
      if (source instanceof Branch)
        this.branches.push((node = new BranchNode(workspace, source, slots, this.firstFile)) as BranchNode);
      else if (source instanceof Origin) node = new OriginNode(workspace, source, slots[0]);
      else if (source instanceof SelectedWeight) node = new RecalledNode(workspace, source, slots[0]);
      else
        node = new BatchNode(
          workspace,
          source,
          inputs,
          vertex.inputs.map(({ slot }) => slot),
          slots,
        );
    }
    for (const member of members) member.node = node;
    return node;
  }
}
