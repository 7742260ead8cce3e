import type { Slot } from '../../expr/compile/kernel.js';

type Values = Slot['values'];

/** Each gives the position in `events` at which a value did not fit the target's type, or -1. */
interface Copier {
  /** `target[k] = source[events[k]]` */
  single(source: Values, target: Values, events: Int32Array, count: number): number;
  /** The lists of the events, one after another. */
  lists(source: Slot, target: Values, events: Int32Array, count: number): number;
}

const copiers = new Map<string, Copier>();

/** One loop for all types of array would be several times slower than one for each pair of them. */
export function copierFor(source: Values, target: Values, exact: boolean): Copier {
  const key = `${source.constructor.name} ${target.constructor.name} ${exact}`;
  let copier = copiers.get(key);
  if (!copier) {
    const isBig = target instanceof BigInt64Array || target instanceof BigUint64Array;
    const check = exact ? 'if (target[to] != x && x === x) return k;' : '';
    const store = `target[to] = ${isBig ? 'BigInt(x)' : 'x'}; ${check}`;
    const code = `return { // ${key}
      single(source, target, events, count) {
        for (let k = 0; k < count; k++) { const x = source[events[k]], to = k; ${store} }
        return -1;
      },
      lists({ values, starts, ends }, target, events, count) {
        for (let k = 0, to = 0; k < count; k++) {
          const e = events[k], end = ends[e];
          for (let from = starts[e]; from < end; from++, to++) { const x = values[from]; ${store} }
        }
        return -1;
      } };`;
    copiers.set(key, (copier = (new Function(code) as () => Copier)()));
  }
  return copier;
}
