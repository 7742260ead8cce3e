import { col, expr, toExpression, type ExpressionLike } from '../expr/expression.js';
import { conjuncts } from '../expr/ir/build.js';
import { doubtsIn } from '../expr/ir/doubts.js';
import { hoisted } from '../expr/ir/hoist.js';
import { specialize, variationsChanging } from '../expr/ir/specialize.js';
import type { Term } from '../expr/ir/term.js';
import { siteIn } from '../expr/parse.js';
import { expectCondition, expectNumber } from '../expr/values/expect.js';
import { isRecord, iterate, literal, type Value } from '../expr/values/value.js';
import { Site } from '../expr/site.js';
import { formatPlace, type Place } from '../errors.js';
import { checkAxes, withCellsOf } from '../hist/axis.js';
import type { Axis, Histogram } from '../hist/histogram.js';
import { OTHER_BOOKINGS } from '../hist/sums.js';
import type { Accumulator, Booked, Booking, HistogramBooking, InputRead, ValueType } from './declarations.js';
import { DeclaringFrame } from './declaring-frame.js';
import { branchesUnder, mayBeFactorOf, outlineOf } from './dependence.js';
import type { Deferred } from './frame.js';
import { EventLoop } from './event-loop.js';
import type { TaskMemory } from './plan/memory.js';
import { pack, termsOf } from './packing.js';
import { AccumulatorTally } from './results/accumulator-tally.js';
import { fillTerms, type Located } from './results/fill-terms.js';
import { HistogramTally } from './results/histogram-tally.js';
import type { Tally } from './results/tally.js';
import { lengthKeyOf, valueTypeOf } from './value-type.js';
import { allows, type VariationChoice, type VariationPattern } from './variation-choice.js';

/** All that a value is made of. The fields of an object within an object are left out, as links lead on without end. */
function termsIn(value: Value, isNested = false): Term[] {
  if (value.shape === 'scalar') return [value.present, value.term];
  if (value.shape === 'array') {
    const { clauses, element } = iterate(value);
    const bounds = clauses.flatMap((clause) => ('when' in clause ? [clause.when] : [clause.from, clause.to]));
    return [...bounds, ...termsIn(element, isNested)];
  }
  if (!isRecord(value) || isNested) return [value.present];
  return [value.present, ...value.names().flatMap((name) => termsIn(value.field(name)!, value.shape === 'object'))];
}

/** One sample's frame: its declarations, the results that are booked on them, and their totals. */
export class SampleFrame extends DeclaringFrame {
  readonly tallies: Tally[] = [];
  /** Those that rows have used, to be checked against the variations that exist. */
  readonly variationPatterns: VariationPattern[] = [];
  /** Those that move events across a cut or between bins, and do not only weigh them anew. */
  readonly movingVariations = new Set<string>();
  private readonly doubts = new Set<string>();
  private readonly notToFill = new Map<string, string>();
  /** What the results are made of. */
  private readonly booked = new Set<ExpressionLike>();
  private readonly counts: ((isUsed: (column: string) => boolean) => void)[] = [];
  /** The tallies of `countIfUsed` come after this many. */
  private resultCount = 0;
  private isBooked = false;
  private cells = 0;
  private heldBytes = 0;
  private totals?: unknown[];
  private inputsRead?: readonly InputRead[];

  typeOf(expression: ExpressionLike): ValueType {
    const { value, site } = this.locate(expression);
    return valueTypeOf(value, this.catalog.inputs, site);
  }

  variationsOf(...expressions: ExpressionLike[]): string[] {
    const located = expressions.map((expression) => this.locate(expression));
    return variationsChanging(located.flatMap(({ value }) => termsIn(value)));
  }

  uses(expression: ExpressionLike, column: string): boolean {
    return this.resolver.usesOf([toExpression(expression)])(column);
  }

  branchesOf(expression: ExpressionLike): string[] {
    return branchesUnder(this.nominalNumber(expression));
  }

