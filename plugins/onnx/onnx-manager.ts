import { Config, Frame, inject, injectable, Logger, OutputSink, rows } from '../../core/index.js';
import { MODEL_FIELDS } from '../model/model-rows.js';
import { ModelSet } from '../model/model-set.js';

@injectable()
export class OnnxManager extends ModelSet {
  static readonly role = 'onnx';
  static readonly settings = { onnxConfig: rows(MODEL_FIELDS).describe('ONNX models.') };

  constructor(
    @inject(Frame) frame: Frame,
    @inject(Config) config: Config,
    @inject(Logger) logger: Logger,
    @inject(OutputSink) sink: OutputSink,
  ) {
    super(frame, config.read(OnnxManager.settings).onnxConfig, logger, sink);
  }
}
