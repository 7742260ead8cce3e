import {
  col,
  ConfigError,
  expr,
  suggestName,
  toExpression,
  type Expression,
  type ExpressionLike,
  type Frame,
  type Logger,
  type Sample,
} from '../../core/index.js';
import type { CorrectionManager } from '../correction/correction-manager.js';
import { PrivateColumns } from '../momentum/private-columns.js';
import { cartesian, difference, vectorSum } from '../momentum/vector.js';
import {
  directedFactors,
  MATCH_RESOLUTIONS,
  MET_THRESHOLD,
  oppositeFactors,
  relativeShift,
  smearingFactor,
} from './formulas.js';

export interface JetVariation {
  readonly name: string;
  readonly upPt: string;
  readonly downPt: string;
  readonly upMass: string;
  readonly downMass: string;
}

interface Output {
  readonly pt: string;
  readonly mass: string;
}

type Inputs = readonly ExpressionLike[];

const NANOAOD_RHO = ['Rho_fixedGridRhoFastjetAll', 'fixedGridRhoFastjetAll'];

/**
 * Jet corrections one step at a time, by the methods of RDFAnalyzerCore. Each defines columns at once. A blank name of
 * a mass column is that of the pt column, with the mass's prefix in place of the pt's.
 */
export class JetSteps {
  private jet = { pt: 'Jet_pt', eta: 'Jet_eta', phi: 'Jet_phi', mass: 'Jet_mass' };
  private met = { pt: '', phi: '' };
  private smearing?: { readonly genPt: string; readonly rho: string; readonly event: string };
  private rawPt = '';
  private inputCollection = '';
  private readonly sourceSets = new Map<string, readonly string[]>();
  private readonly variations: JetVariation[] = [];
  /** Those of `addVariation`, which apply to every output. */
  private readonly added: JetVariation[] = [];
  private readonly outputs: Output[] = [];

  constructor(
    protected readonly frame: Frame,
    protected readonly sample: Sample,
    protected readonly logger: Logger,
  ) {}

  /** NanoAOD's `Jet` by default. */
  setJetColumns(pt: string, eta: string, phi: string, mass: string): void {
    this.jet = { pt, eta, phi, mass };
  }

  setMETColumns(pt: string, phi: string): void {
    this.met = { pt, phi };
  }

  /** Defines `<pt>_raw` and `<mass>_raw`. */
  removeExistingCorrections(rawFactor: string): void {
    this.rawPt = `${this.jet.pt}_raw`;
    this.applyCorrection(this.jet.pt, expr`1 - ${col(rawFactor)}`, this.rawPt);
  }

  setRawPtColumn(column: string): void {
    this.rawPt = column;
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
    this.frame.define(outPt, expr`${col(inPt)} * ${scale}`);
    const [from, to] = [inMass || this.massOf(inPt), outMass || this.massOf(outPt)];
    if (applyToMass && from && to && (inMass || this.frame.has(from)))
      this.frame.define(to, expr`${col(from)} * ${scale}`);
  }

  /** Without `inputs`, here or in its config, the correction's inputs are matched by name. */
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

