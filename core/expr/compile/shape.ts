// Kernels that differ only in their columns and constants have one shape, and share their code.
import { isStored, type Term } from '../ir/term.js';

/** Stored terms that are computed in one loop over events. */
export interface Fusion {
  /** Each comes after those that it uses. */
  readonly members: readonly Term[];
  /** The members whose values are wanted outside. The others never leave the kernel's locals. */
  readonly outputs: ReadonlySet<Term>;
}

export interface Shape {
  readonly key: string;
  /** The inputs, outputs, constants and tables, in an order that depends on the key alone. */
  readonly given: readonly Term[];
  /** The terms that can throw, likewise. */
  readonly sites: readonly Term[];
}

/** Whole numbers up to this are strides and positions, which the optimiser should see. */
const LARGEST_WRITTEN_OUT = 9;

/** Most constants stay out of the code, so that `pt * 1.01` and `pt * 0.99` are alike. */
export function isParameter({ form, kind }: Term): boolean {
  if (form.op !== 'constant') return form.op === 'table';
  return kind !== 'bool' && (kind !== 'int32' || Math.abs(Number(form.value)) > LARGEST_WRITTEN_OUT);
}

export function shapeOf({ members, outputs }: Fusion): Shape {
  const [parts, given, sites]: Term[][] = [[], [], []];
  const words: (string | number)[] = [];
  const visit = (term: Term, isMember = false): void => {
    // A position that is left from another walk is told by what stands there now.
    if (parts[term.position] === term) return void words.push(term.position);
    term.position = parts.push(term) - 1;
    const { form, kind, args } = term;
    if (isParameter(term) || (!isMember && isStored(term))) {
      words.push(isStored(term) ? (term.isList ? 'list' : 'column') : form.op, kind);
      return void given.push(term);
    }
    if (outputs.has(term)) words.push(`output ${given.push(term)}`);
    if (form.op === 'call' || form.op === 'fail') sites.push(term);
    words.push(form.op, kind, ['fail', 'inlined', 'doubted'].includes(form.op) ? '' : term.detail, args.length);
    for (const arg of args) visit(arg);
  };
  for (const member of members) visit(member, true);
  return { key: words.join(), given, sites };
}
