import { isStored, type Term } from '../ir/term.js';

/** Terms of one key need the same code. They differ only in the columns and constants that it is given. */
export interface Shape {
  readonly key: string;
  /** Every term within, down to the stored ones, in an order that depends on the key alone. */
  readonly parts: readonly Term[];
}

/** Texts must never be written into code. Floats are left out of it so that `pt * 1.01` and `pt * 0.99` are alike. */
export function isParameter({ form: { op }, kind }: Term): boolean {
  return op === 'table' || (op === 'constant' && (kind === 'float' || kind === 'string'));
}

export function shapeOf(root: Term): Shape {
  const parts: Term[] = [];
  const positions = new Map<Term, number>();
  const words: (string | number)[] = [];
  const visit = (term: Term): void => {
    const known = positions.get(term);
    if (known !== undefined) return void words.push(known);
    positions.set(term, parts.push(term) - 1);
    const { form, kind, args } = term;
    if (term !== root && isStored(term))
      words.push(term.isList ? 'list' : 'value', (form.op === 'output' && term.stored) || '', kind);
    else if (isParameter(term) || form.op === 'fail') words.push(form.op, kind, args.length);
    else words.push(form.op, kind, term.detail, args.length);
    if (term === root || !isStored(term)) args.forEach(visit);
  };
  visit(root);
  return { key: words.join(), parts };
}
