import { ConfigError, EventloomError, messageOf, type Place } from '../errors.js';
import { toExpression, type Expression, type ExpressionLike } from '../expr/expression.js';
import type {
  Accumulator,
  BatchDeclaration,
  BatchFunctionDeclaration,
  Fingerprinted,
  FunctionDeclaration,
  Layout,
} from '../frame/declarations.js';
import { fingerprintWith } from '../frame/declarations.js';
import type { EventFunction, Frame } from '../frame/frame.js';
import { placeInUserCode } from './call-site.js';

/** Who is at work, for the message of a failure. */
export interface Culprit {
  readonly name: string;
  /** Its messages to the user are complete as they are. */
  readonly isBuiltIn?: boolean;
}

const blamed = new WeakSet<object>();

function blame(cause: unknown, { name, isBuiltIn }: Culprit, hook: string): unknown {
  const explained = cause instanceof EventloomError ? cause : undefined;
  if (explained && (isBuiltIn || blamed.has(explained))) return cause;
  const type = cause instanceof ConfigError ? ConfigError : EventloomError;
  const error = new type(`${name} failed in ${hook}: ${explained?.reason ?? messageOf(cause)}`, {
    place: explained?.place ?? placeInUserCode(cause),
    hint: explained ? explained.hint : 'Run again with --verbose to see the stack.',
    cause,
  });
  blamed.add(error);
  return error;
}

/** Calls `action`, and names the culprit and the hook in what it throws or rejects with. */
export function blaming<T>(culprit: Culprit, hook: string, action: () => T): T {
  const rethrow = (cause: unknown): never => {
    throw blame(cause, culprit, hook);
  };
  try {
    const result = action();
    return typeof (result as Partial<Promise<T>> | undefined)?.then === 'function'
      ? ((result as Promise<unknown>).then(undefined, rethrow) as T)
      : result;
  } catch (cause) {
    return rethrow(cause);
  }
}

/** An expression that has no place of its own, nor parts that may have, takes this one. */
export function located(source: ExpressionLike, place: Place | undefined): Expression {
  const expression = toExpression(source);
  if (typeof expression?.at !== 'function') {
    throw new ConfigError(`Expected an expression as text, but got ${typeof source}.`, { place });
  }
  return expression.place || expression.parts.length > 0 ? expression : expression.at(place);
}

/** JavaScript would pass `undefined` for the rest, and the column would be NaN. */
export function checkArity(name: string, compute: EventFunction, inputs: readonly unknown[], place?: Place): void {
  if (!Array.isArray(inputs)) {
    const hint = 'List the columns for its parameters after it, as in ["MET_pt"].';
    throw new ConfigError(`The function of "${name}" has no list of inputs.`, { place, hint });
  }
  if (compute.length > inputs.length) {
    const reason = `The function of "${name}" has ${compute.length} parameters, but is given ${inputs.length} input(s).`;
    throw new ConfigError(reason, { place });
  }
}

