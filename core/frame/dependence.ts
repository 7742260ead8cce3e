// What can be told of a value before any event: the branches that it reads, and how it follows them.
import type { OperatorName } from '../expr/ir/operators.js';
import { constantOf, type Term } from '../expr/ir/term.js';
import { memoized } from '../expr/values/value.js';
import { sha256 } from '../sha256.js';
import { Branch } from './input-columns.js';

/** A branch is imagined to be multiplied by this, which tells a value from its sign, its size and its square. */
const PROBE = -2;

const RESPONSES = new Map<OperatorName, (a: number, b: number) => number>([
  ['multiply', (a, b) => a * b],
  ['divide', (a, b) => a / b],
  ['add', (a, b) => (a === b ? a : NaN)],
  ['subtract', (a, b) => (a === b ? a : NaN)],
  ['negate', (a) => a],
  ['fromBig', (a) => a],
  ['abs', Math.abs],
  ['sign', Math.sign],
]);

const branchAt = ({ form }: Term): Branch | undefined =>
  form.op === 'source' && form.source instanceof Branch ? form.source : undefined;

export function branchesUnder(term: Term): string[] {
  const reached = new Set([term]);
  for (const { args } of reached) for (const arg of args) reached.add(arg);
  return [...reached].flatMap((each) => branchAt(each)?.label ?? []);
}

/** A digest that is the same where two samples compute a value alike, from branches of the same names. */
export function outlineOf(term: Term): string {
  const outline = memoized((each: Term): string => {
    const { form, args } = each;
    const detail = form.op === 'operator' ? form.operator : (branchAt(each)?.label ?? constantOf(each));
    return sha256([form.op, detail, ...args.map(outline)].join(' ')).slice(0, 16);
  });
  return outline(term);
}

/** The factor by which the term changes when the branch is multiplied by `PROBE`; NaN if there is no telling. */
function responseTo(branch: string): (term: Term) => number {
  const responseOf = memoized((term: Term): number => {
    const { form, args } = term;
    if (branchAt(term)?.label === branch) return PROBE;
    const [a, b, c] = args.map(responseOf);
    if (args.every((arg) => responseOf(arg) === 1)) return 1;
    if (form.op === 'operator') return RESPONSES.get(form.operator)?.(a, b) ?? NaN;
    if (form.op === 'output' || form.op === 'cache') return a;
    if (form.op === 'at') return b === 1 ? a : NaN;
    if (form.op !== 'if') return NaN;
    const [, then, otherwise] = args;
    if (otherwise.form.op === 'fail') return b;
    if (a === 1) return b === c ? b : NaN;
    return Number(constantOf(then)) === -Number(constantOf(otherwise)) ? -1 : NaN;
  });
  return responseOf;
}

/** False only if it is sure that `product` is not `factor` times something else. */
export function mayBeFactorOf(factor: Term, product: Term): boolean {
  return branchesUnder(factor).every((branch) => {
    if (!branchesUnder(product).includes(branch)) return false;
    const [ours, theirs] = [factor, product].map(responseTo(branch));
    return ours === theirs || Number.isNaN(ours + theirs);
  });
}

/** The values that a term chooses among, if they are all constant numbers. */
export function constantsOf(term: Term): number[] | undefined {
  const found = new Set<number>();
  const choices = new Set([term]);
  for (const each of choices) {
    const { form, args } = each;
    if (form.op === 'cache' || form.op === 'if')
      args.slice(form.op === 'if' ? 1 : 0).forEach((arg) => choices.add(arg));
    else if (form.op === 'constant' && typeof form.value !== 'string') found.add(Number(form.value));
    else if (form.op !== 'fail') return undefined;
  }
  return [...found];
}
