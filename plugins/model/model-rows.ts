import { choice, columnName, ConfigError, count, expression, flag, inputPath, integer } from '../../core/index.js';
import { list, map, number, text, type Place, type Row } from '../../core/index.js';

function parseShapes(written: string, place: Place): number[][] {
  const shapes = written.split(';').map((shape) => shape.trim());
  if (shapes.every((shape) => /^(-1|[1-9]\d*)(x(-1|[1-9]\d*))*$/.test(shape))) {
    return shapes.map((shape) => shape.split('x').map(Number));
  }
  throw new ConfigError(`"${written}" is no list of shapes.`, { place, hint: 'Write it like 1x10x4;1x3.' });
}

export const CODE_MODEL_FIELDS = {
  name: columnName().describe('The column of the score.'),
  inputVariables: list(expression()).optional().describe('The features, in the order of the training.'),
  runVar: expression().optional().describe('Where it is false, the model is not run and the score is -1.'),
  perObject: flag().default(false).describe('Scores each element of array inputs, repeating single ones.'),
};

export const MODEL_FIELDS = {
  file: list(inputPath()).describe('The model; with fold, one for each of its values.'),
  ...CODE_MODEL_FIELDS,
  inputVariables: CODE_MODEL_FIELDS.inputVariables.describe(
    'The features, in the order of the training. Without them, the model is a function of its features.',
  ),
  features: map(list(expression())).optional().describe("Instead of inputVariables: expressions by the model's names."),
  fold: expression().optional().describe('Which of the files scores an event, counted from 0.'),
  output: text().optional().describe('ONNX and lwtnn graphs: keeps only the output of this name.'),
  element: integer({ min: 0 })
    .optional()
    .describe("Keeps only this element of the output, such as a classifier's signal."),
  paddingSize: count().optional().describe('ONNX: the length of each axis that the model leaves open.'),
  paddingValue: list(number()).optional().describe('ONNX: what fills short arrays; one value, or one for each input.'),
  objectAxis: integer({ min: 0 })
    .optional()
    .describe('ONNX: the axis that objects lie along, if the shape leaves doubt.'),
  inputShapes: text().map(parseShapes).optional().describe('ONNX: the shape of each input, like 1x10x4;1x3.'),
  useCuda: flag().default(false).describe('ONNX: runs on a GPU.'),
  cudaDeviceId: integer({ min: 0 }).default(0).describe('ONNX: which GPU.'),
  selectionMaskColumn: expression().optional().describe('A further condition like runVar.'),
  systematicBundle: choice('off', 'auto', 'required').optional().describe('No effect: every variation is scored.'),
};

export type ModelRow = Row<typeof MODEL_FIELDS>;

export const ONNX_ONLY_FIELDS = [
  'output',
  'paddingSize',
  'paddingValue',
  'objectAxis',
  'inputShapes',
  'useCuda',
] as const;

export type OnnxOptions = Partial<Pick<ModelRow, (typeof ONNX_ONLY_FIELDS)[number] | 'cudaDeviceId'>>;
