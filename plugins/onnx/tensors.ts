import type { InferenceSession } from 'onnxruntime-node';
import { EventloomError, suggestName } from '../../core/index.js';
import type { OnnxOptions } from '../model/model-rows.js';

export const TENSOR_ARRAYS = {
  float32: Float32Array,
  float64: Float64Array,
  bool: Uint8Array,
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
} as const;

type TensorType = keyof typeof TENSOR_ARRAYS;
export type TensorData = InstanceType<(typeof TENSOR_ARRAYS)[TensorType]>;

const MOST_VALUES_PER_INPUT = 2 ** 24;

export interface InputTensor {
  readonly name: string;
  readonly type: TensorType;
  /** With every length fixed. */
  readonly shape: readonly number[];
  /** For each axis, whether the model leaves its length open. */
  readonly isOpen: readonly boolean[];
}

export const sizeOf = (shape: readonly number[]): number => shape.reduce((size, length) => size * length, 1);

export const showShape = (shape: readonly (number | string)[]): string =>
  `[${shape.map((length) => (length === '' ? '?' : length)).join(', ')}]`;

type Metadata = InferenceSession.ValueMetadata;

const isNumeric = (value: Metadata): value is InferenceSession.TensorValueMetadata & { type: TensorType } =>
  value.isTensor && value.type in TENSOR_ARRAYS;

const kindOf = (value: Metadata): string => (value.isTensor ? `of type ${value.type}` : 'a sequence or a map');

export function inputTensors(inputs: readonly Metadata[], { inputShapes, paddingSize }: OnnxOptions): InputTensor[] {
  if (inputs.length === 0) throw new EventloomError('it has no inputs');
  if (inputShapes && inputShapes.length !== inputs.length) {
    const names = inputs.map(({ name }) => name).join(', ');
    throw new EventloomError(`it has ${inputs.length} inputs (${names}), but inputShapes has ${inputShapes.length}`);
  }
  return inputs.map((input, index) => {
    const { name } = input;
    if (!isNumeric(input)) {
      throw new EventloomError(`its input "${name}" is ${kindOf(input)}, which is not supported`, {
        hint: 'Export it with inputs that are float32, double, integer or boolean tensors.',
      });
    }
    const given = inputShapes?.[index];
    // A model that does not state the number of axes has none here.
    const declared = given && input.shape.length === 0 ? given.map(() => '') : input.shape;
    const refuse = (problem: string, hint?: string): never => {
      throw new EventloomError(`its input "${name}" has the shape ${showShape(declared)}, ${problem}`, { hint });
    };
    const fits = (length: number, axis: number): boolean =>
      length === -1 || typeof declared[axis] === 'string' || declared[axis] === length;
    if (given && !(given.length === declared.length && given.every(fits)))
      refuse(`but inputShapes has ${given.join('x')}`);
    const shape = declared.map((length, axis) => {
      if (typeof length === 'number') return length;
      if (given && given[axis] !== -1) return given[axis];
      return axis === 0 ? 1 : (paddingSize ?? refuse('with a length left open', 'Set paddingSize or inputShapes.'));
    });
    if (!(sizeOf(shape) >= 1 && sizeOf(shape) <= MOST_VALUES_PER_INPUT)) {
      refuse(`and so ${sizeOf(shape)} values; from 1 to ${MOST_VALUES_PER_INPUT} are supported`);
    }
    return { name, type: input.type, shape, isOpen: declared.map((length) => typeof length === 'string') };
  });
}

export const isLabel = (name: string): boolean => /^(output_)?labels?$/.test(name);
export const isProbabilities = (name: string): boolean => /^(output_)?probabilit(y|ies)$/.test(name);

/** The names of the outputs to compute. */
export function chooseOutputs(outputs: readonly Metadata[], { output }: OnnxOptions): string[] {
  const names = outputs.map(({ name }) => name);
  // Exporters name a classifier's outputs in two ways, and a row need not change with them.
  const alike = [isLabel, isProbabilities].find((isKind) => isKind(output ?? ''));
  const wanted = output === undefined || names.includes(output) || !alike ? output : (names.find(alike) ?? output);
  const isTextOfClasses = (value: Metadata): boolean => isLabel(names[0]) && value.isTensor && value.type === 'string';
  const chosen = outputs.filter((value) =>
    wanted === undefined ? outputs.length === 1 || !isTextOfClasses(value) : value.name === wanted,
  );
  if (chosen.length === 0)
    throw new EventloomError(`it has no output "${output}"`, { hint: suggestName(output ?? '', names) });
  const unreadable = chosen.find((value) => !isNumeric(value));
  if (!unreadable) return chosen.map(({ name }) => name);
  const readable = outputs.filter(isNumeric).map(({ name }) => name);
  const remedy = 'Export it with outputs that are float32, double, integer or boolean tensors.';
  throw new EventloomError(`its output "${unreadable.name}" is ${kindOf(unreadable)}, which cannot be read`, {
    hint: readable.length > 0 ? `${remedy} Or set output to ${readable.join(' or ')}.` : remedy,
  });
}
