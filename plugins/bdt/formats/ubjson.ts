import { EventloomError } from '../../../core/index.js';

const MOST_LEVELS = 64;

const NUMBERS = new Map<string, [bytes: number, read: (view: DataView, at: number) => number]>([
  ['i', [1, (view, at) => view.getInt8(at)]],
  ['U', [1, (view, at) => view.getUint8(at)]],
  ['I', [2, (view, at) => view.getInt16(at)]],
  ['l', [4, (view, at) => view.getInt32(at)]],
  ['L', [8, (view, at) => Number(view.getBigInt64(at))]],
  ['d', [4, (view, at) => view.getFloat32(at)]],
  ['D', [8, (view, at) => view.getFloat64(at)]],
]);

/** Universal Binary JSON, as XGBoost writes it, to what `JSON.parse` would give. */
export function parseUbjson(bytes: Buffer): unknown {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let position = 0;

  function fail(problem: string): never {
    throw new EventloomError(`its UBJSON ${problem} at byte ${position}`);
  }

  function take(count: number): number {
    if (position + count > bytes.length) fail('is cut short');
    position += count;
    return position - count;
  }

  const marker = (): string => String.fromCharCode(bytes[take(1)]);

  function accept(expected: string): boolean {
    if (bytes[position] !== expected.charCodeAt(0)) return false;
    position++;
    return true;
  }

  function number(type: string): number {
    const [size, read] = NUMBERS.get(type) ?? fail('has an unknown marker');
    return read(view, take(size));
  }

  function length(): number {
    const count = number(marker());
    if (!Number.isInteger(count) || count < 0) fail('has a wrong length');
    if (count > bytes.length - position) fail('is cut short');
    return count;
  }

  const string = (): string => bytes.toString('utf8', take(length()), position);

  function items<T>(close: string, level: number, item: (value: () => unknown) => T): T[] {
    if (level > MOST_LEVELS) fail(`is nested more than ${MOST_LEVELS} deep`);
    const type = accept('$') ? marker() : undefined;
    const next = type === undefined ? (): unknown => value(level + 1) : (): unknown => number(type);
    const count = accept('#') ? length() : undefined;
    const found: T[] = [];
    while (count === undefined ? !accept(close) : found.length < count) found.push(item(next));
    return found;
  }

  function value(level: number): unknown {
    const type = marker();
    switch (type) {
      case '{':
        return Object.fromEntries(items('}', level, (next) => [string(), next()] as const));
      case '[':
        return items(']', level, (next) => next());
      case 'S':
        return string();
      case 'T':
      case 'F':
        return type === 'T';
      case 'Z':
        return null;
      default:
        return number(type);
    }
  }

  const document = value(0);
  if (position < bytes.length) fail('goes on after its end');
  return document;
}
