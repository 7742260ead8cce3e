import { parseTLatex, verbatim, type RichText } from '../text/tlatex.js';

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly log?: boolean;
}

export interface Ticks {
  readonly major: readonly { readonly value: number; readonly label?: RichText }[];
  readonly minor: readonly number[];
}

/** Where a value lies in a range: 0 at its start and 1 at its end. */
export function fractionOf(value: number, { min, max, log }: Range): number {
  if (!log) return (value - min) / (max - min);
  return value > 0 ? Math.log(value / min) / Math.log(max / min) : -Infinity;
}

/** The coordinate of a value, held within `from` and `to`, so that nothing is drawn outside its frame. */
export function projection(range: Range, from: number, to: number): (value: number) => number {
  return (value) => from + (to - from) * Math.min(1, Math.max(0, fractionOf(value, range)));
}

function multiples(step: number, { min, max }: Range): number[] {
  const [first, last] = [Math.ceil(min / step - 1e-9), Math.floor(max / step + 1e-9)];
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => (first + i) * step || 0);
}

const withMinus = (text: string): string => text.replace('-', '−');

function linearTicks(range: Range, most: number, integers: boolean): Ticks {
  const least = Math.max((range.max - range.min) / most, integers ? 1 : 0);
  const decade = 10 ** Math.floor(Math.log10(least));
  const digit = [1, 2, 5].find((candidate) => candidate * decade >= least * (1 - 1e-9)) ?? 10;
  const step = digit * decade;
  const largest = Math.max(Math.abs(range.min), Math.abs(range.max));
  const power = step >= 1e5 || largest < 1e-3 ? Math.floor(Math.log10(largest)) : 0;
  const decimals = Math.min(20, Math.max(0, power - Math.floor(Math.log10(step) + 1e-9)));
  const label = (value: number): RichText => {
    if (power !== 0 && value === 0) return verbatim('0');
    return parseTLatex(withMinus((value / 10 ** power).toFixed(decimals)) + (power ? `×10^{${power}}` : ''));
  };
  return {
    major: multiples(step, range).map((value) => ({ value, label: label(value) })),
    minor: integers && step < 5 ? [] : multiples(step / (digit === 2 ? 4 : 5), range),
  };
}

function logTicks(range: Range, most: number): Ticks {
  const powers = { min: Math.log10(range.min), max: Math.log10(range.max) };
  const span = powers.max - powers.min;
  if (span < 0.7) return linearTicks(range, most, false);
  const within = (digits: number[]): number[] =>
    multiples(1, { ...powers, min: powers.min - 1 })
      .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
      .filter((value) => value >= range.min && value <= range.max);
  const minor = span > 12 ? [] : within([2, 3, 4, 5, 6, 7, 8, 9]);
  if (span < 2) return { major: within([1, 2, 5]).map((value) => ({ value, label: verbatim(`${value}`) })), minor };
  const every = Math.ceil(span / (most + 1));
  const major = multiples(1, powers).map((power) => ({
    value: 10 ** power,
    label: power % every ? undefined : parseTLatex(power === 0 || power === 1 ? `${10 ** power}` : `10^{${power}}`),
  }));
  return { major, minor };
}

/** Round values, with about `most` labelled steps at the most. */
export function ticksOf(range: Range, most: number, integers = false): Ticks {
  return range.log ? logTicks(range, most) : linearTicks(range, most, integers);
}
