import type * as syntax from '@babel/types';
import type { Node } from '@babel/types';
import type { Place } from '../../errors.js';
import { Expression, type ExpressionPart } from '../expression.js';
import { TRUE } from '../ir/build.js';
import { constantOf } from '../ir/term.js';
import { MOST_NESTING, parse, siteIn } from '../parse.js';
import type { Site } from '../site.js';
import { expectCount, expectText } from '../values/expect.js';
import { indexed, member, objectWith, spread } from '../values/members.js';
import { arrayOfItems } from '../values/merge.js';
import { binary, conditional, logical, orElse, unary } from '../values/operators.js';
import { callable, describe, isRecord, literal, type RecordValue, type Value } from '../values/value.js';
import { ARRAY_FUNCTIONS, YIELDING_FUNCTIONS } from './array-functions.js';
import { withinBudget } from './budget.js';
import type { Environment } from './environment.js';
import { arrowFunction, type Locals, type NodeChecker } from './functions.js';
import { adviceOnName, adviceOnSyntax, refuseAsDefault, refuseBitsAsIndex, refuseMisreading } from './habits.js';
import { callMethod } from './methods.js';
import { CONSTANTS, NUMBER_FUNCTIONS } from './number-functions.js';

const BUILTINS = new Map(
  Object.entries({ ...NUMBER_FUNCTIONS, ...ARRAY_FUNCTIONS, ...YIELDING_FUNCTIONS }).map(
    ([name, { least, most, call }]) => [
      name,
      callable((args, site) => {
        expectCount(args, least, most, name, site);
        return call(args, site, name);
      }),
    ],
  ),
);
/** The functions whose argument is the name of a column or collection. */
const LOOK_UPS = ['col', 'has', 'stored'];
const LANGUAGE_NAMES = [...BUILTINS.keys(), ...Object.keys(CONSTANTS), ...LOOK_UPS];

/** Whether a user's function can't have this name. */
export function isLanguageFunction(name: string): boolean {
  return (BUILTINS.has(name) && !Object.hasOwn(YIELDING_FUNCTIONS, name)) || LOOK_UPS.includes(name);
}

function numberOf({ value, extra }: syntax.NumericLiteral): Value {
  const digits = String(extra?.raw).replaceAll('_', '');
  return literal(!Number.isSafeInteger(value) && /^(\d+|0[xbo][\da-f]+)$/i.test(digits) ? BigInt(digits) : value);
}

function knownTruth(value: Value): boolean | undefined {
  const known = value.shape === 'scalar' && value.present === TRUE ? constantOf(value.term) : undefined;
  return typeof known === 'boolean' ? known : undefined;
}

/** Checks an expression against the types of what it names, and gives its value in terms. */
export function check(expression: Expression, environment: Environment, fallback?: Place): Value {
  return new Checker(expression, environment, fallback).valueOf(parse(expression, fallback), new Map());
}

class Checker implements NodeChecker {
  private readonly sites = new Map<Node, Site>();

  constructor(
    private readonly expression: Expression,
    private readonly environment: Environment,
    private readonly fallback: Place | undefined,
  ) {}

  valueOf(node: Node, locals: Locals): Value {
    const site = this.siteOf(node);
    return withinBudget(site, () => this.evaluate(node, locals, site));
  }

  siteOf(node: Node): Site {
    let site = this.sites.get(node);
    if (!site)
      this.sites.set(node, (site = siteIn(this.expression, this.fallback, node.start ?? 0, node.end ?? undefined)));
    return site;
  }

  choice(test: Value, then: () => Value, otherwise: () => Value, site: Site): Value {
    const known = knownTruth(test);
    return known === undefined ? conditional(test, then(), otherwise(), site) : known ? then() : otherwise();
  }

  private evaluate(node: Node, locals: Locals, site: Site): Value {
    const of = (child: Node): Value => this.valueOf(child, locals);
    switch (node.type) {
      case 'NumericLiteral':
        return numberOf(node);
      case 'BigIntLiteral':
        return literal(BigInt(node.value));
      case 'BooleanLiteral':
      case 'StringLiteral':
        return literal(node.value);
      case 'Identifier':
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return this.reference(node, locals, site);
      case 'CallExpression':
      case 'OptionalCallExpression':
        return this.call(node, locals, site);
      case 'UnaryExpression':
        if (node.operator !== '-' && node.operator !== '+' && node.operator !== '!' && node.operator !== '~') break;
        return unary(node.operator, of(node.argument), site);
      case 'BinaryExpression': {
        if (node.operator === 'in') throw site.error('There is no "in"', 'Write [11, 13].includes(x).');
        if (node.operator === 'instanceof') break;
        const [left, right] = [of(node.left), of(node.right)];
        refuseMisreading(node, left, right, site);
        return binary(node.operator, left, right, site);
      }
      case 'LogicalExpression': {
        const left = of(node.left);
        if (node.operator === '??') return orElse(left, of(node.right), site);
        refuseAsDefault(node, left, site);
        // What a constant rules out is not checked, so `sample.dtype == "mc" && genWeight > 0` works on data.
        if (knownTruth(left) === (node.operator === '||')) return left;
        return logical(node.operator, left, of(node.right), site);
      }
      case 'ConditionalExpression':
        return this.choice(
          of(node.test),
          () => of(node.consequent),
          () => of(node.alternate),
          site,
        );
      case 'ArrayExpression':
        if (node.elements.includes(null)) break;
        return arrayOfItems(this.argumentsOf(node.elements as Node[], locals), site);
      case 'ObjectExpression':
        return spread(node.properties.map((property) => this.property(property, locals)));
      case 'ArrowFunctionExpression':
        if (node.async) break;
        return arrowFunction(node, locals, this);
      case 'TSNonNullExpression':
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
        return of(node.expression);
    }
    throw site.error('An expression may not contain this', adviceOnSyntax(node));
  }

