// What each kind of reduction does before its loops, with each row that they yield, and after them.
import { jumpIf, returns, select, when, type Code, type Label } from '../../wasm/assembler.js';
import { f64, f64x2, i32 } from '../../wasm/instructions.js';
import type { ListReducer, ScalarReducer, Term } from '../ir/term.js';
import type { KernelContext } from './kernel-context.js';
import { addressIn, as, pick, STORES, TYPE_OF_KIND, type ListOperand, type Operand } from './operand.js';
import { operate } from './operations.js';
import { COLUMN, OUTCOME } from './protocol.js';
import type { Scope } from './scope.js';
import { bytesOf, STORAGE_OF_KIND, type Storage } from './slot.js';

export interface Reducer {
  readonly result: Operand | ListOperand;
  /** Before an innermost loop, which yields at most so many rows. */
  expect?(rows: Code): Code;
  /** The row counts only if `keep` is 1 and not 0, so that its conditions need no branch. */
  step(row: readonly Operand[], keep?: Code): Code;
  readonly after?: Code;
  readonly carried?: readonly Operand[];
}

const [ZERO, ONE] = [i32.const(0), i32.const(1)];
const both = (condition: Code, keep?: Code): Code => (keep ? i32.and(condition, keep) : condition);

/** `first` and `some` jump to `end` as soon as they know. */
export function reducerFor(term: Term, width: number, end: Label, scope: Scope, context: KernelContext): Reducer {
  const { reducer } = term.form as { reducer: ScalarReducer | Exclude<ListReducer, 'carry'> };
  switch (reducer) {
    case 'some': {
      const found = context.keepWord(scope, ZERO);
      return { result: found, step: ([value], keep) => [found.set(both(value.code, keep)), jumpIf(found.code, end)] };
    }
    case 'collect':
    case 'first': {
      const list = new ListBuilder(term, scope, context);
      const leave = (keep = ONE): Code => (reducer === 'first' ? jumpIf(keep, end) : []);
      return {
        result: list,
        expect: (rows) => list.expect(reducer === 'first' ? ONE : rows, width),
        step: (row, keep) => [list.append(row, keep), leave(keep)],
      };
    }
    case 'offsets': {
      const [list, total] = [new ListBuilder(term, scope, context), context.keepWord(scope, ZERO)];
      const step: Reducer['step'] = ([count], keep = ONE) => [
        list.append([total], keep),
        total.set(i32.add(total.code, i32.mul(keep, as('i32', count)))),
      ];
      return { result: list, expect: (rows) => list.expect(rows, 1), step };
    }
    case 'least':
      return least(term, width - 1, scope, context);
    case 'sort':
      return sort(term, width - 1, scope, context);
    default:
      return fold(reducer, term, scope, context);
  }
}

const OPERATOR_OF_FOLD = { sum: 'add', product: 'multiply', min: 'min', max: 'max' } as const;
const NEUTRAL = { sum: 0, product: 1, min: Infinity, max: -Infinity };
const LARGEST_INT32 = 2 ** 31 - 1;

function fold(reducer: keyof typeof NEUTRAL, { kind }: Term, scope: Scope, context: KernelContext): Reducer {
  const type = TYPE_OF_KIND[kind];
  const withinInt32 = Math.min(Math.max(NEUTRAL[reducer], -LARGEST_INT32), LARGEST_INT32);
  const neutral = type === 'i32' ? i32.const(withinInt32) : f64.const(NEUTRAL[reducer]);
  const operator = type === 'i32' && reducer === 'sum' ? 'addInt32' : OPERATOR_OF_FOLD[reducer];
  const result = context.keep(scope, { type, code: neutral });
  const step: Reducer['step'] = ([value], keep) => {
    const counted = context.module.local(type);
    return [
      counted.set(keep ? pick(type, keep, as(type, value), neutral) : as(type, value)),
      result.set(operate(operator, [result, counted], context.module).code),
    ];
  };
  return { result, step };
}

/** Its rows have no conditions. */
export function carry(term: Term, first: readonly Operand[], scope: Scope, context: KernelContext): Reducer {
  const list = new ListBuilder(term, scope, context);
  const carried = first.map((value) => context.keep(scope, { type: 'f64', code: as('f64', value) }));
  const step: Reducer['step'] = (row) => row.map((value, column) => carried[column].set(as('f64', value)));
  return { result: list, carried, step, after: [list.expect(ONE, carried.length), list.append(carried)] };
}

