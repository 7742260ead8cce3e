// What a histogram's bins hold: counts, an efficiency or a mean. Each is booked as sums, which can be added up.
import { ConfigError, expr, toExpression } from '../../core/index.js';
import type { Booked, Expression, Frame, Histogram, HistogramBooking } from '../../core/index.js';
import { splitByCategory } from './categories.js';
import type { HistogramOptions } from './histogram-options.js';

export interface Part {
  /** The bin of each category axis. */
  readonly names: string[];
  readonly part?: 'passed' | 'total';
  readonly histogram: Histogram;
}

export type Quantity = Booked<{ readonly skipped: number; readonly parts: Part[] }>;

/** Its last so many axes are categories. */
type Booking = HistogramBooking & { readonly weight: Expression; readonly categories: number };

function counts(frame: Frame, booking: Booking): Quantity {
  const booked = frame.histogram(booking);
  const get: Quantity['get'] = (variation) => {
    const { skipped, ...whole } = booked.get(variation);
    return { skipped, parts: splitByCategory(whole, booking.categories) };
  };
  return { variations: booked.variations, get };
}

function efficiency(frame: Frame, booking: Booking, passed: Expression): Quantity {
  const [first, ...others] = booking.axes;
  // Both are filled for each element, also where only the condition is an array.
  const where = (otherwise: Expression): Quantity => {
    const variable = expr`(${passed} ?? false) ? ${toExpression(first.variable)} : ${otherwise}`.at(passed.place);
    return counts(frame, { ...booking, axes: [{ ...first, variable }, ...others] });
  };
  const sums = { passed: where(expr`NaN`), total: where(toExpression(first.variable)) };
  return {
    variations: [...new Set([...sums.passed.variations, ...sums.total.variations])].sort(),
    get: (variation) => ({
      skipped: sums.total.get(variation).skipped,
      parts: (['passed', 'total'] as const).flatMap((part) =>
        sums[part].get(variation).parts.map((each) => ({ ...each, part })),
      ),
    }),
  };
}

function profile(frame: Frame, booking: Booking, mean: Expression, written: string): Quantity {
  const [first, ...others] = booking.axes;
  const y = expr`${mean} ?? NaN`.at(mean.place);
  const variable = expr`isFinite(${y}) ? ${toExpression(first.variable)} : NaN`.at(mean.place);
  const [weights, sum, squares] = [0, 1, 2].map((power) => {
    const factor = expr`isFinite(${y}) ? ${[expr`1`, y, expr`${y} ** 2`][power]} : 0`.at(mean.place);
    const weight = expr`${booking.weight} * ${factor}`.at(booking.weight.place ?? mean.place);
    return counts(frame, { ...booking, axes: [{ ...first, variable }, ...others], weight });
  });
  const label = written.replace(/\s+/g, ' ').trim();
  const get: Quantity['get'] = (variation) => {
    const [{ skipped, parts }, ...further] = [weights, sum, squares].map((each) => each.get(variation));
    const withMean = ({ names, histogram }: Part, index: number): Part => {
      const [sumwy, sumwy2] = further.map((each) => each.parts[index].histogram.sumw);
      return { names, histogram: { ...histogram, profile: { label, sumwy, sumwy2 } } };
    };
    return { skipped, parts: parts.map(withMean) };
  };
  return { variations: sum.variations, get };
}

export function bookQuantity(
  frame: Frame,
  booking: Booking,
  { name, mean, passed, place }: HistogramOptions,
  masked: (column: Expression) => Expression,
): Quantity {
  if (mean === undefined && passed === undefined) return counts(frame, booking);
  if (mean !== undefined && passed !== undefined)
    throw new ConfigError(`The histogram ${name} has both mean and passed.`, {
      place,
      hint: 'Give each a row of its own.',
    });
  if (booking.axes.length - booking.categories > 2)
    throw new ConfigError(`With mean or passed, the histogram ${name} can have two axes at most.`, {
      place,
      hint: 'Make the others categories.',
    });
  return mean === undefined
    ? efficiency(frame, booking, masked(toExpression(passed!)))
    : profile(frame, booking, masked(toExpression(mean)), String(mean));
}
