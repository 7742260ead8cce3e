// A call of a batch function, such as a model, on the events that need its outputs.
import { allocateValues, type Column } from '../../column.js';
import { EventloomError, messageOf } from '../../errors.js';
import { Failure, Slot } from '../../expr/compile/slot.js';
import { heap, type Block } from '../../wasm/heap.js';
import { library } from '../../wasm/library.js';
import type { BatchCall, FallibleColumn } from '../batch-columns.js';
import { ComputedNode } from './computed-node.js';
import { gather, GatherBuffers, gatherInputs, type GatherInput } from './gather.js';
import { numbersOf, type EventList, type Node, type Pending } from './node.js';
import { faultOf, scatter } from './scatter.js';
import { newEventList, type Workspace } from './workspace.js';

const buffersOf = new WeakMap<Workspace, GatherBuffers>();

/** For each output its values, and for an array of arrays then the bounds of the inner ones. */
export function slotsOfCall({ outputs }: BatchCall): Slot[] {
  return outputs.flatMap(({ type, depth }) => [
    new Slot(type, depth > 0),
    ...(depth === 2 ? [new Slot('int32', true)] : []),
  ]);
}

export class BatchNode extends ComputedNode {
  private readonly runs: Slot;
  private readonly argumentSlots: readonly Slot[];
  private readonly packed: readonly GatherInput[];
  private readonly buffers: GatherBuffers;
  private rows: Block | undefined = undefined;

  /** `args` are the condition for running, and then the packed inputs. */
  constructor(
    workspace: Workspace,
    private readonly call: BatchCall,
    inputs: readonly Node[],
    args: readonly Slot[],
    private readonly slots: readonly Slot[],
  ) {
    super(workspace, inputs, slots);
    [this.runs, ...this.argumentSlots] = args;
    this.packed = gatherInputs(call.inputs, this.argumentSlots);
    this.buffers = buffersOf.get(workspace) ?? new GatherBuffers();
    buffersOf.set(workspace, this.buffers);
  }

  override release(): void {
    heap().free(this.rows);
    this.rows = undefined;
    super.release();
  }

  protected compute(list: EventList): Pending {
    const began = this.workspace.now();
    const rows = this.rowsAmong(list);
    if (rows.count === 0) return undefined;
    const columns = gather(this.packed, rows, this.workspace.texts, this.buffers);
    const objects = this.call.declaration.perObject ? columns[0].offsets : undefined;
    const size = objects ? objects[rows.count] : rows.count;
    const finish = (results: readonly Column[]): undefined => {
      this.keep(results, size, rows, objects);
      this.workspace.charge(this.call.label, began);
    };
    if (size === 0) return finish(this.noResults());

    const asRows = ({ values, innerOffsets }: Column): Column => ({ values, offsets: innerOffsets });
    let results;
    try {
      results = this.call.declaration.run({ size, columns: objects ? columns.map(asRows) : columns });
    } catch (error) {
      this.refuse(error);
    }
    return results && 'then' in results ? results.then(finish, (error) => this.refuse(error)) : finish(results);
  }

  /** The events to run on. The others get empty lists, and any failure of an input. */
  private rowsAmong(list: EventList): EventList {
    const { runs } = this;
    const { address } = (this.rows ??= newEventList());
    const rows = { events: address, count: library().keepFlagged(list.events, list.count, runs.values, true, address) };
    const failing = this.argumentSlots.filter(({ failures }) => failures);
    if (rows.count === list.count && failing.length === 0 && !runs.failures) return rows;

    const bounds = this.slots.filter(({ isList }) => isList).flatMap((slot) => slot.bounds());
    const [flags, kept] = [runs.view(), numbersOf({ events: address, count: list.count })];
    rows.count = 0;
    for (const event of numbersOf(list)) {
      let failure = runs.failures?.get(event);
      for (let i = 0; i < failing.length && flags[event] !== 0; i++) failure ??= failing[i].failures!.get(event);
      if (failure) this.fail(event, failure);
      if (!failure && flags[event] !== 0) kept[rows.count++] = event;
      else for (let i = 0; i < bounds.length; i++) bounds[i][event] = 0;
    }
    return rows;
  }

  private fail(event: number, failure: Failure): void {
    for (const slot of this.slots) slot.fail(event, failure);
  }

  private noResults(): Column[] {
    return this.call.outputs.map(({ type, depth }) => ({
      values: allocateValues(type, 0),
      offsets: depth === 2 ? new Int32Array(1) : undefined,
    }));
  }

  private keep(results: readonly FallibleColumn[], size: number, rows: EventList, objects?: Int32Array): void {
    const { outputs, declaration, site } = this.call;
    if (results?.length !== outputs.length) {
      this.refuse(`It must return a list with one column for each of its ${outputs.length} outputs.`);
    }
    const [events, slots] = [numbersOf(rows), [...this.slots]];
    outputs.forEach(({ type, depth }, index) => {
      const rowDepth = (objects ? depth - 1 : depth) as 0 | 1 | 2;
      const fault = faultOf(results[index], { type, depth: rowDepth }, size);
      if (fault) this.refuse(`Its output "${Object.keys(declaration.outputs)[index]}" ${fault}.`);
      const { values, errors } = results[index];
      const levels = [...(objects ? [objects] : []), results[index].offsets, results[index].innerOffsets];
      const [offsets, innerOffsets] = levels.slice(0, depth);
      const column = { values, offsets, innerOffsets };
      scatter(column, slots.splice(0, depth === 2 ? 2 : 1), events, this.workspace.texts);
      for (const [row, error] of errors ?? []) this.fail(events[row], new Failure(messageOf(error), site, error));
    });
  }

  private refuse(cause: unknown): never {
    if (cause instanceof EventloomError) throw cause;
    const { label, site } = this.call;
    throw new EventloomError(`Computing ${label} failed. ${messageOf(cause)}`, { place: site.place, cause });
  }
}
