import type { Place } from '../errors.js';

/** The text of an expression, with the place where it was written. */
export class Expression {
  constructor(
    readonly text: string,
    /** Of the first character. */
    readonly place?: Place,
    /** What the names `$0`, `$1`, ... in the text stand for. */
    readonly parts: readonly ExpressionPart[] = [],
  ) {}

  /** The same expression, with its errors reported at `place`. */
  at(place: Place | undefined): Expression {
    return new Expression(this.text, place, this.parts);
  }

  toString(): string {
    if (this.parts.length === 0) return this.text;
    return this.text.replace(/\$(\d+)/g, (_, index: string) => showPart(this.parts[Number(index)]));
  }
}

export type ExpressionLike = Expression | string;
export type ExpressionPart = Expression | string | number | boolean | readonly ExpressionPart[];

function showPart(part: ExpressionPart): string {
  if (part instanceof Expression) return /^[\w.]+$/.test(part.text) ? part.text : `(${part.toString()})`;
  if (typeof part === 'object') return part.map(showPart).join(', ');
  return typeof part === 'string' ? JSON.stringify(part) : String(part);
}

/**
 * Builds an expression from pieces, none of which is pasted in as text: an `Expression` keeps its own place and does
 * not see the names around it, a string or a number is that value, and a list is spread over a call's arguments.
 *
 *     expr`${jets}.map(j => ${col(correctionName)}(${'nominal'}, j.pt) * ${factor})`
 */
export function expr(strings: TemplateStringsArray, ...parts: ExpressionPart[]): Expression {
  const text = strings.reduce((before, after, index) => `${before}$${index - 1}${after}`);
  return new Expression(text, undefined, parts);
}

/** The column, collection or registered function of this name, whatever characters the name has. */
export function col(name: string): Expression {
  return new Expression(`col(${JSON.stringify(name)})`);
}

export function toExpression(source: ExpressionLike): Expression {
  return typeof source === 'string' ? new Expression(source) : source;
}
