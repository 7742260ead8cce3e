// What earlier runs have kept of one task. Its states are merged like fresh ones, so the sums are the same to the bit.
import type { SampleDescription } from '../datasets/sample.js';
import type { Memorable, TaskMemory } from '../frame/plan/memory.js';
import type { Recipe } from '../frame/plan/node.js';
import type { Tally } from '../frame/results/tally.js';
import type { EventTable } from '../io/event-table.js';
import { digestOf, Digests } from './digests.js';
import type { CacheFolder } from './folder.js';
import { KeptColumns } from './kept-columns.js';
import { KeptLists } from './kept-lists.js';
import { buildDigest, type CachePlan } from './plan.js';
import { Shelf } from './shelf.js';

/** What a task's outcome says of its file. */
export interface Extent {
  readonly entries: number;
  readonly entriesRead: number;
  readonly columnNames: readonly string[];
}

/** For the run's summary. */
export interface CacheUse {
  readonly reused: number;
  /** The titles of the results that were filled, and of those among them that can't be kept. */
  readonly filled: readonly string[];
  readonly unkept: readonly string[];
  readonly columnBytes: KeptColumns['bytes'];
  readonly damaged: number;
  readonly trouble?: string;
}

/** Which events a task has. */
export interface Portion {
  readonly location: string;
  /** All else that decides the file's columns, and which part of them the task is. */
  readonly part: unknown;
  /** The entries of the file that the run asks for. */
  readonly range: readonly [number, number];
  /** It matters only to friends that are matched by position. */
  readonly firstInChain?: number;
}

/** The keys of one sample's results, as this thread has set it up. */
export class SampleKeys {
  /** For each tally. */
  readonly results: readonly (string | undefined)[];
  /** Unset if one of their files has no stamp. */
  readonly friends?: string;
  readonly friendStamps: ReadonlySet<string | undefined>;
  private readonly digests = new Digests();
  private readonly lists = new WeakMap<Memorable, string | undefined>();

  constructor(
    readonly plan: CachePlan,
    readonly sample: SampleDescription,
    readonly tallies: readonly Tally[],
  ) {
    const friends = sample.friends.map(({ alias, files, treeName, indexBranches, defaults }) => ({
      ...{ alias, treeName, indexBranches, defaults },
      stamps: files.map((file): string | undefined => plan.stamps[file]),
    }));
    this.friendStamps = new Set(friends.flatMap(({ stamps }) => stamps));
    this.friends = this.friendStamps.has(undefined) ? undefined : this.digests.of(friends, []);
    this.results = tallies.map((tally) => this.keyOf(tally.recipe()));
  }

  ofLists(what: Memorable): string | undefined {
    if (!this.lists.has(what)) this.lists.set(what, this.keyOf(what.recipe));
    return this.lists.get(what);
  }

  private keyOf(recipe: Recipe | undefined): string | undefined {
    const { digests, plan, friends } = this;
    return recipe && friends && digests.of([plan.code, friends, recipe.data], recipe.terms);
  }
}

export class TaskCache implements TaskMemory {
  /** For each tally; unset at the positions that are `missing`. */
  states: unknown[] = [];
  missing: readonly number[] = [];
  /** Set if the task has been done before. */
  extent?: Extent;
  readonly selections: KeptLists<Uint16Array>;
  readonly weights: KeptLists<Float64Array>;
  private readonly shelves: { readonly results: Shelf; readonly columns: Shelf };
  /** Begins the key of a result, and that of a friend's column. */
  private readonly prefix: { readonly results: string; readonly friends: string };
  private columns?: KeptColumns;

  /** The file must have a stamp. */
  constructor(
    private readonly folder: CacheFolder,
    private readonly keys: SampleKeys,
    private readonly portion: Portion,
  ) {
    const { location, part, range, firstInChain } = portion;
    const name = digestOf(JSON.stringify([buildDigest(), keys.plan.stamps[location], part]));
    const results = new Shelf(folder, name, '.results');
    const shift = keys.sample.friends.some(({ indexBranches }) => indexBranches.length === 0) ? firstInChain : 0;
    this.shelves = { results, columns: new Shelf(folder, name, '.columns') };
    this.prefix = { results: `${range.join()},${shift} `, friends: `${keys.friends},${shift} ` };
    const keyOf = (what: Memorable): string | undefined => {
      const key = keys.ofLists(what);
      return key && this.prefix.results + key;
    };
    this.selections = new KeptLists<Uint16Array>(Uint16Array, this.shelves.columns, keyOf);
    this.weights = new KeptLists<Float64Array>(Float64Array, this.shelves.columns, keyOf);
  }

  /** Without reading them, and so without knowing that they are sound. */
  hasAll(): boolean {
    const { keys, shelves, prefix } = this;
    return ['', ...keys.results].every((key) => key !== undefined && shelves.results.has(prefix.results + key));
  }

  load(): void {
    const { keys } = this;
    const { results } = this.shelves;
    this.states = keys.results.map((key, position) => {
      const item = key === undefined ? undefined : results.read(this.prefix.results + key);
      return item && keys.tallies[position].decode(item);
    });
    this.missing = this.states.flatMap((state, position) => (state === undefined ? position : []));
    const extent = results.read(this.prefix.results);
    this.extent = extent && (JSON.parse(Buffer.from(extent).toString()) as Extent);
  }

  /** Whether the files that are being read are still those that the keys are of. */
  fits(main: string | undefined, friends: Iterable<string | undefined>): boolean {
    const { plan, friendStamps } = this.keys;
    return main === plan.stamps[this.portion.location] && [...friends].every((stamp) => friendStamps.has(stamp));
  }

  over(table: EventTable): EventTable {
    const { sample, friends } = this.keys;
    const keyOf = (column: string): string | undefined => {
      const isOfFriend = sample.friends.some(({ alias }) => column.startsWith(`${alias}.`));
      return isOfFriend ? friends && this.prefix.friends + column : ` ${column}`;
    };
    return (this.columns = new KeptColumns(table, this.shelves.columns, keyOf));
  }

  /** Takes the states that were missing. */
  complete(filled: readonly unknown[]): void {
    this.missing.forEach((position, index) => (this.states[position] = filled[index]));
  }

  store(extent: Extent): void {
    const { keys, shelves, prefix } = this;
    // Results first: they are worth the most for their size.
    for (const position of this.missing) {
      const key = keys.results[position];
      if (key) shelves.results.add(prefix.results + key, [keys.tallies[position].encode(this.states[position])]);
    }
    if (!shelves.results.has(prefix.results))
      shelves.results.add(prefix.results, [Buffer.from(JSON.stringify(extent))]);
    shelves.results.publish();
    this.selections.store();
    this.weights.store();
    shelves.columns.publish();
  }

  use(): CacheUse {
    const { keys, missing, shelves } = this;
    const titlesOf = (positions: readonly number[]): string[] => positions.map((at) => keys.tallies[at].title);
    return {
      reused: keys.tallies.length - missing.length,
      filled: titlesOf(missing),
      unkept: titlesOf(missing.filter((position) => keys.results[position] === undefined)),
      columnBytes: this.columns?.bytes ?? { reused: 0, read: 0 },
      damaged: shelves.results.damaged + shelves.columns.damaged,
      trouble: this.folder.trouble,
    };
  }

  close(): void {
    this.columns?.release();
    this.shelves.results.close();
    this.shelves.columns.close();
  }
}
