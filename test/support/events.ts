import { Frame } from '../../core/frame/frame.js';
import { expr, Expression } from '../../core/expr/expression.js';
import { writeTree } from '../core/io/friends/trees.js';
import { analyze } from './analysis.js';
import { scratch } from './environment.js';

const TYPE_OF = { number: 'float64', bigint: 'int64', boolean: 'bool', string: 'string' };

/**
 * A ROOT file of these columns, each a list with an item for every event. A name may end in its type, as in
 * `"n:int32"`. Arrays `X_a` of numbers are counted by `nX`, as in NanoAOD; others are vectors.
 */
export function eventsFile(columns, options = {}) {
  const branches = Object.entries(columns).map(([key, rows]) => {
    const [name, type = TYPE_OF[typeof rows.flat(2)[0]] ?? 'float64'] = key.split(':');
    const depth = rows.flat().some(Array.isArray) ? 2 : Number(rows.some(Array.isArray));
    const counter = depth === 1 && type !== 'string' && name.includes('_') ? `n${name.split('_')[0]}` : undefined;
    return { name, type, depth, counter, data: rows };
  });
  return writeTree(scratch(), 'events.root', branches, options);
}

function rowsOf({ size, columns: [{ values, offsets, innerOffsets }, missing, absent] }, type) {
  const one = (at) => (missing.values[at] ? null : type === 'bool' ? values[at] !== 0 : values[at]);
  const list = (from, to, item) => Array.from({ length: to - from }, (_, k) => item(from + k));
  const element = innerOffsets ? (at) => list(innerOffsets[at], innerOffsets[at + 1], one) : one;
  return list(0, size, (e) => (absent.values[e] ? null : offsets ? list(offsets[e], offsets[e + 1], element) : one(e)));
}

/** For each expression, its value in each selected event, with `null` for a missing one. */
export async function evaluateAll(config, sources, { variation, managers = [] } = {}) {
  let booked;
  class Collector {
    static inject = [Frame];
    constructor(frame) {
      this.frame = frame;
    }

    book() {
      booked = sources.map((source) => {
        const value = new Expression(source, { file: 'expression', line: 1, column: 1 });
        const { type, depth = 0 } = this.frame.typeOf(value);
        const eachOne = (apply) =>
          new Expression(`(x => ${'x.map(x => '.repeat(depth)}${apply}${')'.repeat(depth)})($0)`, value.place, [value]);
        return this.frame.accumulate({
          inputs: [
            eachOne(type === 'string' ? 'x ?? ""' : 'x ?? 0'),
            eachOne('isMissing(x)'),
            expr`isMissing(${value})`,
          ],
          create: () => [],
          fill: (state, batch) => state.push(...rowsOf(batch, type)),
          merge: (total, part) => void total.push(...JSON.parse(JSON.stringify(part, asJson), fromJson)),
        });
      });
    }
  }
  await analyze(config, ...managers, Collector);
  return booked.map((each) => each.get(variation));
}

// Cloned arrays come from another realm than the test's, which strict matchers mind.
const asJson = (_, value) =>
  typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))
    ? { [typeof value]: String(value) }
    : value;
const fromJson = (_, value) => (value?.bigint ? BigInt(value.bigint) : value?.number ? Number(value.number) : value);

export async function evaluate(config, source, options) {
  return (await evaluateAll(config, [source], options))[0];
}
