import {
  col,
  ConfigError,
  Expression,
  type ExpressionPart,
  type Frame,
  type FunctionDeclaration,
} from '../../core/index.js';
import { functionOf } from '../correction/correction-calls.js';
import type { Correction } from '../correction/correction.js';
import type { BTagRow } from './fields.js';

/** Gives pieces of the body of a function of the jet `j`. */
export interface JetCode {
  readonly score: string;
  value(part: ExpressionPart): string;
  call(correction: Correction, systematic: string, point?: string): string;
}

/** Writes each weight as one loop over the jets, which makes only the look-ups that a jet needs. */
export class JetLoops {
  private readonly functions = new Map<Correction, Expression>();

  constructor(
    private readonly frame: Frame,
    private readonly row: BTagRow,
  ) {}

  /** A private column, which is computed once for all the variations that leave it alone. */
  keep(name: string, value: Expression): Expression {
    this.frame.define(this.privateName(name), value);
    return col(this.privateName(name));
  }

  defineFunction(name: string, declaration: FunctionDeclaration): Expression {
    this.frame.defineFunction(this.privateName(name), declaration);
    return col(this.privateName(name));
  }

  private privateName(name: string): string {
    return `_${this.row.name}_${name}`;
  }

  over(jets: Expression, method: 'filter' | 'map' | 'product', body: (code: JetCode) => string): Expression {
    const parts: ExpressionPart[] = [jets];
    const value = (part: ExpressionPart): string => `$${parts.push(part) - 1}`;
    // The field is a plain name, so it can't bend the text.
    const score = `j.${this.row.score}`;
    const call: JetCode['call'] = (correction, systematic, point) => {
      const [flavor, workingPoint] = ['j.hadronFlavour', point && value(point)];
      // The names that BTV's files use, and those that efficiency maps often do.
      const known = new Map(
        Object.entries({
          ...{ systematic: value(systematic), working_point: workingPoint, wp: workingPoint, flavor, flavour: flavor },
          ...{ pt: 'j.pt', eta: 'j.eta', abseta: 'abs(j.eta)', discriminant: score, discriminator: score },
        }),
      );
      const inputs = correction.inputs.map(({ name }) => known.get(name) ?? this.refuse(correction, name));
      return `${value(this.functionFor(correction))}(${inputs.join(', ')})`;
    };
    const text = `$0.${method}(j => ${body({ score, value, call })})`;
    return new Expression(text, this.row.place, parts);
  }

  private functionFor(correction: Correction): Expression {
    const callee =
      this.functions.get(correction) ??
      this.defineFunction(`${this.functions.size}_${correction.name}`, functionOf(correction));
    this.functions.set(correction, callee);
    return callee;
  }

  private refuse({ signature }: Correction, name: string): never {
    throw new ConfigError(`${signature} takes "${name}", for which there is no value.`, {
      place: this.row.place,
      hint: 'Inputs are called systematic, working_point, flavor, pt, eta, abseta and discriminant.',
    });
  }
}
