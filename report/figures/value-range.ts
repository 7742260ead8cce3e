import { fractionOf, type Range } from './scale.js';

export interface Limits {
  readonly min?: number;
  readonly max?: number;
  readonly log?: boolean;
  /** The range need not hold 0. */
  readonly fromLowest?: boolean;
}

/** A value that must stay below a fraction of the frame's height. */
export interface Ceiling {
  readonly value: number;
  readonly fraction: number;
}

const MOST_DECADES = 9;

function bottomOf(values: readonly number[], { log, fromLowest }: Limits): number {
  if (!log && fromLowest && values.length > 0) {
    const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
    return least - 0.15 * (most - least || Math.abs(least) || 1);
  }
  if (!log) return 1.1 * values.reduce((least, value) => Math.min(least, value), 0);
  const positive = values.filter((value) => value > 0);
  if (positive.length === 0) return 0.1;
  const [least, most] = [Math.min, Math.max].map((pick) => positive.reduce((a, b) => pick(a, b)));
  return Math.max(least / 2.5, most / 10 ** MOST_DECADES);
}

/** The smallest range that starts below all of `lowest` and keeps under every ceiling, unless the limits fix it. */
export function valueRange(lowest: readonly number[], ceilings: readonly Ceiling[], limits: Limits): Range {
  const log = limits.log ?? false;
  let min = limits.min ?? bottomOf(lowest, limits);
  if (limits.max !== undefined) {
    if (min >= limits.max) min = log ? limits.max / 100 : limits.max - (Math.abs(limits.max) || 1);
    return { min, max: limits.max, log };
  }
  const needed = ({ value, fraction }: Ceiling): number =>
    log ? min * (Math.max(value, min) / min) ** (1 / fraction) : min + (value - min) / fraction;
  const max = ceilings.reduce((most, ceiling) => Math.max(most, needed(ceiling)), min);
  return { min, max: max > min ? max : log ? min * 100 : min + (Math.abs(min) || 1), log };
}

export function staysBelow({ value, fraction }: Ceiling, range: Range): boolean {
  return fractionOf(value, range) <= fraction + 1e-9;
}
