import { Config, ConfigError, Frame, inject, injectable, Logger, OutputSink, rows } from '../../core/index.js';
import type { ExpressionLike, Row } from '../../core/index.js';
import { CODE_MODEL_FIELDS, MODEL_FIELDS } from './model-rows.js';
import { ModelSet, type CodeModelOptions } from './model-set.js';
import type { ModelFunction } from './row-models.js';

@injectable()
export class ModelManager extends ModelSet {
  static readonly role = 'model';
  static readonly settings = {
    modelConfig: rows(MODEL_FIELDS).describe('Models of any kind: ONNX, XGBoost, LightGBM, TMVA or lwtnn.'),
    sofieConfig: rows(CODE_MODEL_FIELDS).describe('The inputs of models whose functions are given to registerModel.'),
  };

  private readonly codeRows: readonly Row<typeof CODE_MODEL_FIELDS>[];

  constructor(
    @inject(Frame) frame: Frame,
    @inject(Config) config: Config,
    @inject(Logger) logger: Logger,
    @inject(OutputSink) sink: OutputSink,
  ) {
    const { modelConfig, sofieConfig } = config.read(ModelManager.settings);
    super(frame, modelConfig, logger, sink);
    this.codeRows = sofieConfig;
  }

  /** What is left out comes from the row of that name in `sofieConfig`. */
  override registerModel(
    name: string,
    compute: ModelFunction,
    inputs?: readonly ExpressionLike[],
    runVar?: ExpressionLike,
    options?: CodeModelOptions,
  ): void {
    const row = this.codeRows.find((candidate) => candidate.name === name);
    const merged = { perObject: row?.perObject, ...options };
    super.registerModel(name, compute, inputs ?? row?.inputVariables, runVar ?? row?.runVar, merged);
  }

  override book(): void {
    const lacking = this.codeRows.find(({ name }) => !this.getModelNames().includes(name));
    if (lacking) {
      throw new ConfigError(`The model ${lacking.name} has no function.`, {
        place: lacking.place,
        hint: 'Call registerModel in the analysis code, or move the row to onnxConfig and give it the ONNX file.',
      });
    }
    super.book();
  }
}
