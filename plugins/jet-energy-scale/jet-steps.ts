import { col, ConfigError, expr, type Expression, type Frame, type Logger, type Sample } from '../../core/index.js';
import type { CorrectionManager } from '../correction/correction-manager.js';
import { readCorrectionSet } from '../correction/correction-set.js';
import { MomentumSteps, type Inputs } from '../momentum/steps.js';
import { directedFactors, oppositeFactors, relativeShift } from '../momentum/uncertainty.js';
import { MATCH_RESOLUTIONS, MET_THRESHOLD, smearingFactor } from './formulas.js';
import { resolutionFactor } from './resolution-factor.js';

const NANOAOD_RHO = ['Rho_fixedGridRhoFastjetAll', 'fixedGridRhoFastjetAll'];

/** The steps that only jets have. A correction that is given no inputs gets them by CMS's names, such as `JetPt`. */
export class JetSteps extends MomentumSteps {
  private smearing?: { readonly genPt: string; readonly rho: string; readonly event: string };
  private rawPt = '';
  private removed?: string;

  constructor(
    frame: Frame,
    logger: Logger,
    protected readonly sample: Sample,
    collection: string,
  ) {
    super(frame, logger, collection);
  }

  /** NanoAOD's `Jet` by default. */
  setJetColumns(pt: string, eta: string, phi: string, mass = ''): void {
    this.setObjectColumns(pt, eta, phi, mass);
  }

  /** Defines `<pt>_raw` and `<mass>_raw`. */
  removeExistingCorrections(rawFactor: string): void {
    if (this.removed === rawFactor && this.rawPt === `${this.stored.pt}_raw`) return;
    [this.removed, this.rawPt] = [rawFactor, `${this.stored.pt}_raw`];
    this.applyCorrection(this.stored.pt, expr`1 - ${col(rawFactor)}`, this.rawPt);
  }

  setRawPtColumn(column: string): void {
    this.rawPt = column;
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
    const mass = applyToMass ? inMass || (this.frame.has(this.massOf(inPt)) ? this.massOf(inPt) : '') : '';
    for (const source of this.getSystematicSources(set)) {
      const factors = this.factorsOfSource(corrections, name, source, inPt, inputs);
      const [up, down] = (['up', 'down'] as const).map((direction) => {
        const variation = source + (direction === 'up' ? 'Up' : 'Down');
        const scale = (from: string, to: string): string => {
          const varied = expr`${col(from)} * ${factors[direction]}`;
          this.frame.vary(from, { [variation]: varied }, { place: this.place });
          this.define(to, () => this.frame.under(undefined, varied));
          return to;
        };
        const pt = scale(inPt, `${prefix}_${source}_${direction}`);
        return { pt, mass: mass && scale(mass, this.massOf(pt) || `${pt}_mass`) };
      });
      this.record({ name: source, upPt: up.pt, downPt: down.pt, upMass: up.mass, downMass: down.mass });
    }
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
    const [pt, eta, phi, candidate] = [inPt, this.stored.eta, this.stored.phi, this.smearing.genPt].map(col);
    const width = columns.define('resolution', this.evaluate(corrections, resolution, [], inPt, resolutionInputs));
    const isNear = expr`abs(${pt} - ${candidate}) < ${MATCH_RESOLUTIONS} * ${width} * ${pt}`;
    const genPt = expr`Where(${isNear}, ${candidate}, 0).map(pt => pt ?? 0)`;
    const gaussian = columns.random('gaussian', 'jer', eta, phi, this.smearing.event);
    const { correction, inputs, file } = corrections.getCorrection(scaleFactor);
    const given = scaleFactorInputs.length > 0 ? scaleFactorInputs : inputs;
    const scale = resolutionFactor(
      { correction, set: file ? readCorrectionSet(file) : undefined },
      systematic,
      (each, strings) => this.call(corrections, each, strings, inPt, given),
    );
    const factor = smearingFactor({ pt, eta, resolution: width, genPt, gaussian }, scale);
    this.applyCorrection(inPt, factor, outPt, applyToMass, inMass, outMass);
  }

  override propagateMET(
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
        `${metPt} has a JEC in it already, so the change from ${beforePt} counts twice. Start from Raw${metPt} or from ${this.stored.pt}.`,
      );
    }
    super.propagateMET(metPt, metPhi, beforePt, afterPt, outPt, outPhi, threshold);
  }

  setInputJetCollection(collection: string): void {
    this.setInputCollection(collection);
  }

  getRawPtColumn(): string {
    return this.rawPt;
  }

  protected override namedInputs(pt: string): Readonly<Record<string, Expression | undefined>> {
    const { eta, phi } = this.stored;
    const rho = this.smearing?.rho ?? NANOAOD_RHO.find((column) => this.frame.has(column));
    return {
      JetPt: col(pt),
      JetEta: col(eta),
      JetPhi: col(phi),
      JetA: eta.endsWith('eta') ? col(eta.replace(/eta$/, 'area')) : undefined,
      Rho: rho === undefined ? undefined : col(rho),
      run: col('run'),
    };
  }

  private factorsOfSource(
    corrections: CorrectionManager,
    name: string,
    source: string,
    pt: string,
    inputs: Inputs,
  ): Readonly<Record<'up' | 'down', Expression>> {
    const { correction } = corrections.getCorrection(name, source);
    const stringCount = correction.inputs.filter(({ type }) => type === 'string').length;
    if (stringCount === 0 && !correction.name.includes(source)) {
      throw new ConfigError(`${correction.signature} does not depend on the source "${source}".`, {
        hint: 'Register it with {source} in its correction name.',
      });
    }
    const shift = (direction: string): Expression =>
      relativeShift(this.evaluate(corrections, name, [source, direction].slice(0, stringCount), pt, inputs, source));
    return stringCount < 2 ? oppositeFactors(shift('up')) : directedFactors(shift('up'), shift('down'));
  }
}
