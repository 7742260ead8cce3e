import { allocateValues, type Column } from '../../column.js';
import { EventloomError, messageOf } from '../../errors.js';
import { Failure, type Slot } from '../../expr/compile/kernel.js';
import type { BatchCall, FallibleColumn } from '../batch-columns.js';
import { ComputedNode, type Loan } from './computed-node.js';
import { gather, GatherBuffers, gatherInputs, type GatherInput } from './gather.js';
import type { EventList, Pending, Stored } from './node.js';
import { faultOf, scatter } from './scatter.js';
import { BATCH_SIZE, emptySlot, type Workspace } from './workspace.js';

const buffersOf = new WeakMap<Workspace, GatherBuffers>();

function loansFor(workspace: Workspace, { outputs }: BatchCall): Loan[][] {
  return outputs.map(({ type, depth }) =>
    (depth === 2 ? [type, 'int32' as const] : [type]).map((held) => ({
      slot: emptySlot(),
      pool: workspace.poolOf(`output ${held} ${depth > 0}`, () => allocateValues(held, BATCH_SIZE)),
      isList: depth > 0,
    })),
  );
}

/** A call of a batch function, such as a model, on the events that need its outputs. */
export class BatchNode extends ComputedNode {
  readonly slots: readonly Slot[];
  private readonly outputSlots: readonly (readonly Slot[])[];
  private readonly runs: Slot;
  private readonly argumentSlots: readonly Slot[];
  private readonly packed: readonly GatherInput[];
  private readonly buffers: GatherBuffers;

  /** `args` are the condition for running, and then the packed inputs. */
  constructor(
    workspace: Workspace,
    private readonly call: BatchCall,
    args: readonly Stored[],
  ) {
    const loans = loansFor(workspace, call);
    super(workspace, [...new Set(args.map(({ node }) => node))], loans.flat());
    this.outputSlots = loans.map((ofOutput) => ofOutput.map(({ slot }) => slot));
    this.slots = this.outputSlots.flat();
    [this.runs, ...this.argumentSlots] = args.map(({ slot }) => slot);
    this.packed = gatherInputs(call.inputs, this.argumentSlots);
    this.buffers = buffersOf.get(workspace) ?? new GatherBuffers();
    buffersOf.set(workspace, this.buffers);
  }

  protected compute(events: Int32Array, count: number): Pending {
    const began = this.workspace.now();
    const rows = this.rowsAmong({ events, count });
    if (rows.count === 0) return undefined;
    const columns = gather(this.packed, rows, this.buffers);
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
  private rowsAmong({ events, count }: EventList): EventList {
    const runs = this.runs.values as Uint8Array;
    const failing = this.argumentSlots.filter(({ failures }) => failures);
    const lists = this.slots.filter(({ starts }) => starts.length > 0);
    const rows = this.workspace.scratch;
    let length = 0;
    for (let k = 0; k < count; k++) {
      const event = events[k];
      let failure = this.runs.failures?.get(event);
      for (let i = 0; i < failing.length && runs[event] !== 0; i++) failure ??= failing[i].failures!.get(event);
      if (failure) this.fail(event, failure);
      if (!failure && runs[event] !== 0) rows[length++] = event;
      else for (let i = 0; i < lists.length; i++) lists[i].starts[event] = lists[i].ends[event] = 0;
    }
    return { events: rows, count: length };
  }

  private fail(event: number, failure: Failure): void {
    for (const slot of this.slots) (slot.failures ??= new Map<number, Failure>()).set(event, failure);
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
    outputs.forEach(({ type, depth }, index) => {
      const rowDepth = (objects ? depth - 1 : depth) as 0 | 1;
      const fault = faultOf(results[index], { type, depth: rowDepth }, size);
      if (fault) this.refuse(`Its output "${Object.keys(declaration.outputs)[index]}" ${fault}.`);
      const { values, errors } = results[index];
      const offsets = rowDepth === 1 ? results[index].offsets : undefined;
      const column = objects ? { values, offsets: objects, innerOffsets: offsets } : { values, offsets };
      scatter(column, this.outputSlots[index], rows);
      for (const [row, error] of errors ?? []) this.fail(rows.events[row], new Failure(messageOf(error), site, error));
    });
  }

  private refuse(cause: unknown): never {
    if (cause instanceof EventloomError) throw cause;
    const { label, site } = this.call;
    throw new EventloomError(`Computing ${label} failed. ${messageOf(cause)}`, { place: site.place, cause });
  }
}