  mayBeFactorOf(factor: ExpressionLike, product: ExpressionLike): boolean {
    return mayBeFactorOf(this.nominalNumber(factor), this.nominalNumber(product));
  }

  /** A digest of each cut, with its definitions written out. */
  outlinesOfCuts(): string[] {
    return this.conditionsOf({}).map((condition) => outlineOf(specialize(condition)));
  }

  variationFilter(choice: VariationChoice): (variation: string) => boolean {
    this.variationPatterns.push(...(choice.variations ?? []), ...(choice.skipVariations ?? []));
    return (variation) => allows(choice, variation);
  }

  warnIfFilled(column: string, message: string): void {
    this.notToFill.set(column, message);
  }

  inputs(): readonly InputRead[] {
    if (!this.inputsRead) throw new Error('The events have not been read yet. Ask from finalize.');
    return this.inputsRead;
  }

  accumulate<State>(accumulator: Accumulator<State>): Booked<State> {
    const conditions = this.conditionsOf(accumulator);
    const inputs = accumulator.inputs.map((input) => {
      this.booked.add(input);
      const { value, site } = this.locate(input, accumulator.place);
      return { ...pack(value, accumulator.exactTypes ?? false, site), site };
    });
    const variations = this.variationsFor(accumulator, [...conditions, ...inputs.flatMap(termsOf)]);
    const tally = new AccumulatorTally(
      accumulator.title ?? 'accumulators',
      accumulator,
      conditions,
      inputs,
      variations,
    );
    return this.book(tally, variations, (totals, variation) => tally.resultOf(totals, variation));
  }

  histogram(booking: HistogramBooking): Booked<Histogram & { readonly skipped: number }> {
    const { title = '', place, lenient = false } = booking;
    const axes = booking.axes.map(({ label, bins, lower, upper, edges, binLabels }): Axis => ({
      label,
      bins,
      lower,
      upper,
      ...(edges && { edges }),
      ...(binLabels && { binLabels }),
    }));
    checkAxes(axes, place);
    const conditions = this.conditionsOf(booking);
    const variables = booking.axes.map(({ variable }) => this.locate(variable, place));
    const unweighted = { value: literal(1), site: new Site(place, '') };
    const terms = fillTerms(variables, booking.weight === undefined ? unweighted : this.locate(booking.weight, place));
    const variations = this.variationsFor(booking, [...conditions, ...terms.coordinates, terms.weight, terms.present]);
    for (const filled of [booking.weight ?? [], booking.axes.map(({ variable }) => variable)].flat()) {
      this.booked.add(filled);
      this.checkFilled(filled, place);
    }
    for (const term of [...conditions, ...terms.coordinates])
      for (const name of term.variations) this.movingVariations.add(name);
    this.cells = withCellsOf(axes, variations.length + 1, this.cells, place);
    const tally = new HistogramTally(title, axes, conditions, terms, variations, lenient, this.heldBytes);
    this.heldBytes += tally.heldBytes;
    return this.book(tally, variations, (totals, variation) => tally.resultOf(totals, variation));
  }

  /** The value of an expression, for those who print it. */
  locate(source: ExpressionLike, place?: Place): Located {
    if (!this.isSealed)
      throw new Error('Not everything has been declared yet. Ask from book, or a deferred definition.');
    const expression = toExpression(source);
    return { value: this.resolver.evaluate(expression, place), site: siteIn(expression, place) };
  }

  countIfUsed(column: string, kinds: number, kind: Deferred<ExpressionLike>, among?: ExpressionLike): () => number[] {
    let counted: Booked<Histogram> | undefined;
    this.counts.push((isUsed) => {
      if (!isUsed(column)) return;
      const variable = this.under(undefined, kind());
      counted = this.histogram({
        title: 'checks',
        axes: [{ label: '', bins: kinds, lower: 0, upper: kinds, variable }],
        // Only in a condition is a failure passed over.
        selection: [
          ...this.cuts.map(({ condition }) => condition),
          ...(among ? [among] : []),
          expr`${variable} + 0.5 > 0`,
        ],
        variations: false,
        lenient: true,
      });
    });
    return () => (counted ? [...counted.get().sumw.subarray(1, kinds + 1)] : new Array<number>(kinds).fill(0));
  }

