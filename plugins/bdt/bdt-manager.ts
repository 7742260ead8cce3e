import { Config, Frame, inject, injectable, Logger, OutputSink, rows } from '../../core/index.js';
import { MODEL_FIELDS } from '../model/model-rows.js';
import { ModelSet } from '../model/model-set.js';

@injectable()
export class BDTManager extends ModelSet {
  static readonly role = 'bdt';
  static readonly settings = {
    bdtConfig: rows(MODEL_FIELDS).describe('Boosted decision trees: XGBoost, LightGBM or TMVA.'),
  };

  constructor(
    @inject(Frame) frame: Frame,
    @inject(Config) config: Config,
    @inject(Logger) logger: Logger,
    @inject(OutputSink) sink: OutputSink,
  ) {
    super(frame, config.read(BDTManager.settings).bdtConfig, logger, sink);
  }

  /** RDFAnalyzerCore's name for `applyModel`. */
  applyBDT(name: string): void {
    this.applyModel(name);
  }

  applyAllBDTs(): void {
    this.applyAllModels();
  }
}
