import { isStored, type Term } from '../ir/term.js';

/** Terms of one key need the same code. They differ only in the columns and constants that it is given. */
export interface Shape {
  readonly key: string;
  /** Every term within, down to the stored ones, in an order that depends on the key alone. */
  readonly parts: readonly Term[];
}

/** Whole numbers up to this are strides and positions, which the optimiser should see. */
const LARGEST_WRITTEN_OUT = 3;

/** Texts must never be written into code. Most numbers are left out so that `pt * 1.01` and `pt * 0.99` are alike. */
export function isParameter({ form, kind }: Term): boolean {
  if (form.op !== 'constant') return form.op === 'table';
  return kind === 'float' || kind === 'string' || (kind === 'int32' && Number(form.value) > LARGEST_WRITTEN_OUT);
}

function wordFor(term: Term, isInput: boolean): string {
  const { form, kind, args } = term;
  if (isInput) return `${term.isList ? 'list' : 'value'} ${(form.op === 'output' && term.stored) || ''} ${kind}`;
  return `${form.op} ${kind} ${isParameter(term) || form.op === 'fail' ? '' : term.detail} ${args.length}`;
}

export function shapeOf(root: Term): Shape {
  const parts: Term[] = [];
  const words: (string | number)[] = [];
  const visit = (term: Term): void => {
    // A position that is left from another shape is told by what stands there now.
    if (parts[term.position] === term) return void words.push(term.position);
    term.position = parts.push(term) - 1;
    const isInput = term !== root && isStored(term);
    words.push(wordFor(term, isInput));
    if (!isInput) for (const arg of term.args) visit(arg);
  };
  visit(root);
  return { key: words.join(), parts };
}
