// Runs the compiled loop of a fusion: hands it its arguments, and deals with whatever makes it stop.
import { messageOf } from '../../errors.js';
import { heap } from '../../wasm/heap.js';
import { library } from '../../wasm/library.js';
import { isStored, type Term } from '../ir/term.js';
import { hostImports, Problem, type Caller } from './host-calls.js';
import type { KernelOrder } from './kernel-context.js';
import { writeKernel } from './kernel-writer.js';
import { addressOfRecord, COLUMN, CONSTANT, MOST_STEPS, OUTCOME, STATE } from './protocol.js';
import { shapeOf, type Fusion, type Shape } from './shape.js';
import { Failure, Slot, type Storage, type Texts } from './slot.js';
import { addressOfTable } from './tables.js';

/** The most values that one array expression may hold for a batch of events. */
const MOST_LIST_VALUES = 2 ** 27;
const FIRST_SCRATCH_VALUES = 256;
const MOST_KEPT = 1024;

/** The code of all kernels of one shape. */
interface Compiled {
  readonly run: (events: number, from: number, count: number) => number;
  readonly scratchLists: readonly Storage[];
}

const compiledByKey = new Map<string, Compiled>();
/** One kernel runs at a time, so a thread needs one set of these. */
const scratchByStorage = new Map<Storage, Slot[]>();
let running: Caller;

function compile(key: string, order: KernelOrder): Compiled {
  let compiled = compiledByKey.get(key);
  if (!compiled) {
    const { bytes, scratchLists } = writeKernel(order);
    const imports = { library: library(), host: hostImports(order.sites, () => running) };
    compiled = { run: heap().link<Pick<Compiled, 'run'>>(bytes, imports).run, scratchLists };
    if (compiledByKey.size >= MOST_KEPT) compiledByKey.clear();
    compiledByKey.set(key, compiled);
  }
  return compiled;
}

function scratchSlots(lists: readonly Storage[]): Slot[] {
  const taken = new Map<Storage, number>();
  return lists.map((storage) => {
    const [slots, index] = [scratchByStorage.get(storage) ?? [], taken.get(storage) ?? 0];
    scratchByStorage.set(storage, slots);
    taken.set(storage, index + 1);
    if (index === slots.length) slots[slots.push(new Slot(storage, true)) - 1].reserve(FIRST_SCRATCH_VALUES);
    return slots[index];
  });
}

/** Whoever runs a kernel. */
export interface Driver {
  /** Whether the thread should see to signals and messages before it goes on. */
  isDueForRest(): boolean;
  /** Only a careful kernel knows why. */
  onFailure(event: number, failure?: Failure): void;
  /** It would take too long to wait and see whether a result uses the event. */
  refuse(event: number, failure: Failure): never;
}

export class Kernel {
  private readonly shape: Shape;
  /** By record. */
  private slots: (Slot | undefined)[];
  private compiled: Compiled | undefined = undefined;
  /** Those of the slots when it was compiled. */
  private storages: readonly (Storage | undefined)[] = [];
  private readonly caller: { texts: Texts; slots: readonly (Slot | undefined)[] };

  constructor(
    private readonly fusion: Fusion,
    private readonly slotOf: (term: Term) => Slot,
    private readonly texts: Texts,
    private readonly isCareful = false,
  ) {
    this.shape = shapeOf(fusion);
    this.slots = this.shape.given.map((term) => (isStored(term) ? slotOf(term) : undefined));
    this.caller = { texts, slots: this.slots };
  }

  /** Works on the list of events at the address `events`. Gives how far it came, which is `count` unless a rest is due. */
  run(events: number, from: number, count: number, driver: Driver): number {
    const { run } = this.compile();
    let position = from;
    this.writeRecords();
    running = this.caller;
    while (position < count) {
      let outcome = OUTCOME.failed;
      let thrown: unknown;
      heap().words[STATE.position / 4] = position;
      try {
        outcome = run(events, position, count);
      } catch (error) {
        thrown = error;
      }
      position = heap().words[STATE.position / 4];
      this.readSizes();
      if (outcome !== OUTCOME.stopped && !this.madeRoom(outcome)) {
        this.fail(heap().words[events / 4 + position++], outcome, thrown, driver);
      }
      if (position < count && driver.isDueForRest()) break;
    }
    return position;
  }