/** The best row so far stays in locals. Rows are positions. */
function least(term: Term, width: number, scope: Scope, context: KernelContext): Reducer {
  const list = new ListBuilder(term, scope, context);
  const best = context.keep(scope, { type: 'f64', code: f64.const(Infinity) });
  const [found, isBetter, ...kept] = Array.from({ length: width + 2 }, () => context.keepWord(scope, ZERO));
  const step: Reducer['step'] = ([keyOperand, ...row], keep) => {
    const key = as('f64', keyOperand);
    const isFirst = i32.and(i32.isZero(found.code), f64.le(key, f64.const(Infinity)));
    return [
      isBetter.set(both(i32.or(f64.lt(key, best.code), isFirst), keep)),
      found.set(i32.or(found.code, isBetter.code)),
      // Not by `isBetter`, which the next row would have to wait for.
      best.set(
        f64x2.lane(
          f64x2.firstUnlessLess(
            f64x2.splat(best.code),
            f64x2.splat(keep ? pick('f64', keep, key, f64.const(NaN)) : key),
          ),
          0,
        ),
      ),
      kept.map((local, column) => local.set(select(isBetter.code, as('i32', row[column]), local.code))),
    ];
  };
  return { result: list, step, after: [list.expect(ONE, width), list.append(kept, found.code)] };
}

/** Most collections are in order already, or nearly so, and then the library is not called. */
function sort(term: Term, width: number, scope: Scope, context: KernelContext): Reducer {
  const list = new ListBuilder(term, scope, context);
  const record = context.newScratchList('float64');
  const keys = context.word(record, COLUMN.values);
  const [count, isInOrder] = [context.keepWord(scope, ZERO), context.keepWord(scope, ONE)];
  const last = context.keep(scope, { type: 'f64', code: f64.const(-Infinity) });
  // For each row, its key and the words that `sortRows` needs.
  const room = i32.divUnsigned(context.word(record, COLUMN.capacity), i32.const(2 + width));
  const takes = ['i32', 'i32', 'i32', 'i32'] as const;
  const sortRows = context.module.call('library', 'sortRows', { takes }, [
    keys,
    count.code,
    list.address,
    i32.const(width),
  ]);
  return {
    result: list,
    expect: (rows) => [list.expect(rows, width), leaveIfFull(record, rows, i32.sub(room, count.code))],
    step([keyOperand, ...row], keep) {
      const key = as('f64', keyOperand);
      const rises = f64.le(last.code, key);
      return [
        list.append(row, keep),
        f64.store(addressIn(keys, 'float64', count.code), key),
        count.set(i32.add(count.code, keep ?? ONE)),
        isInOrder.set(i32.and(isInOrder.code, keep ? i32.or(rises, i32.isZero(keep)) : rises)),
        last.set(keep ? pick('f64', keep, key, last.code) : key),
      ];
    },
    after: when(i32.isZero(isInOrder.code), sortRows),
  };
}

function leaveIfFull(record: number, wanted: Code, room: Code): Code {
  return when(i32.gtUnsigned(wanted, room), returns(i32.const(OUTCOME.full + record)));
}

/** An output is written after the lists of earlier events. Any other list has a scratch list to itself. */
export class ListBuilder implements ListOperand {
  readonly storage: Storage;
  readonly address: Code;
  readonly length: Code;
  private readonly filled;
  private readonly record: number;

  constructor(
    private readonly term: Term,
    scope: Scope,
    private readonly context: KernelContext,
  ) {
    const storage = (this.storage = STORAGE_OF_KIND[term.kind]);
    const record = context.order.outputs.has(term) ? context.recordOf(term) : context.newScratchList(storage);
    const [values, size] = [COLUMN.values, COLUMN.size].map((field) => context.word(record, field));
    this.record = record;
    this.address = context.keepWord(scope, addressIn(values, storage, size)).code;
    this.filled = context.keepWord(scope, ZERO);
    this.length = this.filled.code;
  }

  expect(rows: Code, width: number): Code {
    const [capacity, size] = [COLUMN.capacity, COLUMN.size].map((field) => this.context.word(this.record, field));
    const room = i32.sub(i32.sub(capacity, size), this.length);
    return leaveIfFull(this.record, rows, i32.divUnsigned(room, i32.const(width)));
  }

  /** A row that is not kept is written too, and the next one takes its place. */
  append(row: readonly Operand[], keep: Code = ONE): Code {
    const { kind } = this.term;
    const end = addressIn(this.address, this.storage, this.length);
    return [
      row.map((value, column) => STORES[kind](end, as(TYPE_OF_KIND[kind], value), column * bytesOf(this.storage))),
      this.lengthen(i32.mul(keep, i32.const(row.length))),
    ];
  }

  lengthen(count: Code): Code {
    return this.filled.set(i32.add(this.length, count));
  }
}
