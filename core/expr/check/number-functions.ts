import { hypot, isNotANumber, math, toNumber } from '../ir/arithmetic.js';
import { apply, choose, constant, fail, not, TRUE, ZERO } from '../ir/build.js';
import type { Constant, Term } from '../ir/term.js';
import { exactMath } from '../ir/wide.js';
import { broadcast } from '../values/arrays.js';
import { bitwise } from '../values/bits.js';
import { expectNumber, expectText } from '../values/expect.js';
import { expectArray } from '../values/tuples.js';
import { binary, onNumbers } from '../values/operators.js';
import { extreme } from '../values/reductions.js';
import { literal, memoized, scalar } from '../values/value.js';
import { takes, type Builtin } from './builtin.js';

// prettier-ignore
const OF_ONE_NUMBER = [
  'abs', 'acos', 'acosh', 'asin', 'asinh', 'atan', 'atanh', 'cbrt', 'ceil', 'clz32', 'cos', 'cosh', 'exp', 'expm1',
  'floor', 'fround', 'log', 'log10', 'log1p', 'log2', 'round', 'sign', 'sin', 'sinh', 'sqrt', 'tan', 'tanh', 'trunc',
] as const;

export const CONSTANTS = Object.fromEntries(
  (['E', 'LN10', 'LN2', 'LOG10E', 'LOG2E', 'PI', 'SQRT1_2', 'SQRT2'] as const).map((name) => [
    name,
    literal(Math[name]),
  ]),
);
Object.assign(CONSTANTS, { NaN: literal(NaN), Infinity: literal(Infinity) });

function numeric(count: Parameters<typeof takes>[0], compute: (...terms: Term[]) => Term): Builtin {
  return takes(count, (args, site, name) => onNumbers(args, `Each argument of ${name}`, site, compute));
}

function extremeOf(which: 'min' | 'max'): Builtin {
  return takes([1, Infinity], (args, site) =>
    args.length === 1
      ? extreme(which, expectArray(args[0], `The only argument of ${which}`, site), site)
      : onNumbers(args, `Each argument of ${which}`, site, (...terms) =>
          terms.reduce((a, b) => exactMath(which, a, b)),
        ),
  );
}

/** A random number that is a hash of a salt and of numbers which identify the event and the object. */
function randomFrom(distribution: 'hashToUniform' | 'hashToGaussian'): Builtin {
  const absorb = (state: Term, term: Term): Term =>
    term.kind === 'big' ? apply('hashBig', 'float', state, term) : math('hashNumber', state, term);
  return takes([2, Infinity], ([salt, ...keys], site, name) => {
    const letters = [...expectText(salt, `The first argument of ${name}`, site)];
    const seed = letters.map((letter) => constant(letter.codePointAt(0)!)).reduce(absorb, ZERO);
    return onNumbers(keys, `Each key of ${name}`, site, (...terms) => math(distribution, terms.reduce(absorb, seed)));
  });
}

const isFinite = (term: Term): Term => apply('isFinite', 'bool', toNumber(term));

const USUAL_ADVICE = 'Cut such events away, or give a default with ??';
const saying = memoized((message: string) => (): string => message);
const explainNotFinite = memoized(
  (what: string) =>
    (value: Constant): string =>
      `${what} is ${value}`,
);

export const NUMBER_FUNCTIONS: Record<string, Builtin> = {
  ...Object.fromEntries(OF_ONE_NUMBER.map((name) => [name, numeric(1, (x) => exactMath(name, x))])),
  atan2: numeric(2, (y, x) => math('atan2', y, x)),
  imul: numeric(2, (a, b) => math('imul', a, b)),
  hypot: numeric([1, Infinity], hypot),
  pow: takes(2, ([base, exponent], site) => binary('**', base, exponent, site)),
  min: extremeOf('min'),
  max: extremeOf('max'),
  xor: takes(2, (args, site) => onNumbers(args, 'Each argument of xor', site, (a, b) => bitwise('^', a, b, site))),
  isNaN: numeric(1, isNotANumber),
  isFinite: numeric(1, isFinite),
  isMissing: takes(1, ([value]) => scalar(not(value.present))),
  random: randomFrom('hashToUniform'),
  gaussian: randomFrom('hashToGaussian'),

  required: takes([2, 3], ([value, description, remedy], site) => {
    const what = expectText(description, 'The second argument of required', site);
    const advice = remedy ? expectText(remedy, 'The third argument of required', site) : USUAL_ADVICE;
    return broadcast([value], site, ([each]) => {
      const { term, present } = expectNumber(each, what, site);
      const number = toNumber(term);
      const finite = number.kind === 'float' ? isFinite(number) : TRUE;
      const checked = choose(finite, number, fail(site, number.kind, explainNotFinite(what), number));
      return scalar(choose(present, checked, fail(site, number.kind, saying(`${what} is missing. ${advice}`))));
    });
  }),
};