  private compile(): Compiled {
    const { shape, slots, storages, isCareful } = this;
    if (this.compiled && storages.every((storage, record) => storage === slots[record]?.storage)) return this.compiled;
    const given = slots.slice(0, shape.given.length);
    this.storages = given.map((slot) => slot?.storage);
    const storageOf = (input: Term): Storage => this.slotOf(input).storage;
    const order = { ...this.fusion, ...shape, storageOf, isCareful };
    this.compiled = compile(`${isCareful} ${this.storages.join()} ${shape.key}`, order);
    this.slots = [...given, ...scratchSlots(this.compiled.scratchLists)];
    return this.compiled;
  }

  private writeRecords(): void {
    const { slots, shape } = this;
    for (let record = 0; record < slots.length; record++) {
      if (slots[record]) writeColumn(addressOfRecord(record), slots[record]!);
      else writeConstant(addressOfRecord(record), shape.given[record], this.texts);
    }
  }

  private readSizes(): void {
    const { slots, shape } = this;
    const { words } = heap();
    for (let record = 0; record < shape.given.length; record++) {
      const slot = slots[record];
      if (slot?.isList) slot.size = words[(addressOfRecord(record) + COLUMN.size) / 4];
    }
  }

  private madeRoom(outcome: number): boolean {
    const record = outcome - OUTCOME.full;
    const slot = record >= 0 ? this.slots[record] : undefined;
    if (!slot || slot.capacity >= MOST_LIST_VALUES) return false;
    slot.reserve(2 * slot.capacity);
    writeColumn(addressOfRecord(record), slot);
    return true;
  }

  private fail(event: number, outcome: number, thrown: unknown, driver: Driver): void {
    if (outcome === OUTCOME.tooManySteps) {
      const reason = `Loops within loops take more than the limit of ${MOST_STEPS} steps for one event. Shorten the ranges, or filter the collections first`;
      driver.refuse(event, new Failure(reason));
    }
    if (!this.isCareful) return driver.onFailure(event);
    const tooLong = `An array expression has more than ${MOST_LIST_VALUES} values in one batch of events`;
    driver.onFailure(event, outcome === OUTCOME.failed ? this.failureOf(thrown) : new Failure(tooLong));
  }

  private failureOf(thrown: unknown): Failure {
    if (thrown instanceof Failure) return thrown;
    const form = this.shape.sites[heap().words[STATE.site / 4]]?.form;
    if (form?.op === 'fail' && thrown instanceof Problem) return new Failure(form.explain(...thrown.values), form.site);
    if (form?.op === 'call') return new Failure(messageOf(thrown), form.site, thrown);
    throw thrown;
  }
}

function writeColumn(address: number, slot: Slot): void {
  const { words } = heap();
  words[(address + COLUMN.values) >> 2] = slot.values;
  words[(address + COLUMN.starts) >> 2] = slot.starts;
  words[(address + COLUMN.ends) >> 2] = slot.ends;
  words[(address + COLUMN.size) >> 2] = slot.size;
  words[(address + COLUMN.capacity) >> 2] = slot.capacity;
}

function writeConstant(address: number, term: Term, texts: Texts): void {
  const { form } = term;
  const { words, doubles } = heap();
  if (form.op === 'table') {
    words[(address + COLUMN.values) >> 2] = addressOfTable(term);
    words[(address + COLUMN.size) >> 2] = form.table.length;
    return;
  }
  const { value } = form as { value: number | bigint | string };
  if (typeof value === 'bigint')
    return heap()
      .view(BigInt64Array, address, 2)
      .set([value, value >> 64n]);
  const number = typeof value === 'string' ? texts.numberOf(value) : value;
  doubles[(address + CONSTANT.double) >> 3] = words[(address + CONSTANT.word) >> 2] = number;
}