  endBooking(): void {
    this.resultCount = this.tallies.length;
    const isUsed = this.resolver.usesOf([...this.booked].map(toExpression));
    for (const book of this.counts) book(isUsed);
    this.isBooked = true;
  }

  /** For the tallies at these positions; by default for all. */
  newLoop(seconds?: Map<string, number>, positions?: readonly number[], memory?: TaskMemory): EventLoop {
    const tallies = positions?.map((position) => this.tallies[position]) ?? this.tallies;
    return new EventLoop(tallies, this.catalog.inputs.location, seconds, memory);
  }

  /** Adds the states that a task filled. */
  async merge(states: readonly unknown[]): Promise<void> {
    const totals = this.ensureTotals();
    // A task that an earlier release ran has no counts.
    if (states.length !== totals.length && states.length !== this.resultCount) throw new Error(OTHER_BOOKINGS);
    for (const [index, state] of states.entries()) await this.tallies[index].merge(totals[index], state);
  }

  /** Which of a task's states are lists of `Sums`. */
  histogramPositions(): number[] {
    return this.tallies.flatMap((tally, position) => (tally instanceof HistogramTally ? position : []));
  }

  /** Makes the results available; without `inputs`, unavailable again. */
  complete(inputs?: readonly InputRead[]): void {
    this.inputsRead = inputs;
  }

  private checkFilled(expression: ExpressionLike, place: Place | undefined): void {
    const lengthOf = (source: ExpressionLike): string | undefined => {
      const { value } = this.locate(source);
      return value.shape === 'array' ? lengthKeyOf(value) : undefined;
    };
    for (const [column, message] of this.notToFill) {
      const length = lengthOf(expression);
      if (length && this.uses(expression, column) && length === lengthOf(col(column)))
        this.logger.warn(place ? `${formatPlace(place)}: ${message}` : message);
    }
  }

  private nominalNumber(expression: ExpressionLike): Term {
    const { value, site } = this.locate(expression);
    return specialize(expectNumber(value, 'A weight', site).term);
  }

  private ensureTotals(): unknown[] {
    return (this.totals ??= this.tallies.map((tally) => tally.create()));
  }

  private conditionsOf({ selection, place }: Booking): Term[] {
    return (selection ?? this.cuts.map(({ condition }) => condition)).map((condition) => {
      this.booked.add(condition);
      const { value, site } = this.locate(condition, place);
      return expectCondition(value, 'A cut', site);
    });
  }

  private variationsFor({ variations = true, place: booked }: Booking, terms: readonly Term[]): string[] {
    for (const { doubt, place } of doubtsIn(terms)) {
      if (this.doubts.has(doubt)) continue;
      this.doubts.add(doubt);
      const where = place ?? booked;
      this.logger.warn(where ? `${formatPlace(where)}: ${doubt}` : doubt);
    }
    for (const term of terms) for (const name of term.variations) this.reachedVariations.add(name);
    return variations
      ? variationsChanging(terms.flatMap(conjuncts).map(hoisted), variations === true ? undefined : variations)
      : [];
  }

  private book<State, Result>(
    tally: Tally<State>,
    variations: readonly string[],
    resultOf: (totals: State, variation: string | undefined) => Result,
  ): Booked<Result> {
    if (this.isBooked || !this.isSealed) throw new Error('Results are booked from the book hook.');
    const index = this.tallies.push(tally as Tally) - 1;
    const get = (variation?: string): Result => {
      this.inputs();
      return resultOf(this.ensureTotals()[index] as State, variation);
    };
    return { variations, get };
  }
}
