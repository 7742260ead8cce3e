import { EventloomError, messageOf } from '../errors.js';
import { isWhole, toBig, toNumber } from '../expr/ir/arithmetic.js';
import { and } from '../expr/ir/build.js';
import { constantOf, makeTerm, type Term } from '../expr/ir/term.js';
import type { Site } from '../expr/site.js';
import { broadcast } from '../expr/values/arrays.js';
import { constantText } from '../expr/values/expect.js';
import { callable, describe, literal, memoized, scalar, type FunctionValue, type Value } from '../expr/values/value.js';
import type { FunctionDeclaration } from './declarations.js';

type Parameter = FunctionDeclaration['parameters'][number];

const WANTED = { number: 'a number', integer: 'a whole number', bigint: 'a whole number', string: 'a text' };

function argumentTerm(value: Value, { name, type }: Parameter, functionName: string, site: Site): Term {
  if (value.shape === 'scalar' && (value.term.kind === 'string') === (type === 'string')) {
    if (type === 'string') return value.term;
    if (type === 'number' || isWhole(value.term)) return type === 'bigint' ? toBig(value.term) : toNumber(value.term);
  }
  const given = value.shape === 'scalar' && value.term.kind === 'float' ? 'a floating-point number' : describe(value);
  throw site.error(`The input "${name}" of ${functionName} must be ${WANTED[type]}, but is ${given}`);
}

/** `sample.year` is a number where it looks like one, and corrections list years as texts. */
function withYearAsText(value: Value): Value {
  const known = value.shape === 'scalar' ? constantOf(value.term) : undefined;
  return typeof known === 'number' && known >= 1000 && Number.isInteger(known) ? literal(String(known)) : value;
}

/** A manager's function, as expressions see it. */
export function functionValue(name: string, declaration: FunctionDeclaration): FunctionValue {
  const { parameters, returns } = declaration;
  const bound = memoized((constants: string) =>
    declaration.bind((JSON.parse(constants) as (string | null)[]).map((text) => text ?? undefined)),
  );

  const callOnce = (given: readonly Value[], site: Site): Value => {
    const values = given.map((value, index) => (parameters[index].type === 'string' ? withYearAsText(value) : value));
    const terms = values.map((value, index) => argumentTerm(value, parameters[index], name, site));
    const constants = values.map(constantText);
    let fn;
    try {
      fn = bound(JSON.stringify(constants));
    } catch (error) {
      throw error instanceof EventloomError ? site.error(error.reason, error.hint) : site.error(messageOf(error));
    }
    const args = terms.filter((_, index) => constants[index] === undefined);
    const call = makeTerm({ op: 'call', fn, site }, { kind: returns === 'boolean' ? 'bool' : 'float' }, args);
    return scalar(call, and(...values.map(({ present }) => present)));
  };

  return callable((args, site) => {
    if (args.length !== parameters.length) {
      const wanted = parameters.map((parameter) => parameter.name).join(', ');
      throw site.error(`${name} takes ${parameters.length} inputs (${wanted}), but is given ${args.length}`);
    }
    return broadcast(args, site, (values) => callOnce(values, site));
  });
}
