import type { Sample } from '../datasets/sample.js';
import { ConfigError, formatPlace, type Place } from '../errors.js';
import { col, expr, type Expression, type ExpressionLike } from '../expr/expression.js';
import type { Booked, Layout } from '../frame/declarations.js';
import type { EventFunction } from '../frame/frame.js';
import type { SampleFrame } from '../frame/sample-frame.js';
import type { Logger } from '../logger.js';
import { checkArity, located } from './blame.js';
import type { Replacement } from './chain.js';
import { bookValues } from './taken-values.js';

type Where = Place | undefined;
type Source = [source: ExpressionLike | EventFunction, inputs?: readonly ExpressionLike[], type?: Layout];

/** `Jet` of `Jet_pt` and `Jet.pt`. */
const stemOf = (name: string): string => name.split(/[._]/)[0];
const sameColumn = (a: string, b: string): boolean =>
  a.replace('.', '_') === b.replace('.', '_') || a === stemOf(b) || b === stemOf(a);

/** Puts the calls of analysis code into one sample's frame. Unlike a config's entries, they have an order. */
export class CodeDeclarations {
  /** The values of `take`, by expression. */
  readonly taken = new Map<string, Booked<unknown[]>>();
  private readonly wanted: { name: string; value: Expression; variations: boolean }[] = [];
  private readonly varied: string[] = [];
  /** Every name in the expressions so far. */
  private readonly mentioned = new Set<string>();
  /** The columns that some line sees as they were before a later one redefined them. */
  private readonly outdated: { name: string; before: Expression; place: Where }[] = [];
  private helpers = 0;

  constructor(
    private readonly frame: SampleFrame,
    private readonly sample: Sample,
    private readonly logger: Logger,
  ) {}

  has(name: string): boolean {
    return this.frame.has(name);
  }

  define(place: Where, name: string, ...source: Source): void {
    this.put('define', place, name, source);
  }

  redefine(place: Where, name: string, ...source: Source): void {
    if (this.varied.some((target) => sameColumn(target, name))) {
      const hint = 'Call vary after redefine: a variation replaces the last definition.';
      throw new ConfigError(`"${name}" is redefined after it was varied.`, { place, hint });
    }
    if ([...this.mentioned].some((word) => sameColumn(word, name))) {
      this.outdated.push({ name, before: this.frame.asDeclaredSoFar(col(name)), place });
    }
    const mentioned = new Set(this.mentioned);
    this.put('redefine', place, name, source);
    // Its own use of the old column loses nothing.
    for (const word of this.mentioned) if (!mentioned.has(word) && sameColumn(word, name)) this.mentioned.delete(word);
  }

  definePerSample(place: Where, name: string, valueOf: (sample: Sample) => unknown): void {
    const value = valueOf(this.sample);
    if (typeof value === 'number') return this.frame.define(name, expr`${value} / 1`.at(place));
    if (typeof value === 'boolean' || typeof value === 'string')
      return this.frame.define(name, expr`${value}`.at(place));
    const hint = 'Return a number, a boolean or a string for every sample.';
    throw new ConfigError(`"${name}" is ${String(value)} for the sample ${this.sample.name}.`, { place, hint });
  }

  filter(place: Where, name: string, ...[condition, inputs]: Source): void {
    if (typeof name !== 'string' || condition === undefined) {
      const hint = 'Write filter("twoJets", "nJet >= 2").';
      throw new ConfigError('A filter takes a name for the cutflow, and then its condition.', { place, hint });
    }
    this.frame.filter(name, this.valueOf(place, name, [condition, inputs, 'bool']));
  }

  vary(place: Where, column: string, replacements: Readonly<Record<string, Replacement>>): void {
    if (typeof replacements !== 'object' || Array.isArray(replacements)) {
      const hint = 'Write vary("MET_pt", { metUp: "MET_pt * 1.1", metDown: "MET_pt * 0.9" }).';
      throw new ConfigError(`The variations of "${column}" must be given by name.`, { place, hint });
    }
    this.varied.push(column);
    for (const [name, given] of Object.entries(replacements)) {
      const source = (Array.isArray(given) ? given : [given]) as Source;
      this.frame.vary(column, { [name]: this.valueOf(place, name, source) }, { place });
    }
  }

  take(place: Where, expressions: readonly string[], variations: boolean): void {
    for (const name of expressions) {
      this.wanted.push({ name, value: this.seen(this.frame.has(name) ? col(name) : name, place), variations });
    }
  }

  book(): void {
    const { frame } = this;
    for (const { name, value, variations } of this.wanted) this.taken.set(name, bookValues(frame, value, variations));
    for (const { name, before, place } of this.outdated) {
      const reaching = frame.variationsOf(before);
      const lost = frame.variationsOf(col(name)).filter((variation) => !reaching.includes(variation));
      if (lost.length === 0) continue;
      this.logger.warn(
        `${place ? `${formatPlace(place)}: ` : ''}The lines above this one use "${name}" as it was before, which ` +
          `${lost.join(', ')} do not change. Move redefine above them if they should follow.`,
      );
    }
  }

  private seen(source: ExpressionLike, place: Where): Expression {
    const expression = located(source, place);
    for (const word of String(expression).match(/[A-Za-z_]\w*/g) ?? []) this.mentioned.add(word);
    return this.frame.asDeclaredSoFar(expression);
  }

  private put(method: 'define' | 'redefine', place: Where, name: string, [source, inputs, type]: Source): void {
    if (typeof source !== 'function') return this.frame[method](name, this.seen(source, place));
    checkArity(name, source, inputs!, place);
    const seen = inputs!.map((input) => this.seen(this.isOddName(input) ? col(input) : input, place));
    this.frame[method](name, source, seen, type);
  }

  /** Such as `Muon#0.index`, which is a column but no expression. */
  private isOddName(input: ExpressionLike): input is string {
    return typeof input === 'string' && !/^[\w.]+$/.test(input) && this.frame.has(input);
  }

  /** A function gets a private column. */
  private valueOf(place: Where, title: string, source: Source): Expression {
    if (typeof source[0] !== 'function') return this.seen(source[0], place);
    checkArity(title, source[0], source[1]!, place);
    const name = `_${++this.helpers}:${title}`;
    this.put('define', place, name, source);
    return col(name).at(place);
  }
}
