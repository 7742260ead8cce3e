// Warns of the weights that give wrong yields in silence, before the first event wherever that can be told.
import { col, flag, type Config, type Expression, type Frame, type Logger, type Sample } from '../../core/index.js';
import { CounterManager } from '../counter/counter-manager.js';
import type { AuditEntry } from './audit.js';
import { appliedGeneratorWeight, notAppliedWarning, notCountedWarning, type Factor } from './generator-weight.js';

export interface CheckedFactor extends Factor {
  /** The warning if it weighs data. Absent where that is said to be meant. */
  readonly ifOnData?: string;
}

export class WeightChecks {
  private readonly counted?: Expression;
  /** Whether the sample is scaled by a sum of weights. */
  private readonly isScaled: boolean;
  private factors: readonly CheckedFactor[] = [];
  private applied?: Expression;

  constructor(
    private readonly frame: Frame,
    config: Config,
    private readonly sample: Sample,
    private readonly logger: Logger,
  ) {
    this.counted = config.get('counterWeightBranch', CounterManager.settings.counterWeightBranch);
    this.isScaled = !sample.isData && config.has('datasetManifest') && config.get('normalize', flag().default(true));
  }

  /** What the sum of weights is of, or should be. */
  get generatorWeight(): Expression | undefined {
    return this.counted ?? this.applied;
  }

  /** `eventWeight` is absent where it is a stored column, of which nothing can be told. */
  beforeEvents(factors: readonly CheckedFactor[], eventWeight: string | undefined): void {
    const { frame, counted, logger } = this;
    this.factors = factors;
    if (this.sample.isData) {
      return this.warnOfData(({ value }) => {
        const type = frame.typeOf(value);
        return type.kind === 'column' && type.constants?.includes(1) === false;
      });
    }
    this.applied = appliedGeneratorWeight(frame, factors);
    if (!this.isScaled) return;
    if (!counted && this.applied) logger.warn(notCountedWarning(this.applied, this.isSumGiven()));
    const isStated = factors.some(({ isGeneratorWeight }) => isGeneratorWeight);
    if (counted && eventWeight && !isStated && !frame.mayBeFactorOf(counted, col(eventWeight))) {
      logger.warn(notAppliedWarning(counted));
    }
  }

  afterEvents(audits: readonly AuditEntry[]): void {
    const auditOf = (factor: Factor): AuditEntry | undefined => audits.find(({ name }) => name === factor.name);
    if (this.sample.isData) {
      return this.warnOfData((factor) => auditOf(factor)!.minWeight < 1 || auditOf(factor)!.maxWeight > 1);
    }
    if (!this.isScaled || this.generatorWeight) return;
    // Whatever it is called, a factor that has both signs is a generator's.
    const signed = this.factors.find(
      (factor) =>
        factor.isGeneratorWeight === undefined && auditOf(factor)!.minWeight < 0 && auditOf(factor)!.meanWeight > 0,
    );
    if (signed) this.logger.warn(notCountedWarning(signed.value, this.isSumGiven()));
  }

  private isSumGiven(): boolean {
    return ['sum_weights', 'sum_weights_branch'].some((field) => field in this.sample.fields);
  }

  private warnOfData(weighs: (factor: Factor) => boolean): void {
    for (const factor of this.factors) {
      if (factor.ifOnData && weighs(factor)) this.logger.warn(factor.ifOnData);
    }
  }
}
