import { ConfigError } from '../errors.js';
import { Expression, expr } from '../expr/expression.js';
import type { Batch, Booked } from '../frame/declarations.js';
import type { Frame } from '../frame/frame.js';

/** The columns are the values, which of them are missing, and in which events the whole is. */
function appendEvents(events: unknown[], { size, columns: [column, missing, absent] }: Batch, isBool: boolean): void {
  const { values, offsets, innerOffsets } = column;
  const one = (at: number): unknown => (missing.values[at] ? undefined : isBool ? values[at] !== 0 : values[at]);
  const list = (bounds: Int32Array, at: number, item: (at: number) => unknown): unknown[] =>
    Array.from({ length: bounds[at + 1] - bounds[at] }, (_, k) => item(bounds[at] + k));
  const element = innerOffsets ? (at: number) => list(innerOffsets, at, one) : one;
  for (let event = 0; event < size; event++) {
    events.push(absent.values[event] ? undefined : offsets ? list(offsets, event, element) : one(event));
  }
}

/** The value in each selected event, in input order: arrays as arrays, and `undefined` for what is missing. */
export function bookValues(frame: Frame, value: Expression, variations: boolean): Booked<unknown[]> {
  const described = frame.typeOf(value);
  if (described.kind !== 'column') {
    const hint = `Take its fields one by one: ${described.fields.slice(0, 6).join(', ')}.`;
    throw new ConfigError(`Only columns can be taken, and this is a whole ${described.kind}.`, {
      place: value.place,
      hint,
    });
  }
  const { type, depth } = described;
  const eachOne = (apply: string): Expression =>
    new Expression(`(x => ${'x.map(x => '.repeat(depth)}${apply}${')'.repeat(depth)})($0)`, value.place, [value]);
  return frame.accumulate<unknown[]>({
    title: 'take',
    inputs: [eachOne(type === 'string' ? 'x ?? ""' : 'x ?? 0'), eachOne('isMissing(x)'), expr`isMissing(${value})`],
    variations,
    create: () => [],
    fill: (events, batch) => appendEvents(events, batch, type === 'bool'),
    merge: (total, part) => part.forEach((event) => total.push(event)),
  });
}
