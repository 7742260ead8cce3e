import { EventloomError, messageOf } from '../errors.js';
import { algebraWith, quantityOf, termOf } from '../expr/algebra.js';
import { isWhole, toBig, toBool, toFloat, toNumber } from '../expr/ir/arithmetic.js';
import { and, fail } from '../expr/ir/build.js';
import { branchOf, doubted } from '../expr/ir/doubts.js';
import { constantOf, makeTerm, type Constant, type Term } from '../expr/ir/term.js';
import type { Site } from '../expr/site.js';
import { constantText } from '../expr/values/expect.js';
import { elementwise } from '../expr/values/tuples.js';
import {
  callable,
  describe,
  lazy,
  literal,
  memoized,
  scalar,
  type FunctionValue,
  type Value,
} from '../expr/values/value.js';
import { fingerprintWith, type FunctionDeclaration } from './declarations.js';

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

/** A function whose constant strings are known. */
class BoundFunction {
  private readonly fn = lazy(() => this.declaration.bind(this.constants));
  private readonly inline = lazy(() => this.declaration.inline?.(this.constants));
  private readonly fingerprint = lazy(() => fingerprintWith(this.declaration, this.constants));
  private readonly terms = new Map<string, Term>();

  constructor(
    private readonly declaration: FunctionDeclaration,
    private readonly constants: readonly (string | undefined)[],
  ) {}

  termFor(args: readonly Term[], site: Site): Term {
    const key = args.map(({ id }) => id).join();
    const kind = this.declaration.returns === 'boolean' ? 'bool' : 'float';
    if (!this.terms.has(key)) {
      const result = this.inlined(args, site);
      const term = result
        ? makeTerm({ op: 'inlined', fn: this }, { kind }, [kind === 'bool' ? toBool(result) : toFloat(result), ...args])
        : makeTerm({ op: 'call', fn: this.fn(), site, fingerprint: this.fingerprint }, { kind }, args);
      this.terms.set(key, term);
    }
    return this.terms.get(key)!;
  }

  private inlined(args: readonly Term[], site: Site): Term | undefined {
    if (args.some(({ kind }) => kind === 'string' || kind === 'big')) return undefined;
    const result = this.inline()?.(algebraWith(fail(site, 'float', this.explain, ...args)), args.map(quantityOf));
    return result === undefined ? undefined : termOf(result);
  }

  private readonly explain = (...values: Constant[]): string => {
    try {
      return `The function's inline form refuses what it gives ${this.fn()(...(values as never[]))} for`;
    } catch (error) {
      return messageOf(error);
    }
  };
}

/** A manager's function, as expressions see it. */
export function functionValue(name: string, declaration: FunctionDeclaration): FunctionValue {
  const { parameters } = declaration;
  const bound = memoized((constants: string) => {
    const texts = (JSON.parse(constants) as (string | null)[]).map((text) => text ?? undefined);
    return new BoundFunction(declaration, texts);
  });

  const callOnce = (given: readonly Value[], site: Site): Value => {
    const values = given.map((value, index) => (parameters[index].type === 'string' ? withYearAsText(value) : value));
    const terms = values.map((value, index) => argumentTerm(value, parameters[index], name, site));
    const constants = values.map(constantText);
    const args = terms.filter((_, index) => constants[index] === undefined);
    try {
      const term = bound(JSON.stringify(constants)).termFor(args, site);
      const doubt = declaration.doubt?.(
        values.map((value) => (value.shape === 'scalar' ? branchOf(value.term) : undefined)),
      );
      const present = and(...values.map((value) => value.present));
      return scalar(doubt ? doubted(term, `${name}: ${doubt.reason}`, doubt.advice, site) : term, present);
    } catch (error) {
      throw error instanceof EventloomError ? site.error(error.reason, error.hint) : site.error(messageOf(error));
    }
  };

  return callable((args, site) => {
    if (args.length !== parameters.length) {
      const wanted = parameters.map((parameter) => parameter.name).join(', ');
      throw site.error(`${name} takes ${parameters.length} inputs (${wanted}), but is given ${args.length}`);
    }
    return elementwise(args, site, (values) => callOnce(values, site));
  });
}
