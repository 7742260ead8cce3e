import { join } from 'node:path';
import { Frame } from '../../../core/index.js';
import { analyze } from '../../support/analysis.js';
import { scratch } from '../../support/environment.js';
import { document } from '../correction/builders.js';

function rowsOf({ size, columns: [{ values, offsets }] }) {
  return Array.from({ length: size }, (_, e) =>
    offsets ? [...values.subarray(offsets[e], offsets[e + 1])] : values[e],
  );
}

/**
 * Runs once, and gives each expression as `column(source, variation)`: its value in each selected event, NaN where
 * missing. `variations(source)` are those that reach it.
 */
export async function columnsOf(config, sources, ...managers) {
  const booked = new Map();
  class Collector {
    static inject = [Frame];
    constructor(frame) {
      this.frame = frame;
    }

    book() {
      for (const source of sources) {
        const fill = (state, batch) => state.push(...rowsOf(batch));
        const merge = (total, part) => void total.push(...part);
        booked.set(source, this.frame.accumulate({ inputs: [source], create: () => [], fill, merge }));
      }
    }
  }
  const result = await analyze(config, ...managers, Collector);
  const own = (row) => (Array.isArray(row) ? [...row] : row);
  return {
    ...result,
    column: (source, variation) => [...booked.get(source).get(variation)].map(own),
    variations: (source) => [...booked.get(source).variations],
  };
}

/** A manager that stands for analysis code, which is given these managers. */
export function code(dependencies, declare) {
  return class Code {
    static inject = dependencies;
    constructor(...given) {
      this.initialize = () => declare(...given);
    }
  };
}

export function correctionFile(corrections, compounds) {
  return join(scratch({ 'set.json': JSON.stringify(document(corrections, compounds)) }), 'set.json');
}

/** Nested lists of numbers that may each differ by `tolerance`, in proportion where they are above 1. */
export function expectClose(got, want, tolerance = 1e-12) {
  const snapped = (a, b) => {
    if (Array.isArray(a)) return a.map((item, i) => snapped(item, b?.[i]));
    return Math.abs(a - b) <= tolerance * Math.max(1, Math.abs(b)) ? b : a;
  };
  expect(snapped(got, want)).toEqual(want);
}
