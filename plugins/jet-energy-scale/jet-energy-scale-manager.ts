import { Config, expr, Frame, inject, injectable, Logger, rows, Sample, type Manager } from '../../core/index.js';
import { CorrectionManager } from '../correction/correction-manager.js';
import { CorrectedCollection } from '../momentum/corrected-collection.js';
import { MetManager } from '../momentum/met-manager.js';
import { calibrate } from './calibration.js';
import { checkCompanions, JET_FIELDS, type JetRow } from './fields.js';
import { JetCorrections } from './jet-corrections.js';
import { jetIdOf } from './jet-id.js';
import { JetSteps } from './jet-steps.js';
import { propagateToMet } from './met.js';
import { softDropMass } from './soft-drop.js';
import { applyVetoMap } from './veto-map.js';

/** Jet energy scale and resolution, and the missing momentum that follows from them, by CMS's recipes. */
@injectable()
export class JetEnergyScaleManager extends JetSteps implements Manager {
  static readonly role = 'jes';
  static readonly settings = {
    jetEnergyScaleConfig: rows(JET_FIELDS, { pairFiles: true }).describe(
      'Corrected jets and MET; one entry for each collection.',
    ),
  };

  constructor(
    @inject(Frame) frame: Frame,
    @inject(Sample) sample: Sample,
    @inject(Logger) logger: Logger,
    @inject(Config) private readonly config: Config,
    @inject(CorrectionManager) private readonly corrections: CorrectionManager,
    @inject(MetManager) private readonly mets: MetManager,
  ) {
    super(frame, logger, sample, 'Jet');
  }

  initialize(): void {
    for (const row of this.config.read(JetEnergyScaleManager.settings).jetEnergyScaleConfig) this.correct(row);
  }

  private correct(row: JetRow): void {
    checkCompanions(row);
    const { frame, sample, logger } = this;
    const { calls } = this.corrections;
    const collection = new CorrectedCollection(frame, row.collection, row.output ?? `Corr${row.collection}`, row.place);
    const corrections = new JetCorrections(row, sample, calls, logger);
    const calibration = calibrate(collection, row, corrections, sample.isData);
    const softDrop = softDropMass(collection, row, corrections, calibration, sample.isData);
    const id = jetIdOf(collection, row, calls);
    const vetoed = row.vetoMap && applyVetoMap(collection, row, row.vetoMap, calls, id);

    const { objects: jets } = collection;
    const { total } = calibration;
    collection.define(() => ({
      pt: expr`${jets}.pt * ${total}`,
      ...(collection.hasField('mass') && { mass: expr`${jets}.mass * ${total}` }),
      ...(collection.hasField('rawFactor') && { rawFactor: expr`1 - (1 - ${jets}.rawFactor) / ${total}` }),
      ...softDrop(),
      ...(id && { passesJetId: id.chosen }),
      ...(vetoed && { vetoed }),
    }));

    const met = this.mets.find(row, ['metMethod', 'rawMet', 'lowPtJets', 'jecL1', 'metSmearing', 'unclustered']);
    if (met) propagateToMet(met, { row, collection, corrections, calibration, logger, isData: sample.isData });
  }
}
