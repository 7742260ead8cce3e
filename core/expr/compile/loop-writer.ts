// Writes the loops of reductions. Those that begin with the same loops and conditions share them.
import { block, jump, jumpIf, loop, returns, when, type Code } from '../../wasm/assembler.js';
import { i32, i64 } from '../../wasm/instructions.js';
import { isNest } from '../ir/loops.js';
import type { Term } from '../ir/term.js';
import type { KernelContext } from './kernel-context.js';
import { addressIn, as, type ListOperand, type Operand } from './operand.js';
import { MOST_STEPS, OUTCOME } from './protocol.js';
import { carry, ListBuilder, reducerFor, type Reducer } from './reducers.js';
import { Scope } from './scope.js';

/** What loops need of the writer of terms. */
export interface Evaluator {
  readonly context: KernelContext;
  value(term: Term, scope: Scope): Operand;
  list(term: Term, scope: Scope): ListOperand;
  /** Whether to evaluate them where their condition fails too, and save the branch. */
  areCheapAndSafe(terms: readonly Term[], scope: Scope): boolean;
}

/** What is left to write of one reduction. */
interface Strand {
  readonly statement: Term;
  readonly reducer: Reducer;
}

const bodyOf = ({ args }: Term): Term => args[args.length - 1];

/** The conditions that a statement begins with, and what they guard. */
function conditionsAt(statement: Term): { conditions: Term[]; rest: Term } {
  const conditions: Term[] = [];
  let rest = statement;
  for (; rest.form.op === 'when'; rest = bodyOf(rest)) conditions.push(rest.args[0]);
  return { conditions, rest };
}

function widthOf(statement: Term): number {
  return statement.form.op === 'yield' ? statement.args.length : widthOf(bodyOf(statement));
}

/** Whether a reduction goes through all of its loops, and can share them. */
export function runsToEnd({ form, args }: Term): boolean {
  return form.op === 'reduce' && !['some', 'first', 'carry'].includes(form.reducer) && isNest(args[0]);
}

/** One reduction, or several that run to their end and do not use each other. Gives their results. */
export function writeReductions(terms: readonly Term[], scope: Scope, writer: Evaluator): (Operand | ListOperand)[] {
  if (terms[0].args[0].form.op === 'follow') return [writeChain(terms[0], scope, writer)];
  if (terms[0].args[0].form.op === 'pairOff') return [writePartners(terms[0], scope, writer)];
  const [end, body] = [{}, new Scope(scope)];
  const strands = terms.map((term) => ({
    statement: term.args[0],
    reducer:
      term.args.length > 1
        ? carry(
            term,
            term.args.slice(1).map((first) => writer.value(first, scope)),
            scope,
            writer.context,
          )
        : reducerFor(term, widthOf(term.args[0]), end, scope, writer.context),
  }));
  writeStatements(strands, body, writer);
  scope.add(block(end, body.code), ...strands.map(({ reducer }) => reducer.after ?? []));
  return strands.map(({ reducer }) => reducer.result);
}

function writeStatements(strands: readonly Strand[], scope: Scope, writer: Evaluator): void {
  const byHead = new Map<string, Strand[]>();
  for (const strand of strands) {
    if (writeWithoutBranch(strand, scope, writer)) continue;
    const { form, detail, args } = strand.statement;
    const head = [form.op, detail, ...args.slice(0, -1).map(({ id }) => id)].join();
    byHead.set(head, [...(byHead.get(head) ?? []), strand]);
  }
  for (const alike of byHead.values()) {
    const [{ statement }] = alike;
    const inner = alike.map(({ statement, reducer }) => ({ statement: bodyOf(statement), reducer }));
    if (statement.form.op === 'for') {
      writeLoop(statement.form.variable, statement.args, inner, scope, writer);
    } else {
      const [condition, body] = [writer.value(statement.args[0], scope), new Scope(scope)];
      writeStatements(inner, body, writer);
      scope.add(when(condition.code, body.code));
    }
  }
}

