// Fills one sample's results from ranges of events, a batch at a time.
import { EventloomError } from '../errors.js';
import { BATCH_SIZE } from '../expr/compile/slot.js';
import type { EventTable } from '../io/event-table.js';
import { lastAtOrBelow } from '../io/last-at-or-below.js';
import { Graph } from './plan/graph.js';
import type { TaskMemory } from './plan/memory.js';
import { FailedEvent, type Pending } from './plan/node.js';
import { Workspace } from './plan/workspace.js';
import { FailedVariation } from './results/fill-step.js';
import type { Tally } from './results/tally.js';
import { schedule, type Scheduled } from './schedule.js';

const EVENT_IDS = ['run', 'luminosityBlock', 'event'];

function ensureNeeds({ nodes, scopes }: Scheduled): Pending {
  for (let index = 0; index < nodes.length; index++) {
    const pending = scopes[index].ensure() ?? nodes[index].ensure(scopes[index]);
    if (pending) return pending;
  }
  return undefined;
}

async function describeEvent(table: EventTable, entry: number): Promise<string> {
  const ids: string[] = [];
  for (const name of EVENT_IDS) {
    const info = table.describe(name);
    if (info?.depth !== 0 || info.unreadable) continue;
    const column = await table.read(name, entry, entry + 1).catch(() => undefined);
    if (column) ids.push(`${name} ${column.values[0]}`);
  }
  return `entry ${entry}${ids.length > 0 ? ` (${ids.join(', ')})` : ''} of ${table.location}`;
}

export class EventLoop {
  private readonly workspace: Workspace;
  private readonly graph: Graph;
  private readonly planned: readonly Scheduled[];
  /** Of the task at hand, one for each tally. */
  private states: unknown[] = [];

  constructor(
    private readonly tallies: readonly Tally[],
    firstFile: string,
    seconds?: Map<string, number>,
    memory?: TaskMemory,
  ) {
    this.workspace = new Workspace(seconds);
    this.workspace.memory = memory;
    this.graph = new Graph(this.workspace, firstFile);
    const steps = tallies.flatMap((tally, index) => tally.steps(this.graph, () => this.states[index]));
    this.planned = schedule(steps, this.graph);
  }

  /** The branches that some result may need. */
  branchNames(): string[] {
    return this.graph.branches.map(({ branch }) => branch.label);
  }

  /** Checks that the file has those branches, in a form that fits. Gives the ones to read. */
  bind(table: EventTable): string[] {
    return this.graph.branches.filter((node) => node.bind(table)).map(({ branch }) => branch.label);
  }

  /** Whether the task has just those weights at hand that the loop was planned to do without computing. */
  suits(memory: TaskMemory | undefined): boolean {
    return this.graph.weights.every(({ selected, isRecalled }) => isRecalled === !!memory?.weights.recall(selected));
  }

  /** The loop must suit the memory. Gives a sealed state for each tally. */
  async run(
    table: EventTable,
    start: number,
    stop: number,
    signal?: Pick<AbortSignal, 'throwIfAborted'>,
    memory?: TaskMemory,
  ): Promise<unknown[]> {
    const { workspace, tallies } = this;
    const states = (this.states = tallies.map((tally) => tally.create()));
    if (start < stop) table.prefetch(this.bind(table), start, stop);
    [workspace.table, workspace.signal, workspace.memory, workspace.batch] = [table, signal, memory, 0];
    try {
      for (workspace.start = start; workspace.start < stop; workspace.start += workspace.size) {
        workspace.size = batchSize(table, workspace.start, stop);
        await this.runBatch();
        workspace.batch++;
        if (workspace.isDueForRest()) await workspace.rest();
      }
    } finally {
      for (const { step } of this.planned) step.finish?.();
    }
    for (const [index, tally] of tallies.entries()) await tally.seal?.(states[index]);
    return states;
  }

  private async runBatch(): Promise<void> {
    const { planned, workspace } = this;
    let next = 0;
    workspace.texts.clear();
    try {
      for (; next < planned.length; next++) {
        const { step, releases } = planned[next];
        const { selection } = step;
        for (let pending; (pending = selection.ensure());) await pending;
        if (selection.failed && !step.lenient) throw selection.failed;
        selection.remember();
        if (selection.count > 0) {
          for (let pending; (pending = ensureNeeds(planned[next]));) await pending;
          step.run();
        }
        step.remember?.();
        for (let index = 0; index < releases.length; index++) releases[index].release();
      }
    } catch (error) {
      for (const { releases } of planned) for (const node of releases) node.release();
      if (!(error instanceof FailedEvent)) throw error;
      throw await this.explain(
        error,
        error instanceof FailedVariation ? error.variation : planned[next].step.variation,
      );
    }
  }

  private async explain({ event, failure }: FailedEvent, variation: string | undefined): Promise<EventloomError> {
    const { table, start } = this.workspace;
    const { reason, site, cause } = failure;
    const where = await describeEvent(table, start + event);
    const under = variation === undefined ? '' : `, in the variation ${variation}`;
    return new EventloomError(`${reason}${site?.quotation() ?? ''}\n  for: ${where}${under}`, {
      place: site?.place,
      cause,
    });
  }
}

/** A batch that ends with its cluster is a view of one basket, where one that straddles two would be a copy. */
function batchSize({ clusterEdges }: EventTable, start: number, stop: number): number {
  const limit = Math.min(start + BATCH_SIZE, stop);
  const edge = clusterEdges[lastAtOrBelow(limit, clusterEdges.length, (position) => clusterEdges[position])];
  return (limit < stop && edge - start >= BATCH_SIZE / 4 ? edge : limit) - start;
}
