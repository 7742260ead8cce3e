import {
  Config,
  ConfigError,
  Frame,
  inject,
  injectable,
  Logger,
  Sample,
  type Manager,
  type Place,
} from '../../core/index.js';
import { CorrectionManager } from '../correction/correction-manager.js';
import { JetEnergyScaleManager } from '../jet-energy-scale/jet-energy-scale-manager.js';
import { JetSteps } from '../jet-energy-scale/jet-steps.js';
import { MomentumSteps } from '../momentum/steps.js';
import { JET_ACTIONS, LEPTON_ACTIONS } from './actions.js';
import { collectionField, type CollectionRow } from './collection-field.js';

/** Does `action` with every error in it, and in what it defines, reported at `place`. */
function at(place: Place, steps: MomentumSteps, action: () => void): void {
  steps.place = place;
  try {
    action();
  } catch (cause) {
    if (!(cause instanceof ConfigError) || cause.place) throw cause;
    throw new ConfigError(cause.reason, { place, hint: cause.hint, cause });
  } finally {
    steps.place = undefined;
  }
}

/** RDFAnalyzerCore's corrected collections, whose workflows are calls of the jet manager's methods written as rows. */
@injectable()
export class WorkflowManager implements Manager {
  static readonly settings = {
    correctedJetCollectionConfig: collectionField('jets', JET_ACTIONS),
    correctedFatJetCollectionConfig: collectionField('large-radius jets', JET_ACTIONS),
    correctedElectronCollectionConfig: collectionField('electrons', LEPTON_ACTIONS),
    correctedMuonCollectionConfig: collectionField('muons', LEPTON_ACTIONS),
    correctedTauCollectionConfig: collectionField('taus', LEPTON_ACTIONS),
    correctedPhotonCollectionConfig: collectionField('photons', LEPTON_ACTIONS),
  };

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Sample) private readonly sample: Sample,
    @inject(Logger) private readonly logger: Logger,
    @inject(CorrectionManager) private readonly corrections: CorrectionManager,
    @inject(JetEnergyScaleManager) private readonly jets: JetEnergyScaleManager,
  ) {}

  initialize(): void {
    const { frame, logger } = this;
    const settings = this.config.read(WorkflowManager.settings);
    this.correct<JetSteps>('Jet', settings.correctedJetCollectionConfig, this.jets);
    this.correct(
      'FatJet',
      settings.correctedFatJetCollectionConfig,
      new JetSteps(frame, logger, this.sample, 'FatJet'),
    );
    for (const name of ['Electron', 'Muon', 'Tau', 'Photon'] as const) {
      this.correct(name, settings[`corrected${name}CollectionConfig`], new MomentumSteps(frame, logger, name));
    }
  }

  private correct<Steps extends MomentumSteps>(
    name: string,
    row: CollectionRow<Steps> | undefined,
    steps: Steps,
  ): void {
    if (!row) return;
    const { frame, corrections } = this;
    const [pt, eta, phi, mass] = (['pt', 'eta', 'phi', 'mass'] as const).map(
      (field) => row[`${field}Column`] ?? `${name}_${field}`,
    );
    steps.setObjectColumns(pt, eta, phi, mass);
    for (const step of row.workflow) at(step.place, steps, () => step.run({ steps, corrections, frame }));
    at(row.placeOf('correctedPtColumn'), steps, () => {
      steps.setInputCollection(row.inputCollection ?? '');
      steps.defineCollectionOutput(row.correctedPtColumn, row.outputCollection, row.correctedMassColumn);
      steps.defineVariationCollections(row.outputCollection, row.outputCollection, row.variationMapColumn);
    });
  }
}
