// Copies the values of some events out of a slot.
import type { Values } from '../../column.js';
import type { Storage } from '../../expr/compile/slot.js';

/** Each gives the position in `events` at which a value did not fit the target's type, or -1. */
interface Copier {
  /** `target[k] = source[events[k]]` */
  single(source: Values, texts: string[], target: Values, events: Int32Array): number;
  /** The lists of the events, one after another. */
  lists(source: Values, texts: string[], target: Values, events: Int32Array, ...bounds: Int32Array[]): number;
}

const READS: Partial<Record<Storage, string>> = {
  string: 'texts[source[from]]',
  big: 'BigInt.asUintN(64, source[2 * from]) + (source[2 * from + 1] << 64n)',
};

const copiers = new Map<string, Copier>();

/** One loop for all types of array would be several times slower than one for each pair of them. */
export function copierFor(storage: Storage, target: Values, exact: boolean): Copier {
  const key = `${storage} ${target.constructor.name} ${exact}`;
  let copier = copiers.get(key);
  if (!copier) {
    const isBig = target instanceof BigInt64Array || target instanceof BigUint64Array;
    const check = exact ? 'if (target[to] != x && x === x) return k;' : '';
    const copy = `const x = ${READS[storage] ?? 'source[from]'}; target[to] = ${isBig ? 'BigInt(x)' : 'x'}; ${check}`;
    const code = `return { // ${key}
      single(source, texts, target, events) {
        for (let k = 0; k < events.length; k++) { const from = events[k], to = k; ${copy} }
        return -1;
      },
      lists(source, texts, target, events, starts, ends) {
        for (let k = 0, to = 0; k < events.length; k++) {
          const e = events[k], end = ends[e];
          for (let from = starts[e]; from < end; from++, to++) { ${copy} }
        }
        return -1;
      } };`;
    copiers.set(key, (copier = (new Function(code) as () => Copier)()));
  }
  return copier;
}