/** The frame as a plugin gets it: what it declares carries its file and line, and its callbacks fail in its name. */
export function blamingFrame(frame: Frame, culprit: Culprit): Frame {
  const guard = <A extends unknown[], R>(hook: string, owner: unknown, callback: (...args: A) => R) => {
    if (typeof callback !== 'function') throw new TypeError(`${hook} is not a function.`);
    return (...args: A): R => blaming(culprit, hook, () => callback.apply(owner, args));
  };
  /** With its name or its code, so that two with equal settings do not pass for one. */
  const fingerprinted = (owner: Fingerprinted, ...identity: unknown[]): Fingerprinted => ({
    fingerprint:
      typeof owner.fingerprint === 'function'
        ? guard('fingerprint', owner, () => fingerprintWith(owner, culprit.name, ...identity.map(String)))
        : undefined,
  });
  const defining =
    (method: 'define' | 'redefine') =>
    (name: string, source: ExpressionLike | EventFunction, inputs?: readonly ExpressionLike[], type?: Layout): void => {
      const place = placeInUserCode();
      if (typeof source !== 'function') return frame[method](name, located(source, place));
      if (!inputs && source.length === 0) {
        const deferred = (): Expression => located(source() as ExpressionLike, place);
        return frame[method](name, guard(`the definition of ${name}`, undefined, deferred));
      }
      checkArity(name, source, inputs!, place);
      const placed = inputs!.map((input) => located(input, place));
      frame[method](name, source, placed, type);
    };
  const overrides: Partial<Frame> = {
    define: defining('define'),
    redefine: defining('redefine'),
    filter: (name, condition) => frame.filter(name, located(condition, placeInUserCode())),
    vary: (column, replacements, options) => frame.vary(column, replacements, { place: placeInUserCode(), ...options }),
    histogram: (booking) => frame.histogram({ place: placeInUserCode(), ...booking }),
    defineBatch(declaration: BatchDeclaration) {
      const hook = `the batch function of ${Object.keys(declaration.outputs).join(', ')}`;
      const run = guard(hook, declaration, declaration.run);
      frame.defineBatch({ place: placeInUserCode(), ...declaration, ...fingerprinted(declaration, hook), run });
    },
    defineFunction(name: string, declaration: FunctionDeclaration) {
      const bind = guard(`bind of the function ${name}`, declaration, declaration.bind);
      const inline = declaration.inline && guard(`inline of the function ${name}`, declaration, declaration.inline);
      frame.defineFunction(name, {
        place: placeInUserCode(),
        ...declaration,
        ...fingerprinted(declaration, name),
        bind,
        inline,
      });
    },
    defineBatchFunction(name: string, declaration: BatchFunctionDeclaration) {
      const bound = guard(`bind of the function ${name}`, declaration, declaration.bind);
      const bind: typeof bound = (constants) => guard(`the function ${name}`, undefined, bound(constants));
      frame.defineBatchFunction(name, {
        place: placeInUserCode(),
        ...declaration,
        ...fingerprinted(declaration, name),
        bind,
      });
    },
    accumulate<State>(accumulator: Accumulator<State>) {
      const { create, fill, merge, seal = () => undefined } = accumulator;
      return frame.accumulate<State>({
        title: culprit.name,
        place: placeInUserCode(),
        ...accumulator,
        ...fingerprinted(accumulator, accumulator.title, create, fill, seal),
        create: guard('create of its accumulator', accumulator, create),
        fill: guard('fill of its accumulator', accumulator, fill),
        seal: guard('seal of its accumulator', accumulator, seal),
        merge: guard('merge of its accumulator', accumulator, (total: State, part: State) =>
          refuseResult(merge.call(accumulator, total, part), total),
        ),
      });
    },
  };
  return new Proxy(frame, {
    get(target, key: keyof Frame) {
      const member: unknown = (Object.hasOwn(overrides, key) ? overrides : target)[key];
      return typeof member === 'function' ? (member.bind(target) as unknown) : member;
    },
  });
}

/** `merge: (a, b) => a + b` looks right, and would leave every total at its start. */
function refuseResult(result: unknown, total: unknown): void | Promise<void> {
  if (typeof total !== 'object' || total === null) {
    throw new TypeError('A state must be an object that fill and merge change, such as { count: 0 }.');
  }
  if (typeof (result as Partial<Promise<void>> | undefined)?.then === 'function') return result as Promise<void>;
  const isNewState =
    typeof result === 'object' && result !== null && result !== total && !Object.values(total).includes(result);
  if (isNewState && result.constructor === total.constructor && sameKeys(result, total)) {
    throw new TypeError('It returned a new state. It must add the part to the total in place.');
  }
}

const sameKeys = (a: object, b: object): boolean =>
  Array.isArray(a) || Object.keys(a).sort().join() === Object.keys(b).sort().join();
