import {
  col,
  ConfigError,
  expr,
  type Deferred,
  type Expression,
  type Frame,
  type FunctionDeclaration,
  type Place,
} from '../../core/index.js';

/** The intermediate columns behind one output. The engine computes each once, and again only where a variation reaches it. */
export class PrivateColumns {
  constructor(
    readonly frame: Frame,
    private readonly prefix: string,
    /** Where errors in them are reported. */
    readonly place?: Place,
  ) {}

  /** The same, with names of its own. */
  within(name: string, place = this.place): PrivateColumns {
    return new PrivateColumns(this.frame, `${this.prefix}_${name}`, place);
  }

  /** `variations` replace it, each by a value that must not depend on the new column. */
  define(
    name: string,
    value: Expression | Deferred<Expression>,
    variations: Readonly<Record<string, Expression>> = {},
  ): Expression {
    const column = `_${this.prefix}_${name}`;
    this.frame.define(column, typeof value === 'function' ? () => this.placed(value()) : this.placed(value));
    for (const [variation, replacement] of Object.entries(variations)) {
      this.frame.vary(column, { [variation]: this.placed(replacement) }, { seesVariation: true, place: this.place });
    }
    return col(column);
  }

  defineFunction(name: string, declaration: FunctionDeclaration): Expression {
    this.frame.defineFunction(`_${this.prefix}_${name}`, { ...declaration, place: this.place });
    return col(`_${this.prefix}_${name}`);
  }

  /** Ask from a deferred definition only, when everything has been declared. */
  fieldsOf(name: string): readonly string[] {
    const type = this.frame.typeOf(this.placed(col(name)));
    if (type.kind !== 'column') return type.fields;
    throw new ConfigError(`"${name}" is a single column, not a collection or an object.`, { place: this.place });
  }

  /** A column or collection that a recipe takes by default. `hint` tells how to do without it. */
  standard(name: string, hint: string): string {
    if (this.frame.has(name)) return name;
    throw new ConfigError(`The input has no ${name}.`, { place: this.place, hint });
  }

  /** A number for each object that depends on it and its event alone: not on threads, batches or its position. */
  random(
    distribution: 'random' | 'gaussian',
    salt: string,
    eta: Expression,
    phi: Expression,
    event = 'event',
  ): Expression {
    const identity = [...['run', 'luminosityBlock'].filter((name) => this.frame.has(name)), event].map(col);
    const key = [salt, ...identity, eta, phi];
    return this.define(distribution, distribution === 'random' ? expr`random(${key})` : expr`gaussian(${key})`);
  }

  private placed(value: Expression): Expression {
    return value.place ? value : value.at(this.place);
  }
}
