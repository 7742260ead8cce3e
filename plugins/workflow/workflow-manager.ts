import { Config, Frame, inject, injectable, Logger, Sample, type Manager, type Place } from '../../core/index.js';
import { CorrectionManager } from '../correction/correction-manager.js';
import { JetEnergyScaleManager } from '../jet-energy-scale/jet-energy-scale-manager.js';
import { JetSteps } from '../jet-energy-scale/jet-steps.js';
import { MuonSteps } from '../momentum/muon-steps.js';
import { MomentumSteps } from '../momentum/steps.js';
import { atPlace } from '../support/at-place.js';
import { required } from './action.js';
import { collectionField, type CollectionRow } from './collection-field.js';
import { JET_ACTIONS } from './jet-actions.js';
import { LEPTON_ACTIONS } from './lepton-actions.js';
import { MUON_ACTIONS } from './muon-actions.js';

/** Does `action` with every error in it, and in what it defines, reported at `place`. */
function at(place: Place, steps: MomentumSteps, action: () => void): void {
  steps.place = place;
  try {
    atPlace(place, action);
  } finally {
    steps.place = undefined;
  }
}

function wireJets(row: CollectionRow<JetSteps>, steps: JetSteps): void {
  const { rawFactorColumn, rawPtColumn, jerGenJetPtColumn, jerRhoColumn, jerEventColumn } = row;
  if (rawFactorColumn) steps.removeExistingCorrections(rawFactorColumn);
  if (rawPtColumn) steps.setRawPtColumn(rawPtColumn);
  if (!(jerGenJetPtColumn ?? jerRhoColumn ?? jerEventColumn)) return;
  const [genPt, rho] = [required(jerGenJetPtColumn, 'jerGenJetPtColumn'), required(jerRhoColumn, 'jerRhoColumn')];
  steps.setJERSmearingColumns(genPt, rho, jerEventColumn ?? row.eventColumn ?? 'event');
}

/** RDFAnalyzerCore's corrected collections, whose workflows are calls of the jet manager's methods written as rows. */
@injectable()
export class WorkflowManager implements Manager {
  static readonly settings = {
    correctedJetCollectionConfig: collectionField('jets', JET_ACTIONS),
    correctedFatJetCollectionConfig: collectionField('large-radius jets', JET_ACTIONS),
    correctedElectronCollectionConfig: collectionField('electrons', LEPTON_ACTIONS),
    correctedMuonCollectionConfig: collectionField('muons', MUON_ACTIONS),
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
    const { frame, logger, sample } = this;
    const settings = this.config.read(WorkflowManager.settings);
    this.correct<JetSteps>('Jet', settings.correctedJetCollectionConfig, this.jets, wireJets);
    this.correct(
      'FatJet',
      settings.correctedFatJetCollectionConfig,
      new JetSteps(frame, logger, sample, 'FatJet'),
      wireJets,
    );
    const muons = new MuonSteps(frame, logger, 'Muon');
    this.correct('Muon', settings.correctedMuonCollectionConfig, muons, (row) => muons.setMuonColumns(row));
    for (const name of ['Electron', 'Tau', 'Photon'] as const) {
      this.correct(name, settings[`corrected${name}CollectionConfig`], new MomentumSteps(frame, logger, name));
    }
  }

  private correct<Steps extends MomentumSteps>(
    name: string,
    row: CollectionRow<Steps> | undefined,
    steps: Steps,
    wire?: (row: CollectionRow<Steps>, steps: Steps) => void,
  ): void {
    if (!row) return;
    const { frame, corrections, config, logger, sample } = this;
    const [pt, eta, phi, mass] = (['pt', 'eta', 'phi', 'mass'] as const).map(
      (field) => row[`${field}Column`] ?? `${name}_${field}`,
    );
    steps.setObjectColumns(pt, eta, phi, mass);
    if (row.metPtColumn) steps.setMETColumns(row.metPtColumn, row.metPhiColumn ?? '');
    at(row.place, steps, () => wire?.(row, steps));
    const target = { steps, wiring: { ...row, ptColumn: pt }, corrections, frame, config, logger, sample };
    for (const step of row.workflow) at(step.place, steps, () => step.run(target));
    at(row.placeOf('correctedPtColumn'), steps, () => {
      steps.setInputCollection(row.inputCollection ?? '');
      steps.defineCollectionOutput(row.correctedPtColumn, row.outputCollection, row.correctedMassColumn);
      steps.defineVariationCollections(row.outputCollection, row.outputCollection, row.variationMapColumn);
    });
  }
}
