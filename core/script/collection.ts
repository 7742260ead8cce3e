import { placeInUserCode } from '../analysis/call-site.js';
import { ConfigError } from '../errors.js';
import { expr, Expression, toExpression, type ExpressionLike } from '../expr/expression.js';
import { surroundingsOf } from './free-names.js';

/** The fields of one object, as a function that is compiled like an expression sees them. */
export type PhysicsObject = Readonly<Record<string, number>>;

/** `j => j.pt > 30`, as text or as a function. A function is read, not called, so it can use only its object and `Math`. */
export type ObjectFunction<Result> = ExpressionLike | ((object: PhysicsObject) => Result);

/** New values of fields: each a function of the object, or an array as long as the collection that was read. */
export type Kinematics = { readonly [Field in 'pt' | 'eta' | 'phi' | 'mass']?: ObjectFunction<number> };

function compiled(given: ObjectFunction<unknown>): Expression {
  if (typeof given !== 'function') return toExpression(given);
  const source = String(given);
  const outer = surroundingsOf(source)?.names.find((name) => !['Math', 'Infinity', 'NaN'].includes(name));
  if (outer === undefined) return new Expression(source);
  // It would be taken for a column, and there may be one of that name.
  throw new ConfigError(`This function is compiled as an expression, so it can't see the variable "${outer}".`, {
    place: placeInUserCode(),
    hint: `Write it as expr\`j => j.pt > \${${outer}}\`, or as text if ${outer} is a column.`,
  });
}

const takesObject = (given: Expression): boolean => /^\s*(\w+|\([^()]*\))\s*=>/.test(given.text);

const SUMS = {
  pair: '([a, b]) => ({ first: a.position, second: b.position, p4: a.object.p4 + b.object.p4 })',
  triplet:
    '([a, b, c]) => ({ first: a.position, second: b.position, third: c.position, p4: a.object.p4 + b.object.p4 + c.object.p4 })',
};

/**
 * Builds the expression of a collection, step by step. It can stand wherever an expression can, is compiled with the
 * rest, and follows every variation. Objects keep all their fields, and `idx` is their position in the input.
 */
export class PhysicsObjectCollection extends Expression {
  /** From the name of a collection, or any expression that gives one. */
  constructor(source: ExpressionLike) {
    const { text, place, parts } = toExpression(source);
    super(text, place, parts);
  }

  /** From separate arrays, of which `pt`, `eta`, `phi` and `mass` make the four-vector. */
  static fromColumns(fields: Readonly<Record<string, ExpressionLike>>): PhysicsObjectCollection {
    const arrays = Object.values(fields).map(toExpression);
    const members = Object.keys(fields).map((name, k) => `${fieldName(name)}: $${k}[i]`);
    return built(`$0.map((_, i) => ({ ${members.join(', ')}, idx: i }))`, arrays);
  }

  /** Keeps the objects that pass a function, or those that a mask or a list of positions in this collection names. */
  select(choice: ObjectFunction<unknown>): PhysicsObjectCollection {
    const given = compiled(choice);
    return built(takesObject(given) ? '$0.filter($1)' : '$0[$1]', [this, given]);
  }

  /** Drops the objects that are closer than `deltaR` to any of the others. */
  removeOverlap(others: ExpressionLike, deltaR: number): PhysicsObjectCollection {
    if (!(deltaR >= 0)) throw new ConfigError(`The distance is ${deltaR}.`, { place: placeInUserCode() });
    return built('$0.filter(a => !$1.some(b => deltaR(a, b) < $2))', [this, toExpression(others), expr`${deltaR}`]);
  }

  /** In ascending order: `j => -j.pt` puts the hardest first. */
  sortBy(key: ObjectFunction<number>): PhysicsObjectCollection {
    return built('$0.sortBy($1)', [this, compiled(key)]);
  }

  withCorrectedPt(pt: ObjectFunction<number>): PhysicsObjectCollection {
    return this.withCorrectedKinematics({ pt });
  }

  withCorrectedKinematics(kinematics: Kinematics): PhysicsObjectCollection {
    const values = Object.values(kinematics).map(compiled);
    const changes = Object.keys(kinematics).map((name, k) => {
      const value = takesObject(values[k]) ? `$${k + 1}(o)` : `required($${k + 1}[o.idx], "The corrected ${name}")`;
      return `${fieldName(name)}: ${value}`;
    });
    return built(`$0.map(o => ({ ...o, ${changes.join(', ')} }))`, [this, ...values]);
  }

  /** With a further field, given as for `withCorrectedKinematics`. */
  withField(name: string, value: ObjectFunction<number>): PhysicsObjectCollection {
    return this.withCorrectedKinematics({ [name]: value });
  }

  /** Each two objects once, with their sum `p4` and their positions `first` and `second` in this collection. */
  pairs(): PhysicsObjectCollection {
    return built(`combinations($0, 2).map(${SUMS.pair})`, [numbered(this)]);
  }

  /** The same for each of these objects with each of the others. */
  crossPairs(others: ExpressionLike): PhysicsObjectCollection {
    return built(`cartesian($0, $1).map(${SUMS.pair})`, [numbered(this), numbered(toExpression(others))]);
  }

  triplets(): PhysicsObjectCollection {
    return built(`combinations($0, 3).map(${SUMS.triplet})`, [numbered(this)]);
  }

  size(): Expression {
    return built('$0.length', [this]);
  }

  /** The array of a field, such as `pt` or `p4.mass`. */
  field(path: string): Expression {
    return built(`$0.map(o => o.${path.split('.').map(fieldName).join('.')})`, [this]);
  }
}

function fieldName(name: string): string {
  if (/^[A-Za-z_]\w*$/.test(name)) return name;
  throw new ConfigError(`"${name}" can't be the name of a field.`, { place: placeInUserCode() });
}

function built(text: string, parts: readonly Expression[]): PhysicsObjectCollection {
  return new PhysicsObjectCollection(new Expression(text, placeInUserCode(), parts));
}

const numbered = (objects: Expression): Expression =>
  built('$0.map((object, position) => ({ object, position }))', [objects]);
