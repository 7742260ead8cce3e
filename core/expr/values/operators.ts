import { add, compare, divide, isWhole, math, multiply, negate, square, subtract } from '../ir/arithmetic.js';
import { fitsInBig, toBig, toBool, toNumber, type Comparison } from '../ir/arithmetic.js';
import { and, apply, choose, constant, fail, not, or, TRUE, ZERO } from '../ir/build.js';
import { constantOf, type Term } from '../ir/term.js';
import { exactly, exactNegative, isStoredWide, reducedQuotient } from '../ir/wide.js';
import type { Site } from '../site.js';
import { broadcast } from './arrays.js';
import { bitwise, complement, type BitOperator } from './bits.js';
import { expectCondition, expectNumber, holds } from './expect.js';
import { combineVectors, mapVector } from './four-vectors.js';
import { chooseValue } from './merge.js';
import { comparingPositions } from './positions.js';
import { elementwise } from './tuples.js';
import { anyElement, describe, onlyIf, scalar, type Scalar, type Value } from './value.js';

/** Applies a computation on numbers element by element. A missing operand gives a missing result. */
export function onNumbers(
  args: readonly Value[],
  what: string,
  site: Site,
  compute: (...terms: Term[]) => Term,
): Value {
  return elementwise(args, site, (values) => {
    const numbers = values.map((value) => expectNumber(value, what, site));
    return scalar(compute(...numbers.map(({ term }) => term)), and(...numbers.map(({ present }) => present)));
  });
}

const explainZeroDivisor = (): string => 'A 64-bit integer is taken modulo 0';

function remainder(a: Term, b: Term, site: Site): Term {
  const whole = isWhole(a) && isWhole(b);
  const inDoubles = (): Term =>
    apply('remainder', whole ? 'int' : 'float', toNumber(reducedQuotient(a, b)), toNumber(b));
  if (a.kind !== 'big' && b.kind !== 'big') return inDoubles();
  const exact = (): Term => {
    const result = apply('bigRemainder', 'big', toBig(a), toBig(b));
    return b.kind === 'big' ? result : toNumber(result);
  };
  if (!whole) {
    const float = a.kind === 'float' ? a : b;
    const isExact = and(compare(float, '==', math('floor', float)), fitsInBig(float), compare(b, '!=', ZERO));
    return constantOf(isExact) === false ? inDoubles() : choose(isExact, toNumber(exact()), inDoubles());
  }
  if (![a, b].some(isStoredWide) && b.kind !== 'big')
    return choose(compare(b, '!=', ZERO), exact(), constant(NaN, 'int'));
  if (constantOf(compare(b, '==', ZERO)) === true) throw site.error(explainZeroDivisor());
  const result = exact();
  return choose(compare(b, '!=', ZERO), result, fail(site, result.kind, explainZeroDivisor));
}

function power(base: Term, exponent: Term): Term {
  return constantOf(exponent) === 2 ? square(base) : math('pow', base, exponent);
}

const ARITHMETIC: Record<string, (a: Term, b: Term, site: Site) => Term> = {
  '+': (a, b) => exactly('add', a, b),
  '-': (a, b) => exactly('subtract', a, b),
  // A product of masks is a mask, not an array of indices.
  '*': (a, b) => (a.kind === 'bool' && b.kind === 'bool' ? and(a, b) : exactly('multiply', a, b)),
  '/': divide,
  '%': remainder,
  '**': power,
};

const COMPARISONS: Record<string, Comparison> = {
  '<': '<',
  '<=': '<=',
  '>': '>',
  '>=': '>=',
  '==': '==',
  '===': '==',
  '!=': '!=',
  '!==': '!=',
};

export function isComparison(symbol: string): boolean {
  return Object.hasOwn(COMPARISONS, symbol);
}

function onVectors(symbol: string, a: Value, b: Value, site: Site): Value {
  if (a.shape === 'four-vector' && b.shape === 'four-vector' && (symbol === '+' || symbol === '-')) {
    return combineVectors(a, b, symbol === '+' ? add : subtract);
  }
  const [vector, factor] = symbol === '*' && b.shape === 'four-vector' ? [b, a] : [a, b];
  if (vector.shape === 'four-vector' && factor.shape === 'scalar' && (symbol === '*' || symbol === '/')) {
    const { term, present } = expectNumber(factor, 'A factor', site);
    return onlyIf(
      present,
      mapVector(vector, (part) => (symbol === '*' ? multiply : divide)(part, term)),
    );
  }
  throw site.error(
    `"${symbol}" does not apply to ${describe(a)} and ${describe(b)}`,
    'Four-vectors add, subtract, and scale by a number. An object has its four-vector as .p4.',
  );
}