  /**
   * Varies `inPt` and its mass in `<source>Up` and `Down`, and defines `<prefix>_<source>_up` and `_down`. The
   * correction has the source in its name (`{source}`) or as its first string, which "up" or "down" may follow.
   */
  applySystematicSet(
    corrections: CorrectionManager,
    name: string,
    set: string,
    inPt: string,
    prefix: string,
    applyToMass = true,
    inputs: Inputs = [],
    inMass = '',
  ): void {
    const mass = inMass || (this.frame.has(this.massOf(inPt)) ? this.massOf(inPt) : '');
    for (const source of this.getSystematicSources(set)) {
      const { correction } = corrections.getCorrection(name, source);
      const stringCount = correction.inputs.filter(({ type }) => type === 'string').length;
      if (stringCount === 0 && !correction.name.includes(source)) {
        throw new ConfigError(`${correction.signature} does not depend on the source "${source}".`, {
          hint: 'Register it with {source} in its correction name.',
        });
      }
      const shift = (direction: string): Expression =>
        relativeShift(
          this.evaluate(corrections, name, [source, direction].slice(0, stringCount), inPt, inputs, source),
        );
      const factors = stringCount < 2 ? oppositeFactors(shift('up')) : directedFactors(shift('up'), shift('down'));
      const [up, down] = (['up', 'down'] as const).map((direction) => {
        const variation = source + (direction === 'up' ? 'Up' : 'Down');
        const [outPt, factor] = [`${prefix}_${source}_${direction}`, factors[direction]];
        const outMass = applyToMass && mass ? this.massOf(outPt) || `${outPt}_mass` : '';
        for (const [from, to] of outMass
          ? [
              [inPt, outPt],
              [mass, outMass],
            ]
          : [[inPt, outPt]]) {
          const varied = expr`${col(from)} * ${factor}`;
          this.frame.vary(from, { [variation]: varied });
          this.frame.define(to, () => this.frame.under(undefined, varied));
        }
        return { pt: outPt, mass: outMass };
      });
      this.variations.push({ name: source, upPt: up.pt, downPt: down.pt, upMass: up.mass, downMass: down.mass });
    }
  }

  /** These columns replace the pt and mass of every `defineCollectionOutput` in `<name>Up` and `Down`. */
  addVariation(name: string, upPt: string, downPt: string, upMass = '', downMass = ''): void {
    const variation = { name, upPt, downPt, upMass, downMass };
    this.variations.push(variation);
    this.added.push(variation);
    for (const output of this.outputs) this.link(variation, output);
  }

  /** `genPt` has the pt of each jet's generator jet, and 0 or less for none. */
  setJERSmearingColumns(genPt: string, rho: string, event: string): void {
    this.smearing = { genPt, rho, event };
  }

  /** Leaves data as it is. */
  applyJERSmearing(
    corrections: CorrectionManager,
    resolution: string,
    scaleFactor: string,
    inPt: string,
    outPt: string,
    systematic = 'nom',
    applyToMass = true,
    inMass = '',
    outMass = '',
    resolutionInputs: Inputs = [],
    scaleFactorInputs: Inputs = [],
  ): void {
    if (this.sample.isData) return this.applyCorrection(inPt, '1', outPt, applyToMass, inMass, outMass);
    if (!this.smearing) throw new ConfigError('applyJERSmearing needs setJERSmearingColumns first.');
    const columns = this.columnsFor(outPt);
    const [pt, eta, phi, candidate] = [inPt, this.jet.eta, this.jet.phi, this.smearing.genPt].map(col);
    const width = columns.define('resolution', this.evaluate(corrections, resolution, [], inPt, resolutionInputs));
    const genPt = expr`Where(abs(${pt} - ${candidate}) < ${MATCH_RESOLUTIONS} * ${width} * ${pt}, ${candidate}, 0)`;
    const gaussian = columns.random('gaussian', 'jer', eta, phi, this.smearing.event);
    const scale = this.evaluate(corrections, scaleFactor, [systematic], inPt, scaleFactorInputs);
    const factor = smearingFactor({ pt, eta, resolution: width, genPt, gaussian }, scale);
    this.applyCorrection(inPt, factor, outPt, applyToMass, inMass, outMass);
  }

  /** Subtracts the change of each jet whose nominal `afterPt` is above the threshold. */
  propagateMET(
    metPt: string,
    metPhi: string,
    beforePt: string,
    afterPt: string,
    outPt: string,
    outPhi: string,
    threshold = MET_THRESHOLD,
  ): void {
    if (beforePt === this.rawPt && /^(Puppi|PF)?MET_pt$/.test(metPt)) {
      this.logger.warn(
        `${metPt} has a JEC in it already, so the change from ${beforePt} counts twice. Start from Raw${metPt} or from ${this.jet.pt}.`,
      );
    }
    const columns = this.columnsFor(outPt);
    const counts = columns.define('counts', () => expr`${this.frame.under(undefined, col(afterPt))} > ${threshold}`);
    const change = vectorSum(columns, expr`${col(afterPt)} - ${col(beforePt)}`, col(this.jet.phi), counts);
    const { x, y } = difference(cartesian(col(metPt), col(metPhi)), change);
    this.frame.define(outPt, expr`hypot(${x}, ${y})`);
    this.frame.define(outPhi, expr`atan2(${y}, ${x})`);
  }

