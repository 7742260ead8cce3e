// What the writers of one kernel share: its module, its records, and the locals of its loop over events.
import { ModuleWriter, type Code, type Local } from '../../wasm/assembler.js';
import { f64, i32, i64 } from '../../wasm/instructions.js';
import { isStored, type Term } from '../ir/term.js';
import { addressIn, LOADS, type Operand } from './operand.js';
import { addressOfRecord } from './protocol.js';
import type { Scope } from './scope.js';
import type { Fusion, Shape } from './shape.js';
import type { Storage } from './slot.js';

export interface KernelOrder extends Fusion, Pick<Shape, 'given' | 'sites'> {
  /** A branch may have another type in each file. */
  storageOf(input: Term): Storage;
  /**
   * A quick kernel only notices that an event fails. A careful one is then run on that event. It evaluates nothing ahead
   * of its conditions, and says what failed, in itself or in an input that it used.
   */
  readonly isCareful: boolean;
}

export class KernelContext {
  readonly module = new ModuleWriter({ takes: ['i32', 'i32', 'i32'], gives: 'i32' });
  readonly event = this.module.local('i32');
  /** Those since the kernel was called, and the most that the nest of loops at hand may bring them to. */
  readonly steps = this.module.local('i64');
  readonly mostSteps = this.module.local('i64');
  readonly scratchLists: Storage[] = [];
  private readonly records: ReadonlyMap<Term, number>;
  private readonly members: ReadonlySet<Term>;

  constructor(readonly order: KernelOrder) {
    this.records = new Map(order.given.map((term, index) => [term, index]));
    this.members = new Set(order.members);
  }

  isInput(term: Term): boolean {
    return isStored(term) && !this.members.has(term);
  }

  recordOf(term: Term): number {
    return this.records.get(term)!;
  }

  /** Gives the record of a list that lasts for one event. */
  newScratchList(storage: Storage): number {
    return this.order.given.length + this.scratchLists.push(storage) - 1;
  }

  addressOf(record: number, field: number): Code {
    return i32.const(addressOfRecord(record) + field);
  }

  word(record: number, field: number): Code {
    return i32.load(this.addressOf(record, field));
  }

  /** The address of the event's element in one of a record's arrays. */
  addressOfEvent(record: number, field: number, storage: Storage): Code {
    return addressIn(this.word(record, field), storage, this.event.code);
  }

  spend(steps: Code): Code {
    return this.steps.set(i64.add(this.steps.code, i64.fromU32(steps)));
  }

  keep(scope: Scope, { type, code }: Operand): Local {
    const local = this.module.local(type);
    scope.add(local.set(code));
    return local;
  }

  keepWord(scope: Scope, code: Code): Local {
    return this.keep(scope, { type: 'i32', code });
  }

  load(scope: Scope, storage: Storage, address: Code): Operand {
    const [type, load] = LOADS[storage];
    const value = this.keep(scope, { type, code: load(address) });
    return storage === 'uint32' ? { type: 'f64', code: f64.fromU32(value.code), converted: value.code } : value;
  }
}