  /** `a`, `a.b.c` or `x[i]`. */
  private reference(node: Node, locals: Locals, site: Site): Value {
    const path: string[] = [];
    let base = node;
    while (isMember(base) && !base.computed && base.property.type === 'Identifier') {
      path.unshift(base.property.name);
      base = base.object;
    }
    if (path.length > MOST_NESTING) throw site.error(`Fields are nested more than ${MOST_NESTING} deep`);
    let value: Value;
    if (base.type === 'Identifier') {
      const { value: named, used } = this.named([base.name, ...path], locals, this.siteOf(base));
      path.splice(0, used - 1);
      value = named;
    } else if (base === node && isMember(base)) {
      const [owner, index] = [this.valueOf(base.object, locals), this.valueOf(base.property, locals)];
      refuseBitsAsIndex(base.property, index, site);
      value = indexed(owner, index, site);
    } else {
      value = this.valueOf(base, locals);
    }
    return path.reduce((owner, name) => member(owner, name, site), value);
  }

  private part(name: string): ExpressionPart | undefined {
    return /^\$\d+$/.test(name) ? this.expression.parts[Number(name.slice(1))] : undefined;
  }

  private partValues(part: ExpressionPart, site: Site): Value[] {
    if (part instanceof Expression) return [this.environment.evaluate(part, site)];
    return typeof part === 'object' ? part.flatMap((item) => this.partValues(item, site)) : [literal(part)];
  }

  private named(path: readonly string[], locals: Locals, site: Site): { value: Value; used: number } {
    const [name] = path;
    const part = this.part(name);
    const local = part === undefined ? locals.get(name) : this.partValues(part, site)[0];
    if (local) return { value: local, used: 1 };
    if (locals.has(name))
      throw site.error(
        `"${name}" is used before it has a value`,
        'Declare it earlier, or give the local another name.',
      );
    const found = this.environment.resolve(path, site);
    if (found) return found;
    const used = name === 'Math' && path.length > 1 ? 2 : 1;
    const wanted = path[used - 1];
    const value = this.functionNamed(wanted) ?? (Object.hasOwn(CONSTANTS, wanted) ? CONSTANTS[wanted] : undefined);
    if (value) return { value, used };
    const advice = adviceOnName(wanted);
    throw advice
      ? site.error(`Unknown name "${wanted}"`, advice)
      : this.environment.unknown(wanted, [...locals.keys(), ...LANGUAGE_NAMES], site);
  }

  private functionNamed(name: string): Value | undefined {
    const { environment } = this;
    if (!LOOK_UPS.includes(name)) {
      const own = Object.hasOwn(YIELDING_FUNCTIONS, name) ? environment.definedFunction(name) : undefined;
      return environment.registeredFunction(name) ?? own ?? BUILTINS.get(name);
    }
    return callable((args, site) => {
      expectCount(args, 1, 1, name, site);
      const wanted = expectText(args[0], `The argument of ${name}`, site);
      if (name === 'has') return literal(this.environment.has(wanted));
      const value =
        name === 'stored'
          ? this.environment.stored(wanted, site)
          : (this.environment.registeredFunction(wanted) ?? this.environment.resolve([wanted], site)?.value);
      if (!value) throw this.environment.unknown(wanted, [], site);
      return value;
    });
  }

  private argumentsOf(nodes: readonly Node[], locals: Locals): Value[] {
    return nodes.flatMap((node) => {
      const part = node.type === 'Identifier' ? this.part(node.name) : undefined;
      return part === undefined ? [this.valueOf(node, locals)] : this.partValues(part, this.siteOf(node));
    });
  }

  private call(
    { callee, arguments: nodes }: syntax.CallExpression | syntax.OptionalCallExpression,
    locals: Locals,
    site: Site,
  ): Value {
    const isMath = isMember(callee) && callee.object.type === 'Identifier' && callee.object.name === 'Math';
    if (isMember(callee) && !callee.computed && callee.property.type === 'Identifier' && !isMath) {
      return callMethod(
        this.valueOf(callee.object, locals),
        callee.property.name,
        this.argumentsOf(nodes, locals),
        site,
      );
    }
    // A column may share its name with a function, such as `max` or `sign`.
    const isFreeName = callee.type === 'Identifier' && !locals.has(callee.name);
    const target = (isFreeName ? this.functionNamed(callee.name) : undefined) ?? this.valueOf(callee, locals);
    if (target.shape !== 'function') throw site.error(`This calls ${describe(target)}, which is not a function`);
    return target.call(this.argumentsOf(nodes, locals), site);
  }

  private property(node: syntax.ObjectExpression['properties'][number], locals: Locals): RecordValue {
    const site = this.siteOf(node);
    if (node.type !== 'SpreadElement') {
      const [name, value] = this.keyAndValue(node);
      return objectWith(name, this.valueOf(value, locals));
    }
    const source = this.valueOf(node.argument, locals);
    if (isRecord(source) && source.shape !== 'tuple') return source;
    throw site.error(
      `"..." takes an object, but this is ${describe(source)}`,
      'For a collection, write Jet.map(j => ({ ...j })).',
    );
  }

  keyAndValue(node: Node): [string, Node] {
    if (node.type === 'ObjectProperty' && !node.computed) {
      if (node.key.type === 'Identifier') return [node.key.name, node.value];
      if (node.key.type === 'StringLiteral') return [node.key.value, node.value];
    }
    throw this.siteOf(node).error('Write a field as name: value');
  }
}

function isMember(node: Node): node is syntax.MemberExpression | syntax.OptionalMemberExpression {
  return node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression';
}