  setInputJetCollection(collection: string): void {
    this.inputCollection = collection;
  }

  /** The input collection, by default all jets, with this pt and mass and in descending pt. */
  defineCollectionOutput(pt: string, output: string, mass = ''): void {
    const linked = { pt, mass: mass || (this.frame.has(this.massOf(pt)) ? this.massOf(pt) : '') };
    const jets = col(this.inputCollection || this.jet.pt.replace(/[_.][^_.]*$/, ''));
    const corrected = linked.mass
      ? expr`${jets}.map(j => ({ ...j, pt: ${col(pt)}[j.idx], mass: ${col(linked.mass)}[j.idx] }))`
      : expr`${jets}.map(j => ({ ...j, pt: ${col(pt)}[j.idx] }))`;
    this.frame.define(output, expr`${corrected}.sortBy(j => -j.pt)`);
    if (this.outputs.some((other) => other.pt === pt)) return;
    this.outputs.push(linked);
    for (const variation of this.added) this.link(variation, linked);
  }

  /** Defines `<prefix>_<variation>` for each variation so far. Results need none of them: variations flow by themselves. */
  defineVariationCollections(nominal: string, prefix: string, map = ''): void {
    for (const variation of this.variations.flatMap(({ name }) => [`${name}Up`, `${name}Down`])) {
      this.frame.define(`${prefix}_${variation}`, () => this.frame.under(variation, col(nominal)));
    }
    if (!map) return;
    this.frame.define(map, () => {
      throw new ConfigError(`"${map}" is a map of variations, which does not exist here.`, {
        hint: `Use ${nominal}; it is varied by itself.`,
      });
    });
  }

  getRawPtColumn(): string {
    return this.rawPt;
  }

  getPtColumn(): string {
    return this.jet.pt;
  }

  getMassColumn(): string {
    return this.jet.mass;
  }

  getMETPtColumn(): string {
    return this.met.pt;
  }

  getMETPhiColumn(): string {
    return this.met.phi;
  }

  getInputJetCollectionColumn(): string {
    return this.inputCollection;
  }

  getVariations(): readonly JetVariation[] {
    return this.variations;
  }

  private columnsFor(output: string): PrivateColumns {
    return new PrivateColumns(this.frame, output);
  }

  private massOf(ptColumn: string): string {
    const { pt, mass } = this.jet;
    return mass && ptColumn.startsWith(pt) ? mass + ptColumn.slice(pt.length) : '';
  }

  private link({ name, upPt, downPt, upMass, downMass }: JetVariation, { pt, mass }: Output): void {
    this.frame.vary(pt, { [`${name}Up`]: col(upPt), [`${name}Down`]: col(downPt) });
    if (mass && upMass && downMass)
      this.frame.vary(mass, { [`${name}Up`]: col(upMass), [`${name}Down`]: col(downMass) });
  }

  private evaluate(
    corrections: CorrectionManager,
    name: string,
    strings: readonly string[],
    pt: string,
    given: Inputs,
    source?: string,
  ): Expression {
    const { correction, inputs } = corrections.getCorrection(name, source);
    const numbers = given.length > 0 ? given.map(toExpression) : inputs;
    if (numbers.length > 0) return corrections.calls.inOrder(correction, strings, numbers);
    const [JetPt, JetEta, JetPhi, JetA, run] = [
      pt,
      this.jet.eta,
      this.jet.phi,
      this.jet.eta.replace(/eta$/, 'area'),
      'run',
    ].map(col);
    const rho = this.smearing?.rho ?? NANOAOD_RHO.find((column) => this.frame.has(column));
    const known = {
      JetPt,
      JetEta,
      JetPhi,
      JetA: this.jet.eta.endsWith('eta') ? JetA : undefined,
      run,
      Rho: rho === undefined ? undefined : col(rho),
    };
    return corrections.calls.byName(correction, strings, known);
  }
}