const isConstant = (value: Value): boolean => value.shape === 'scalar' && constantOf(value.term) !== undefined;

/** A field such as the year is a number in one sample and a text in the next, so constants compare as they are spelt. */
function spelt(value: Value): Value {
  const { term, present } = value as Scalar;
  return scalar(constant(String(constantOf(term))), present);
}

export function binary(symbol: string, left: Value, right: Value, site: Site): Value {
  return elementwise([left, right], site, ([a, b]) => {
    if (a.shape === 'four-vector' || b.shape === 'four-vector') return onVectors(symbol, a, b, site);
    const comparison = isComparison(symbol) ? COMPARISONS[symbol] : undefined;
    const isText = (value: Value): value is Scalar => value.shape === 'scalar' && value.term.kind === 'string';
    if (comparison === '==' || comparison === '!=') {
      const [x, y] = isConstant(a) && isConstant(b) && isText(a) !== isText(b) ? [a, b].map(spelt) : [a, b];
      if (isText(x) && isText(y)) return scalar(compare(x.term, comparison, y.term), and(x.present, y.present));
    }
    return onNumbers([a, b], `Each side of "${symbol}"`, site, (x, y) => {
      if (comparison) return comparingPositions(compare(x, comparison, y), a, b, site);
      return Object.hasOwn(ARITHMETIC, symbol)
        ? ARITHMETIC[symbol](x, y, site)
        : bitwise(symbol as BitOperator, x, y, site);
    });
  });
}

export function unary(symbol: '-' | '+' | '!' | '~', operand: Value, site: Site): Value {
  return elementwise([operand], site, ([value]) => {
    if (value.shape === 'four-vector' && symbol === '-') return mapVector(value, negate);
    return onNumbers([value], `What follows "${symbol}"`, site, (term) => {
      if (symbol === '!' || (symbol === '~' && term.kind === 'bool')) return not(toBool(term));
      if (symbol === '~') return complement(term, site);
      const known = constantOf(term);
      if (symbol === '-' && typeof known === 'bigint') return constant(-known);
      return symbol === '-' ? exactNegative(term) : toNumber(term);
    });
  });
}

/** Three-valued: `false && missing` is false, and `true || missing` is true. */
export function logical(symbol: '&&' | '||', left: Value, right: Value, site: Site): Value {
  return elementwise([left, right], site, (values) => {
    const [a, b] = values.map((value) => {
      expectCondition(value, `Each side of "${symbol}"`, site);
      const condition = value as Scalar;
      if (condition.term.kind !== 'float') return condition;
      // JavaScript would give the number, C++ true or false; neither can be assumed.
      const hint = 'Compare it (x != 0), give a default with ??, or choose with a ? b : c.';
      throw site.error(`Each side of "${symbol}" must be true or false, but one is a floating-point number`, hint);
    });
    const fails = ({ term, present }: Scalar): Term => and(present, not(toBool(term)));
    const term = symbol === '&&' ? and(holds(a), holds(b)) : or(holds(a), holds(b));
    if (a.present === TRUE && b.present === TRUE) return scalar(term);
    const isFalse = symbol === '&&' ? or(fails(a), fails(b)) : and(fails(a), fails(b));
    return { ...scalar(term, or(term, isFalse)), holds: term };
  });
}

/** `test ? then : otherwise`, element by element if the test is an array. */
export function conditional(test: Value, then: Value, otherwise: Value, site: Site): Value {
  if (test.shape === 'array' || (then.shape === 'array') !== (otherwise.shape === 'array')) {
    return broadcast([test, then, otherwise], site, ([a, b, c]) => conditional(a, b, c, site));
  }
  const { term, present } = expectNumber(test, 'A condition', site);
  return onlyIf(present, chooseValue(toBool(term), then, otherwise, site));
}

/** `value ?? fallback`. A single fallback for an array replaces its missing elements. */
export function orElse(value: Value, fallback: Value, site: Site): Value {
  const isElementwise = (array: Value): boolean =>
    array.shape === 'array' &&
    (fallback.shape !== 'array' || (array.present === TRUE && anyElement(array).present !== TRUE));
  if (isElementwise(value)) return broadcast([value, fallback], site, ([a, b]) => orElse(a, b, site));
  return chooseValue(value.present, { ...value, present: TRUE }, fallback, site);
}
