// Stored terms that one kernel computes together.
import { Kernel, type Driver } from '../../expr/compile/kernel.js';
import type { Fusion } from '../../expr/compile/shape.js';
import type { Failure, Slot } from '../../expr/compile/slot.js';
import type { Term } from '../../expr/ir/term.js';
import { heap } from '../../wasm/heap.js';
import { ComputedNode } from './computed-node.js';
import { FailedEvent, numbersOf, type EventList, type Node, type Pending } from './node.js';
import { newEventList, type Workspace } from './workspace.js';

interface KernelPlan extends Fusion {
  /** What a profile calls it. */
  readonly label: string;
  readonly inputs: readonly Node[];
  readonly inputSlots: readonly Slot[];
  slotOf(term: Term): Slot;
}

/** Events on which anything fails are set aside, and done again one member at a time, to tell which of those fail. */
export class KernelNode extends ComputedNode implements Driver {
  private quick: Kernel | undefined = undefined;
  private careful: Kernel[] | undefined = undefined;
  private troubled: number[] = [];
  /** Of the member that a careful kernel is working on. */
  private failing: Slot | undefined = undefined;

  constructor(
    workspace: Workspace,
    private readonly plan: KernelPlan,
  ) {
    super(workspace, plan.inputs, [...plan.outputs].map(plan.slotOf));
  }

  isDueForRest(): boolean {
    return this.workspace.isDueForRest();
  }

  onFailure(event: number, failure?: Failure): void {
    if (failure) this.failing!.fail(event, failure);
    else this.troubled.push(event);
  }

  refuse(event: number, failure: Failure): never {
    throw new FailedEvent(event, failure);
  }

  protected compute(list: EventList): Pending {
    const { plan, workspace } = this;
    const quick = (this.quick ??= new Kernel(plan, plan.slotOf, workspace.texts));
    if (this.troubled.length > 0) this.troubled = [];
    if (plan.inputSlots.some(({ failures }) => failures)) return this.avoidFailedInputs(quick, list);
    const reached = this.advance(quick, list, 0);
    if (reached < list.count || this.troubled.length > 0) return this.finish(quick, list, reached);
    return workspace.isDueForRest() ? workspace.rest() : undefined;
  }

  private advance(kernel: Kernel, { events, count }: EventList, from: number): number {
    const began = this.workspace.now();
    const reached = kernel.run(events, from, count, this);
    this.workspace.charge(this.plan.label, began);
    return reached;
  }

  private async runToEnd(kernel: Kernel, list: EventList, from = 0): Promise<void> {
    for (let reached = from; reached < list.count; reached = this.advance(kernel, list, reached)) {
      if (this.isDueForRest()) await this.workspace.rest();
    }
  }

  private avoidFailedInputs(quick: Kernel, list: EventList): Promise<void> {
    const failed = new Set(this.plan.inputSlots.flatMap(({ failures }) => [...(failures?.keys() ?? [])]));
    const sound: number[] = [];
    for (const event of numbersOf(list)) (failed.has(event) ? this.troubled : sound).push(event);
    return withList(sound, (rest) => this.finish(quick, rest, 0));
  }

  private async finish(quick: Kernel, list: EventList, from: number): Promise<void> {
    await this.runToEnd(quick, list, from);
    if (this.troubled.length > 0) await withList(this.troubled, (troubled) => this.beCareful(troubled));
  }

  private async beCareful(list: EventList): Promise<void> {
    const { members, outputs, slotOf } = this.plan;
    const alone = (member: Term): Fusion => ({ members: [member], outputs: new Set([member]) });
    this.careful ??= members.map((member) => new Kernel(alone(member), slotOf, this.workspace.texts, true));
    const inner = members.filter((member) => !outputs.has(member)).map(slotOf);
    try {
      for (const slot of inner) slot.open();
      for (const [index, kernel] of this.careful.entries()) {
        this.failing = slotOf(members[index]);
        await this.runToEnd(kernel, list);
      }
    } finally {
      for (const slot of inner) slot.release();
    }
  }
}

async function withList(events: readonly number[], use: (list: EventList) => Promise<void>): Promise<void> {
  const block = newEventList();
  heap().words.set(events, block.address / 4);
  try {
    await use({ events: block.address, count: events.length });
  } finally {
    heap().free(block);
  }
}
