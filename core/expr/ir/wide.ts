// Arithmetic on 64-bit integers, which stays exact where a double would round.
import { add, compare, isWhole, math, multiply, negate, subtract, toBig, toNumber } from './arithmetic.js';
import { apply, choose, constant, ZERO } from './build.js';
import { BIG_BITS, type OperatorName } from './operators.js';
import { constantOf, type Term } from './term.js';

const EXACT_BITS = 53;
const IN_DOUBLES = { add, subtract, multiply };
const IN_BIGS = { add: 'bigAdd', subtract: 'bigSubtract', multiply: 'bigMultiply' } as const;

type Operation = keyof typeof IN_DOUBLES;

const operatorOf = ({ form }: Term): OperatorName | undefined => (form.op === 'operator' ? form.operator : undefined);

function operationOf(term: Term): Operation | undefined {
  const operator = operatorOf(term);
  return (Object.keys(IN_BIGS) as Operation[]).find((each) => each === operator || IN_BIGS[each] === operator);
}

/** The terms whose value this one passes on, or chooses among. */
function passedOn({ form, args }: Term): readonly Term[] {
  if (form.op === 'if') return args.slice(1);
  if (form.op === 'varied') return args;
  if (form.op === 'yield' || form.op === 'when' || form.op === 'for') return args.slice(-1);
  return ['cache', 'doubted', 'at', 'reduce'].includes(form.op) ? args.slice(0, 1) : [];
}

const sizes = new WeakMap<Term, number>();

function bitsAfter(operation: Operation, [a, b]: readonly Term[]): number {
  return operation === 'multiply' ? bitsOf(a) + bitsOf(b) : Math.max(bitsOf(a), bitsOf(b)) + 1;
}

/** How many bits the size of a whole number can take. */
function bitsOf(term: Term): number {
  const [known, operation] = [constantOf(term), operationOf(term)];
  if (known !== undefined) return Math.ceil(Math.log2(Math.abs(Number(known)) + 1));
  if (term.kind !== 'big' && (term.kind !== 'int' || term.stored)) return 32;
  if (term.form.op === 'fail') return 0;
  if (!sizes.has(term)) {
    const isConversion = operatorOf(term) === 'toBig';
    const parts = isConversion ? term.args : passedOn(term);
    const own = operatorOf(term) === 'shiftBigLeft' ? 64 + bitsOf(term.args[0]) : 64;
    sizes.set(term, operation ? bitsAfter(operation, term.args) : parts.length ? Math.max(...parts.map(bitsOf)) : own);
  }
  return sizes.get(term)!;
}

/** A product of small integers that meets a large one, as in `run * 10000000000000 + event`, must not round either. */
function widened(term: Term): Term {
  const operation = term.kind === 'int' && bitsOf(term) > EXACT_BITS ? operationOf(term) : undefined;
  return operation ? apply(IN_BIGS[operation], 'big', ...term.args.map(widened)) : toBig(term);
}

const areWide = (...terms: Term[]): boolean => terms.every(isWhole) && terms.some(({ kind }) => kind === 'big');

/** In doubles, unless a 64-bit integer meets a whole number and the result is sure to fit. */
export function exactly(operation: Operation, a: Term, b: Term): Term {
  const isWide = areWide(a, b) && bitsAfter(operation, [a, b]) < BIG_BITS;
  return isWide ? apply(IN_BIGS[operation], 'big', widened(a), widened(b)) : IN_DOUBLES[operation](a, b);
}

/** The same number, as the result of arithmetic. */
export const computed = (term: Term): Term => exactly('add', term, ZERO);

export const exactNegative = (term: Term): Term =>
  term.kind === 'big' ? exactly('subtract', ZERO, term) : negate(term);

/** A function of the language, which is exact for those that keep a whole number whole. */
export function exactMath(name: OperatorName, ...args: Term[]): Term {
  const [a, b] = args;
  if (!areWide(...args)) return math(name, ...args);
  if (['floor', 'ceil', 'round', 'trunc'].includes(name)) return computed(a);
  if (name === 'abs') return choose(compare(a, '<', ZERO), exactNegative(a), computed(a));
  if (name !== 'min' && name !== 'max') return math(name, ...args);
  return computed(choose(compare(a, name === 'min' ? '<' : '>', b), toBig(a), toBig(b)));
}

/** The nearest double and what is left. In that order they sort as the integer does. */
export function keysOf(big: Term): [Term, Term] {
  const rounded = toNumber(big);
  return [rounded, toNumber(apply('bigSubtract', 'big', big, apply('toBig', 'big', rounded)))];
}

/** Halves that can be added up exactly in doubles, and how to join their sums. */
export const HALVES = {
  of: (big: Term): Term[] =>
    [apply('shiftBigRight', 'big', big, constant(32)), apply('big&', 'big', big, constant(2n ** 32n - 1n))].map(
      toNumber,
    ),
  join: (high: Term, low: Term): Term =>
    apply('bigAdd', 'big', apply('bigMultiply', 'big', toBig(high), constant(2n ** 32n)), toBig(low)),
};

const storedAsWide = new WeakMap<Term, boolean>();

/** Whether it is a 64-bit integer to the user's code, as a branch and its bits are. The result of arithmetic is a number there. */
export function isStoredWide(term: Term): boolean {
  if (term.kind !== 'big' || term.form.op === 'fail' || operationOf(term)) return false;
  if (term.form.op === 'constant') return !Number.isSafeInteger(Number(term.form.value));
  if (!storedAsWide.has(term)) {
    const operator = operatorOf(term);
    const parts = operator === 'bigRemainder' ? term.args.slice(1) : operator ? term.args : passedOn(term);
    storedAsWide.set(term, operator === 'shiftBigLeft' || parts.length === 0 || parts.some(isStoredWide));
  }
  return storedAsWide.get(term)!;
}

export function forUserCode(term: Term): Term {
  return term.kind === 'big' && term.form.op !== 'constant' && !isStoredWide(term) ? toNumber(term) : term;
}

/** For `floor(event / 10) % 10` and its like: the same dividend, but from the remainder of the integer, which is exact. */
export function reducedQuotient(term: Term, modulus: Term): Term {
  const [operator, [first, divisor]] = [operatorOf(term), term.args];
  if (term.form.op === 'cache' || operator === 'floor' || operator === 'trunc') {
    const reduced = reducedQuotient(first, modulus);
    return reduced === first ? term : operator ? math(operator, reduced) : reduced;
  }
  if (operator !== 'divide' || operatorOf(first) !== 'fromBig') return term;
  const factors = [divisor, modulus].map((each) => Number(constantOf(each)));
  if (!factors.every((factor) => Number.isSafeInteger(factor) && factor > 0)) return term;
  const period = constant(BigInt(factors[0]) * BigInt(factors[1]));
  return apply('divide', 'float', toNumber(apply('bigRemainder', 'big', first.args[0], period)), divisor);
}
