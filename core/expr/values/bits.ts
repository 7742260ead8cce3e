import { add, compare, divide, math, multiply, subtract, toBig, toNumber } from '../ir/arithmetic.js';
import { and, apply, choose, constant, fail, or, ZERO } from '../ir/build.js';
import { BIG_BITS } from '../ir/operators.js';
import { constantOf, type Constant, type Term } from '../ir/term.js';
import type { Site } from '../site.js';

// JavaScript would cut every operand to 32 signed bits. Here none is lost, and only what fits takes that quick way.

export type BitOperator = '&' | '|' | '^' | '<<' | '>>' | '>>>';

const WORD = constant(2 ** 32);
/** 32 bits moved this far still fit in a double. */
const MOST_EXACT_SHIFT = 21;

const explainInexact = (value: Constant): string =>
  `A bit operation needs a whole number that is exact in double precision, not ${value}`;

const explainOverflow = (value: Constant, count: Constant): string =>
  `${value} << ${count} does not fit in an integer of ${BIG_BITS} bits`;

/** A branch's type says nothing of this, since a later file may store it wider. */
function fitsInt32({ kind }: Term): boolean {
  return kind === 'bool' || kind === 'int32';
}

function exactInteger(term: Term, symbol: string, site: Site): Term {
  if (term.kind !== 'int' && term.kind !== 'float') return term;
  const known = constantOf(term) as number | undefined;
  if (known !== undefined && Number.isInteger(known)) {
    return Number.isSafeInteger(known) ? constant(known) : toBig(constant(known));
  }
  if (known !== undefined || (term.kind === 'float' && term.stored)) {
    throw site.error(
      `"${symbol}" works on whole numbers`,
      'For conditions write && or ||; trunc(x) is a whole number.',
    );
  }
  if (term.stored) return term;
  const isExact = apply('isSafeInteger', 'bool', term);
  return choose(isExact, apply('toDouble', 'int', term), fail(site, 'int', explainInexact, term));
}

function inInt32(symbol: '&' | '|' | '^' | '>>', a: Term, b: Term): Term {
  return apply(symbol, 'int32', toNumber(a), toNumber(b));
}

function unsigned(term: Term): Term {
  return apply('toUint32', 'int', toNumber(term));
}

function shiftedDown(term: Term, divisor: Term): Term {
  return apply('floor', 'int', divide(term, divisor));
}

function shiftBig(symbol: BitOperator, a: Term, count: Term, site: Site): Term {
  const right = (bits: Term): Term => apply('shiftBigRight', 'big', bits, count);
  if (symbol !== '<<') return right(symbol === '>>' ? a : apply('big&', 'big', a, constant(2n ** 64n - 1n)));
  const shifted = apply('shiftBigLeft', 'big', a, count);
  return choose(compare(right(shifted), '==', a), shifted, fail(site, 'big', explainOverflow, a, count));
}

function shift(symbol: BitOperator, a: Term, b: Term, site: Site): Term {
  const upTo = (most: number): Term => math('min', math('max', b, ZERO), constant(most));
  const count = upTo(64);
  const known = constantOf(count) as number | undefined;
  if (
    symbol === '<<' &&
    (fitsInt32(a) || (a.kind === 'int' && a.stored)) &&
    known !== undefined &&
    known <= MOST_EXACT_SHIFT
  ) {
    return multiply(a, constant(2 ** known));
  }
  if (symbol === '<<' || a.kind === 'big') {
    const shifted = shiftBig(symbol, toBig(a), count, site);
    const folded = Number(constantOf(shifted));
    return Number.isSafeInteger(folded) ? constant(folded) : shifted;
  }
  if (symbol === '>>' && fitsInt32(a)) return inInt32(symbol, a, upTo(31));
  const bits = symbol === '>>' ? a : choose(compare(a, '<', ZERO), unsigned(a), toNumber(a));
  return shiftedDown(bits, math('pow', constant(2), count));
}

/** `&`, `|`, `^` and the shifts. */
export function bitwise(symbol: BitOperator, left: Term, right: Term, site: Site): Term {
  const [a, b] = [left, right].map((term) => exactInteger(term, symbol, site));
  if (symbol !== '&' && symbol !== '|' && symbol !== '^') return shift(symbol, a, b, site);
  if (a.kind === 'bool' && b.kind === 'bool') {
    return symbol === '&' ? and(a, b) : symbol === '|' ? or(a, b) : compare(a, '!=', b);
  }
  if (a.kind === 'big' || b.kind === 'big') return apply(`big${symbol}`, 'big', toBig(a), toBig(b));
  const isSmallMask = (term: Term): boolean => term.kind === 'int32' && Number(constantOf(term)) >= 0;
  const low = inInt32(symbol, a, b);
  if ([a, b].every(fitsInt32) || (symbol === '&' && [a, b].some(isSmallMask))) return low;
  return add(multiply(inInt32(symbol, shiftedDown(a, WORD), shiftedDown(b, WORD)), WORD), unsigned(low));
}

/** `~`, which keeps an unsigned branch unsigned. */
export function complement(term: Term, site: Site): Term {
  if (term.stored === 'uint32') return subtract(constant(2 ** 32 - 1), term);
  return bitwise('^', term, constant(-1), site);
}