/** False if there is more to the strand than a row and some cheap conditions. */
function writeWithoutBranch({ statement, reducer }: Strand, scope: Scope, writer: Evaluator): boolean {
  const { conditions, rest } = conditionsAt(statement);
  if (rest.form.op !== 'yield') return false;
  if (conditions.length > 0 && !writer.areCheapAndSafe([...conditions.slice(1), ...rest.args], scope)) return false;
  const tests = conditions.map((condition) => writer.value(condition, scope).code);
  const keep =
    tests.length > 0
      ? writer.context.keepWord(
          scope,
          tests.reduce((a, b) => i32.and(a, b)),
        ).code
      : undefined;
  const row = rest.args.map((value) => writer.value(value, scope));
  scope.add(reducer.step(row, keep));
  return true;
}

function writeLoop(
  variable: number,
  range: readonly Term[],
  strands: readonly Strand[],
  scope: Scope,
  writer: Evaluator,
): void {
  const { context } = writer;
  const [from, to] = range
    .slice(0, 2)
    .map((bound) => context.keepWord(scope, as('i32', writer.value(bound, scope))).code);
  const [index, again] = [context.module.local('i32'), {}];
  const body = new Scope(scope, { variable, index, to: range[1], carried: strands[0].reducer.carried });
  writeStatements(strands, body, writer);
  const turns = i32.sub(to, from);
  const innermost = strands.filter(({ statement }) => conditionsAt(statement).rest.form.op === 'yield');
  const isWithinRange = i32.lt(index.code, to);
  scope.add(
    index.set(from),
    when(isWithinRange, [
      countSteps(turns, scope, context),
      innermost.map(({ reducer }) => reducer.expect?.(turns) ?? []),
      loop(again, body.code, index.set(i32.add(index.code, i32.const(1))), jumpIf(isWithinRange, again)),
    ]),
  );
}

/** The optimiser drops the limit of a loop that has no other inside. */
function countSteps(turns: Code, scope: Scope, context: KernelContext): Code {
  const { steps, mostSteps } = context;
  if (!scope.isInLoop) return [mostSteps.set(i64.add(steps.code, i64.const(MOST_STEPS))), context.spend(turns)];
  return [context.spend(turns), when(i64.gt(steps.code, mostSteps.code), returns(i32.const(OUTCOME.tooManySteps)))];
}

/** `first`, `links[first]` and so on, up to an index that is outside the links or repeated. */
function writeChain(term: Term, scope: Scope, writer: Evaluator): ListOperand {
  const { context } = writer;
  const [linksTerm, first] = term.args[0].args;
  const links = writer.list(linksTerm, scope);
  const index = context.keepWord(scope, as('i32', writer.value(first, scope)));
  const [chain, earlier] = [new ListBuilder(term, scope, context), context.module.local('i32')];
  const [end, nextLink, nextEarlier] = [{}, {}, {}];
  const at = ({ address }: ListOperand, position: Code): Code => i32.load(addressIn(address, 'int32', position));
  const leaveIfRepeated = [
    earlier.set(chain.length),
    loop(
      nextEarlier,
      when(earlier.code, [
        earlier.set(i32.sub(earlier.code, i32.const(1))),
        jumpIf(i32.eq(at(chain, earlier.code), index.code), end),
        jump(nextEarlier),
      ]),
    ),
  ];
  const link = [
    leaveIfRepeated,
    chain.expect(i32.const(1), 1),
    chain.append([index]),
    index.set(at(links, index.code)),
  ];
  scope.add(block(end, loop(nextLink, when(i32.ltUnsigned(index.code, links.length), [link, jump(nextLink)]))));
  return chain;
}

function writePartners(term: Term, scope: Scope, writer: Evaluator): ListOperand {
  const { context } = writer;
  const [pairsTerm, ...sizes] = term.args[0].args;
  const pairs = writer.list(pairsTerm, scope);
  const [ours, theirs] = sizes.map((size) => as('i32', writer.value(size, scope)));
  const [partners, count] = [new ListBuilder(term, scope, context), i32.add(ours, theirs)];
  const operands = [pairs.address, pairs.length, partners.address, ours, theirs];
  const pairOff = context.module.call('library', 'pairOff', { takes: ['i32', 'i32', 'i32', 'i32', 'i32'] }, operands);
  scope.add(partners.expect(count, 1), pairOff, partners.lengthen(count));
  return partners;
}
