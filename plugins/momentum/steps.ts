import {
  col,
  ConfigError,
  expr,
  suggestName,
  toExpression,
  type Deferred,
  type Expression,
  type ExpressionLike,
  type Frame,
  type Logger,
  type Place,
} from '../../core/index.js';
import type { CorrectionManager } from '../correction/correction-manager.js';
import type { Correction } from '../correction/correction.js';
import { PrivateColumns } from './private-columns.js';
import { relativeShift } from './uncertainty.js';
import { cartesian, difference, kept, vectorSum } from './vector.js';

interface MomentumVariation {
  readonly name: string;
  readonly upPt: string;
  readonly downPt: string;
  readonly upMass: string;
  readonly downMass: string;
}

interface Momentum {
  readonly pt: string;
  readonly mass: string;
}

export type Inputs = readonly ExpressionLike[];

/**
 * Corrections to one kind of object, a step at a time, by the methods of RDFAnalyzerCore. Each defines columns at once.
 * A blank name of a mass column is that of the pt column, with the mass's prefix in place of the pt's.
 */
export class MomentumSteps {
  /** Where errors in the next steps are reported. */
  place?: Place;
  protected stored: Readonly<Record<'pt' | 'eta' | 'phi' | 'mass', string>>;
  protected inputCollection = '';
  private met = { pt: '', phi: '' };
  private readonly sourceSets = new Map<string, readonly string[]>();
  private readonly variations: MomentumVariation[] = [];
  /** Those of `addVariation`, which apply to every output. */
  private readonly added: MomentumVariation[] = [];
  private readonly outputs: Momentum[] = [];
  private readonly copied: { readonly nominal: string; readonly prefix: string }[] = [];

  constructor(
    protected readonly frame: Frame,
    protected readonly logger: Logger,
    collection: string,
  ) {
    const [pt, eta, phi, mass] = ['pt', 'eta', 'phi', 'mass'].map((field) => `${collection}_${field}`);
    this.stored = { pt, eta, phi, mass };
  }

  /** NanoAOD's by default. */
  setObjectColumns(pt: string, eta: string, phi: string, mass = ''): void {
    this.stored = { pt, eta, phi, mass };
  }

  setMETColumns(pt: string, phi: string): void {
    this.met = { pt, phi };
  }

  applyCorrection(
    inPt: string,
    factor: ExpressionLike,
    outPt: string,
    applyToMass = true,
    inMass = '',
    outMass = '',
  ): void {
    const scale = this.columnsFor(outPt).define('factor', toExpression(factor));
    this.define(outPt, expr`${col(inPt)} * ${scale}`);
    const [from, to] = [inMass || this.massOf(inPt), outMass || this.massOf(outPt)];
    if (applyToMass && from && to) this.define(to, () => expr`${col(from)} * ${scale}`);
  }

  applyCorrectionlib(
    corrections: CorrectionManager,
    name: string,
    stringArgs: readonly string[],
    inPt: string,
    outPt: string,
    applyToMass = true,
    inMass = '',
    outMass = '',
    inputs: Inputs = [],
    outputIsRelativeDelta = false,
    direction = 1,
  ): void {
    const value = this.evaluate(corrections, name, stringArgs, inPt, inputs);
    this.frame.defineOptional([name, ...stringArgs].join('_'), value.at(this.place));
    const factor = outputIsRelativeDelta ? expr`1 + ${direction} * ${relativeShift(value)}` : value;
    this.applyCorrection(inPt, factor, outPt, applyToMass, inMass, outMass);
  }

  registerSystematicSources(set: string, sources: readonly string[]): void {
    this.sourceSets.set(set, [...sources]);
  }

  getSystematicSources(set: string): readonly string[] {
    const sources = this.sourceSets.get(set);
    if (sources) return sources;
    const hint = suggestName(set, this.sourceSets.keys()) ?? 'Call registerSystematicSources first.';
    throw new ConfigError(`There is no set of sources "${set}".`, { hint });
  }

  /** These columns replace the pt and mass of every `defineCollectionOutput` in `<name>Up` and `Down`. */
  addVariation(name: string, upPt: string, downPt: string, upMass = '', downMass = ''): void {
    if (!upMass !== !downMass) throw new ConfigError(`The variation ${name} needs both masses, or neither.`);
    const variation = { name, upPt, downPt, upMass, downMass };
    this.added.push(variation);
    for (const output of this.outputs) this.link(variation, output);
    this.record(variation);
  }

  /** Subtracts the change of each object whose nominal `afterPt` is above the threshold. */
  propagateMET(
    metPt: string,
    metPhi: string,
    beforePt: string,
    afterPt: string,
    outPt: string,
    outPhi: string,
    threshold = 0,
  ): void {
    const columns = this.columnsFor(outPt);
    const counts = columns.define('counts', expr`${this.frame.under(undefined, col(afterPt))} > ${threshold}`);
    const change = vectorSum(columns, expr`${col(afterPt)} - ${col(beforePt)}`, col(this.stored.phi), counts);
    const { x, y } = difference(kept(columns, cartesian(col(metPt), col(metPhi))), change);
    this.define(outPt, expr`hypot(${x}, ${y})`);
    this.define(outPhi, expr`atan2(${y}, ${x})`);
  }

