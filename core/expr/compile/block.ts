import type { Term } from '../ir/term.js';

/** A list within the event at hand, as the code of its array and of where it starts and ends in that. */
export interface ListCode {
  readonly values: string;
  readonly start: string;
  readonly end: string;
}

/** A scope of generated code, which knows the terms that have been computed in it. */
export class Block {
  private readonly lines: string[] = [];
  private readonly computed = new Map<Term, string | ListCode>();

  constructor(
    private readonly parent?: Block,
    /** For the body of a loop: the variable that it binds, and that variable's name in the code. */
    private readonly loop?: { readonly variable: number; readonly name: string },
  ) {}

  add(...lines: string[]): void {
    this.lines.push(...lines);
  }

  code(): string {
    return `{\n${this.lines.join('\n')}\n}`;
  }

  remember(term: Term, code: string | ListCode): void {
    this.computed.set(term, code);
  }

  recall(term: Term): string | ListCode | undefined {
    // Further out, the same number may be the variable of another loop.
    return this.computed.get(term) ?? (this.binds(term) ? undefined : this.parent?.recall(term));
  }

  nameOf(variable: number): string {
    if (this.loop?.variable === variable) return this.loop.name;
    if (!this.parent) throw new Error(`Loop variable ${variable} is not bound`);
    return this.parent.nameOf(variable);
  }

  /** The block before the outermost loop that the term does not depend on, or else this one. */
  homeOf(term: Term): Block {
    return this.outsideLoops(term) ?? this;
  }

  private outsideLoops(term: Term): Block | undefined {
    if (!this.parent || this.binds(term)) return undefined;
    return this.parent.outsideLoops(term) ?? (this.loop ? this.parent : undefined);
  }

  private binds(term: Term): boolean {
    return this.loop !== undefined && term.free.includes(this.loop.variable);
  }
}
