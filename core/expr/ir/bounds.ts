// What is known of the range of an index.
import { isNest } from './loops.js';
import { constantOf, type Term } from './term.js';

/** For each loop variable in scope, the term that it stays below. Unset if the variable may be negative. */
export type LoopBounds = ReadonlyMap<number, Term | undefined>;

function isNeverNegative(index: Term, loops: LoopBounds): boolean {
  const { form, args } = index;
  if (form.op === 'variable') return loops.get(form.variable) !== undefined;
  if (form.op === 'operator') return form.operator === 'addInt32' && args.every((arg) => isNeverNegative(arg, loops));
  return Number(constantOf(index)) >= 0;
}

/** The bounds in the body of a `for` statement. */
export function inside({ form, args: [from, to] }: Term, loops: LoopBounds): LoopBounds {
  return form.op === 'for' ? new Map(loops).set(form.variable, isNeverNegative(from, loops) ? to : undefined) : loops;
}

/** The term that an index is below, while it is not below 0. A look-up among positions must be within its own list. */
export function boundOf(index: Term, loops: LoopBounds): Term | undefined {
  const { form, args } = index;
  if (form.op === 'variable') return loops.get(form.variable);
  return form.op === 'at' && index.kind === 'int32' ? boundOfElements(args[0], loops) : undefined;
}

/** The term that the positions in a list are below. */
export function boundOfElements({ form, args }: Term, outer: LoopBounds = new Map()): Term | undefined {
  if (form.op !== 'reduce' || form.reducer === 'offsets' || !isNest(args[0])) return undefined;
  let [statement, loops] = [args[0], outer];
  for (; statement.form.op !== 'yield'; statement = statement.args.at(-1)!) loops = inside(statement, loops);
  const row = statement.args.slice(form.reducer === 'sort' || form.reducer === 'least' ? 1 : 0);
  const [first, ...others] = row.map((position) => boundOf(position, loops));
  return others.every((bound) => bound === first) ? first : undefined;
}
