import {
  col,
  ConfigError,
  EventloomError,
  expr,
  type Expression,
  type ExpressionPart,
  type Frame,
  type FunctionDeclaration,
  type Place,
} from '../../core/index.js';
import { counted } from '../support/counted.js';
import type { Correction } from './correction.js';
import type { Constants } from './evaluator/specialize.js';
import { doubtAboutArguments } from './table-checks.js';

/** Sets the strings at their places among the inputs, so that a wrong one is found now. */
function fixStrings(correction: Correction, strings: readonly string[], place?: Place): Constants {
  const wanted = correction.inputs.filter(({ type }) => type === 'string').length;
  if (strings.length !== wanted) {
    throw new ConfigError(`${correction.signature} takes ${counted(wanted, 'string')}, but got ${strings.length}.`, {
      place,
    });
  }
  let next = 0;
  const constants = correction.inputs.map(({ type }) => (type === 'string' ? strings[next++] : undefined));
  try {
    if (correction.inline) correction.inline(constants);
    else correction.bind(constants);
  } catch (cause) {
    if (!(cause instanceof EventloomError)) throw cause;
    throw new ConfigError(cause.reason, { place, hint: cause.hint, cause });
  }
  return constants;
}

/** A function of all the correction's inputs, or of the numeric ones if `strings` are given. */
export function functionOf(correction: Correction, strings?: readonly string[], place?: Place): FunctionDeclaration {
  const fixed = strings && fixStrings(correction, strings, place);
  const open = correction.inputs.filter(({ type }) => !fixed || type !== 'string');
  return {
    parameters: open.map(({ name, type }) => ({ name, type: type === 'string' ? 'string' : 'number' })),
    bind: (constants) => correction.bind(fixed ?? constants),
    inline: correction.inline && ((constants) => correction.inline!(fixed ?? constants)),
    fingerprint: () => correction.source && ['correction', correction.source, fixed],
    place,
  };
}

/** The same for users to call, with its arguments checked. */
export function checkedFunctionOf(
  correction: Correction,
  strings?: readonly string[],
  place?: Place,
): FunctionDeclaration {
  const open = correction.inputs.flatMap(({ type }, input) => (strings && type === 'string' ? [] : input));
  return { ...functionOf(correction, strings, place), doubt: doubtAboutArguments(correction, open) };
}

const ofFrame = new WeakMap<Frame, CorrectionCalls>();

/** Makes the expressions that evaluate corrections. */
export class CorrectionCalls {
  private readonly functions = new Map<Correction, Expression>();
  private readonly names = new Set<string>();

  private constructor(private readonly frame: Frame) {}

  /** A frame has one, so that its functions get distinct names. */
  static of(frame: Frame): CorrectionCalls {
    if (!ofFrame.has(frame)) ofFrame.set(frame, new CorrectionCalls(frame));
    return ofFrame.get(frame)!;
  }

  /** With every input, in order. */
  withAll(correction: Correction, values: readonly ExpressionPart[], place?: Place): Expression {
    let callee = this.functions.get(correction);
    if (!callee) {
      // Messages show this name, and no expression can clash with it.
      let name = `the correction ${correction.name}`;
      while (this.names.has(name)) name += "'";
      this.names.add(name);
      this.frame.defineFunction(name, functionOf(correction, undefined, place));
      this.functions.set(correction, (callee = col(name)));
    }
    return expr`${callee}(${values})`.at(place);
  }

  /** With constant strings among the numbers. Refuses a correction that takes others. */
  byPosition(correction: Correction, values: readonly ExpressionPart[], place?: Place): Expression {
    const strings = values.filter((value) => typeof value === 'string');
    return this.inOrder(
      correction,
      strings,
      values.filter((value) => typeof value !== 'string'),
      place,
    );
  }

  /** With the string and the numeric inputs apart, each in order. */
  inOrder(
    correction: Correction,
    strings: readonly string[],
    numbers: readonly ExpressionPart[],
    place?: Place,
  ): Expression {
    const constants = fixStrings(correction, strings, place);
    const wanted = constants.length - strings.length;
    if (numbers.length !== wanted) {
      throw new ConfigError(
        `${correction.signature} takes ${counted(wanted, 'numeric input')}, but got ${numbers.length}.`,
        { place },
      );
    }
    let next = 0;
    return this.withAll(
      correction,
      constants.map((constant) => constant ?? numbers[next++]),
      place,
    );
  }

  /** With the numeric inputs picked by the correction's own names for them. */
  byName(
    correction: Correction,
    strings: readonly string[],
    known: Readonly<Record<string, ExpressionPart | undefined>>,
    place?: Place,
  ): Expression {
    const numeric = correction.inputs.filter(({ type }) => type !== 'string');
    const numbers = numeric.map(({ name }) => {
      const value = Object.hasOwn(known, name) ? known[name] : undefined;
      if (value !== undefined) return value;
      const given = Object.keys(known).filter((key) => known[key] !== undefined);
      throw new ConfigError(`${correction.signature} takes "${name}", for which there is no value.`, {
        place,
        hint: `There are values for ${given.join(', ')}.`,
      });
    });
    return this.inOrder(correction, strings, numbers, place);
  }
}
