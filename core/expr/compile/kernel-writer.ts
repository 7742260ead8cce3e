// Writes a kernel: the loop over events that computes a fusion's members, and stores its outputs.
// Nothing that a user typed enters the code. Columns are numbered, and texts and most numbers are passed in.
import { ConfigError } from '../../errors.js';
import { jumpIf, loop, type Code } from '../../wasm/assembler.js';
import { i32, i64 } from '../../wasm/instructions.js';
import { isStored, type Term } from '../ir/term.js';
import { KernelContext, type KernelOrder } from './kernel-context.js';
import { runsToEnd, writeReductions } from './loop-writer.js';
import { addressIn, as, STORES, TYPE_OF_KIND } from './operand.js';
import { COLUMN, MOST_RECORDS, OUTCOME, STATE, STEPS_PER_RUN } from './protocol.js';
import { Scope } from './scope.js';
import { STORAGE_OF_KIND, type Storage } from './slot.js';
import { TermWriter } from './term-writer.js';

/** V8's limit for a function. */
const MOST_LOCALS = 50_000;

export interface WrittenKernel {
  readonly bytes: Uint8Array;
  readonly scratchLists: readonly Storage[];
}

/**
 * A member's round is the number of reductions that it waits for in a row. Those of one round can share their loops.
 * Also finds the terms that several members use.
 */
function survey(members: readonly Term[]): { rounds: Term[][]; common: Set<Term> } {
  const [rounds, common, firstUsed] = [[] as Term[][], new Set<Term>(), new Set<Term>()];
  const readyIn = new Map<Term, number>();
  for (const member of members) {
    let round = 0;
    const used = new Set(member.args);
    for (const term of used) {
      (firstUsed.has(term) ? common : firstUsed).add(term);
      if (isStored(term)) round = Math.max(round, readyIn.get(term) ?? 0);
      else for (const arg of term.args) used.add(arg);
    }
    (rounds[round] ??= []).push(member);
    readyIn.set(member, round + Number(runsToEnd(member)));
  }
  return { rounds, common };
}

function store(output: Term, event: Scope, writer: TermWriter): Code {
  const { context } = writer;
  const { kind } = output;
  const record = context.recordOf(output);
  if (!output.isList) {
    const place = context.addressOfEvent(record, COLUMN.values, STORAGE_OF_KIND[kind]);
    return STORES[kind](place, as(TYPE_OF_KIND[kind], writer.value(output, event)));
  }
  const size = context.word(record, COLUMN.size);
  const bound = (field: number): Code => i32.store(context.addressOfEvent(record, field, 'int32'), size);
  const grown = i32.store(context.addressOf(record, COLUMN.size), i32.add(size, writer.list(output, event).length));
  return [bound(COLUMN.starts), grown, bound(COLUMN.ends)];
}

export function writeKernel(order: KernelOrder): WrittenKernel {
  const context = new KernelContext(order);
  const { rounds, common } = survey(order.members);
  const writer = new TermWriter(context, common);
  const event = new Scope();
  for (const round of rounds) {
    const together = round.filter(runsToEnd);
    for (const member of round.filter((each) => !runsToEnd(each)))
      writer[member.isList ? 'list' : 'value'](member, event);
    if (together.length === 0) continue;
    writeReductions(together, event, writer).forEach((result, index) => event.remember(together[index], result));
  }
  // Last, so that an event that is left half done can be begun again.
  const stores = [...order.outputs].map((output) => store(output, event, writer));

  const { module, steps, scratchLists } = context;
  if (module.localCount > MOST_LOCALS || order.given.length + scratchLists.length > MOST_RECORDS) {
    throw new ConfigError(`An expression has more than ${MOST_LOCALS} operations.`, {
      hint: 'Give parts of it names.',
    });
  }
  const [events, position, count] = module.parameters;
  const nextEvent = {};
  const body = loop(
    nextEvent,
    context.event.set(i32.load(addressIn(events.code, 'int32', position.code))),
    event.code,
    stores,
    position.set(i32.add(position.code, i32.const(1))),
    i32.store(i32.const(STATE.position), position.code),
    jumpIf(i32.and(i32.lt(position.code, count.code), i64.lt(steps.code, i64.const(STEPS_PER_RUN))), nextEvent),
  );
  return { bytes: module.finish([body, i32.const(OUTCOME.stopped)]), scratchLists };
}