  setInputCollection(collection: string): void {
    this.inputCollection = collection;
  }

  /** The input collection, by default all objects, with this pt and mass and in descending pt. */
  defineCollectionOutput(pt: string, output: string, mass = ''): void {
    const linked = { pt, mass: mass || (this.frame.has(this.massOf(pt)) ? this.massOf(pt) : '') };
    const objects = this.inputCollection ? col(this.inputCollection) : this.allObjects();
    const corrected = linked.mass
      ? expr`${objects}.map(o => ({ ...o, pt: ${col(pt)}[o.idx], mass: ${col(linked.mass)}[o.idx] }))`
      : expr`${objects}.map(o => ({ ...o, pt: ${col(pt)}[o.idx] }))`;
    this.define(output, expr`${corrected}.sortBy(o => -o.pt)`);
    if (this.outputs.some((other) => other.pt === pt)) return;
    this.outputs.push(linked);
    for (const variation of this.added) this.link(variation, linked);
  }

  /** Defines `<prefix>_<variation>` for each variation. Results need none of them: variations flow by themselves. */
  defineVariationCollections(nominal: string, prefix: string, map = ''): void {
    this.copied.push({ nominal, prefix });
    for (const { name } of this.variations) this.copy(nominal, prefix, name);
    if (!map) return;
    const { place } = this;
    this.frame.define(map, () => {
      throw new ConfigError(`"${map}" is a map of variations, which does not exist here.`, {
        place,
        hint: `Use ${nominal}; it is varied by itself.`,
      });
    });
  }

  /** The usual name of the mass that goes with a pt, or an empty one. */
  massOf(ptColumn: string): string {
    const { pt, mass } = this.stored;
    return mass && ptColumn.startsWith(pt) ? mass + ptColumn.slice(pt.length) : '';
  }

  getMETPtColumn(): string {
    return this.met.pt;
  }

  getMETPhiColumn(): string {
    return this.met.phi;
  }

  getVariations(): readonly MomentumVariation[] {
    return this.variations;
  }

  /** Refuses a variation that would vary nothing. */
  book(): void {
    if (this.added.length === 0 || this.outputs.length > 0) return;
    throw new ConfigError(`The variation ${this.added[0].name} has no nominal pt to replace.`, {
      hint: 'Name that with defineCollectionOutput, or use a row of systematicConfig.',
    });
  }

  protected define(name: string, value: Expression | Deferred<Expression>): void {
    const { place } = this;
    this.frame.define(name, typeof value === 'function' ? () => value().at(place) : value.at(place));
  }

  protected columnsFor(output: string): PrivateColumns {
    return new PrivateColumns(this.frame, output, this.place);
  }

  protected record(variation: MomentumVariation): void {
    this.variations.push(variation);
    for (const { nominal, prefix } of this.copied) this.copy(nominal, prefix, variation.name);
  }

  /** The values for a correction that is given no inputs, by its own names for them. */
  protected namedInputs(pt: string): Readonly<Record<string, Expression | undefined>> {
    return { pt: col(pt), eta: col(this.stored.eta), phi: col(this.stored.phi) };
  }

  protected evaluate(
    corrections: CorrectionManager,
    name: string,
    strings: readonly string[],
    pt: string,
    given: Inputs,
    source?: string,
  ): Expression {
    const { correction, inputs } = corrections.getCorrection(name, source);
    return this.call(corrections, correction, strings, pt, given.length > 0 ? given : inputs);
  }

  protected call(
    { calls }: CorrectionManager,
    correction: Correction,
    strings: readonly string[],
    pt: string,
    numbers: Inputs,
  ): Expression {
    return numbers.length > 0
      ? calls.inOrder(correction, strings, numbers.map(toExpression), this.place)
      : calls.byName(correction, strings, this.namedInputs(pt), this.place);
  }

  private allObjects(): Expression {
    const { pt, eta, phi, mass } = this.stored;
    const collection = /^(.+)[_.]eta$/.exec(eta)?.[1];
    const objects = collection ? col(collection) : expr`${col(pt)}.map((pt, idx) => ({ pt, idx }))`;
    const placed = expr`${objects}.map((o, i) => ({ ...o, eta: ${col(eta)}[i], phi: ${col(phi)}[i] }))`;
    return this.frame.has(mass) ? expr`${placed}.map((o, i) => ({ ...o, mass: ${col(mass)}[i] }))` : placed;
  }

  private copy(nominal: string, prefix: string, name: string): void {
    for (const variation of [`${name}Up`, `${name}Down`]) {
      this.define(`${prefix}_${variation}`, () => this.frame.under(variation, col(nominal)));
    }
  }

  private link({ name, upPt, downPt, upMass, downMass }: MomentumVariation, { pt, mass }: Momentum): void {
    const vary = (column: string, up: string, down: string): void =>
      this.frame.vary(column, { [`${name}Up`]: col(up), [`${name}Down`]: col(down) }, { place: this.place });
    vary(pt, upPt, downPt);
    if (upMass && mass) vary(mass, upMass, downMass);
    else if (upMass) this.logger.warn(`${name} does not vary the mass, since ${pt} has no corrected mass column.`);
  }
}
