// A block of a kernel's code, which knows the terms that have been computed in it.
import type { Code } from '../../wasm/assembler.js';
import type { Term } from '../ir/term.js';
import type { ListOperand, Operand } from './operand.js';

interface Loop {
  readonly variable: number;
  /** The variable's value, and the term that it runs up to. */
  readonly index: Operand;
  readonly to: Term;
  /** What a `carry` has from the turn before. */
  readonly carried?: readonly Operand[];
}

export class Scope {
  readonly code: Code[] = [];
  private readonly computed = new Map<Term, Operand | ListOperand>();

  constructor(
    private readonly parent?: Scope,
    /** Set for the body of one. */
    private readonly loop?: Loop,
  ) {}

  get isInLoop(): boolean {
    return this.loop !== undefined || this.parent?.isInLoop === true;
  }

  add(...code: Code[]): void {
    this.code.push(code);
  }

  remember(term: Term, operand: Operand | ListOperand): void {
    this.computed.set(term, operand);
  }

  recall(term: Term): Operand | ListOperand | undefined {
    // Further out, the same number may be the variable of another loop.
    return this.computed.get(term) ?? (this.binds(term) ? undefined : this.parent?.recall(term));
  }

  loopOf(variable: number): Loop {
    return this.loop?.variable === variable ? this.loop : this.parent!.loopOf(variable);
  }

  /** The scope before the outermost loop that the term does not depend on, if there is such a loop. */
  outsideLoops(term: Term): Scope | undefined {
    if (!this.parent || this.binds(term)) return undefined;
    return this.parent.outsideLoops(term) ?? (this.loop ? this.parent : undefined);
  }

  /** The outermost scope in which the term's variables have their values. */
  outermost(term: Term): Scope {
    return !this.parent || this.binds(term) ? this : this.parent.outermost(term);
  }

  private binds(term: Term): boolean {
    return this.loop !== undefined && term.free.includes(this.loop.variable);
  }
}
