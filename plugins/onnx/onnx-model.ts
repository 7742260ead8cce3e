import { cpus } from 'node:os';
import type { InferenceSession, Tensor } from 'onnxruntime-node';
import { EventloomError } from '../../core/index.js';
import { asDoubles, positionsOf } from '../model/match-features.js';
import type { OnnxOptions } from '../model/model-rows.js';
import type { Classes, Feature, Model, ModelOutput, Scorer } from '../model/model.js';
import { TensorFiller } from './fill-tensor.js';
import { layOutInputs, type RowTensor } from './input-layout.js';
import { describeOnnx, type OnnxFile } from './onnx-file.js';
import { createSession, FATAL_ONLY, loadRuntime, reasonOf, type Runtime } from './runtime.js';
import {
  chooseOutputs,
  inputTensors,
  isLabel,
  isProbabilities,
  showShape,
  sizeOf,
  TENSOR_ARRAYS,
  type InputTensor,
  type TensorData,
} from './tensors.js';

/** Enough rows to spread the cost of a call, and few enough for the layers' results to stay in the cache. */
const MOST_ROWS_PER_CALL = 2048;
const MOST_VALUES_PER_CALL = 2 ** 17;
const FEW_ROWS = 32;
/** The runtime rounds the values that are left over from its widest vectors in another way. So none is left over. */
const LANES = 16;

const inWholeVectors = (rows: number): number => LANES * Math.ceil(rows / LANES);

/** The number of rows in a call: any, always the same, or one that has no axis of its own. */
type Batching = 'any' | number | 'none';

/** A model whose weights are in files beside it is opened by its `path`. */
export async function openOnnxModel(bytes: Uint8Array, options: OnnxOptions, path?: string): Promise<Model> {
  const runtime = await loadRuntime();
  const file = describeOnnx(bytes);
  const session = await createSession(runtime, path ?? file.withoutMaps ?? bytes, options);
  try {
    const model = new OnnxModel(runtime, session, options);
    await model.probe(file);
    return model;
  } catch (error) {
    await session.release();
    throw error;
  }
}

class OnnxModel implements Model {
  outputs: ModelOutput[] = [];
  readonly notes: string[] = [];
  readonly warnings: string[] = [];
  readonly platform: string;
  classes?: Classes;
  featureNames?: readonly string[];
  isErratic = false;
  private batching: Batching = 'none';
  private readonly inputs: readonly InputTensor[];
  private readonly outputNames: readonly string[];

  constructor(
    private readonly runtime: Runtime,
    private readonly session: InferenceSession,
    private readonly options: OnnxOptions,
  ) {
    this.inputs = inputTensors(session.inputMetadata, options);
    this.outputNames = chooseOutputs(session.outputMetadata, options);
    this.platform = `${runtime.env.versions.node} ${cpus()[0]?.model}`;
  }

  /** Runs the model on made-up rows, to learn the sizes of its outputs, which files often leave open. */
  async probe({ labels, featureNames }: OnnxFile): Promise<void> {
    const declared = await this.runMadeUp();
    this.batching = await this.findBatching(declared);
    const rows = typeof this.batching === 'number' ? this.batching : 1;
    if (this.batching === 1 && this.inputs.every(({ isOpen }) => isOpen[0])) {
      this.warnings.push(
        'its first axis is open, but rows along it fail or change each other, so each is scored alone. ' +
          "If an event's objects lie along that axis, give their number in inputShapes.",
      );
    } else if (this.batching !== 'any' && rows < FEW_ROWS) {
      const calls = rows === 1 ? 'one row' : `${rows} rows`;
      this.notes.push(`it takes ${calls} at a time, which is slow. Export it with a batch axis of any length.`);
    }
    this.isErratic = Boolean(this.options.useCuda) || !(await this.scoresRowsAlike());
    this.outputs = declared.map(({ size, type }, index) => {
      const name = this.outputNames[index];
      if (size === 0) throw new EventloomError(`its output "${name}" is empty`);
      return { name, width: size / rows, type: type === 'float32' ? type : 'float64' };
    });
    const isClassifier = this.options.output === undefined && isLabel(this.session.outputNames[0]);
    this.classes = isClassifier ? findClasses(this.outputs, labels) : undefined;
    if (this.classes) this.checkProbabilities(this.classes, declared);
    const [input, ...others] = this.inputs;
    const isOneRow = others.length === 0 && featureNames?.length === sizeOf(input.shape) / rows;
    const areSingles = others.length > 0 && this.inputs.every(({ shape }) => sizeOf(shape) === rows);
    this.featureNames = isOneRow ? featureNames : areSingles ? this.inputs.map(({ name }) => name) : undefined;
  }

  bind(features: readonly Feature[]): Scorer {
    const { featureNames, inputs } = this;
    const isByFeature = features.every(
      ({ name, isArray }) => name !== undefined && name !== inputs[0].name && !isArray,
    );
    if (!featureNames || !isByFeature || inputs.length > 1) return this.bindInOrder(features);
    const positions = positionsOf(featureNames.length, featureNames, features);
    const score = this.bindInOrder(positions.map((position) => ({ ...features[position], name: undefined })));
    return ({ size, columns }) => score({ size, columns: positions.map((position) => columns[position]) });
  }

  dispose(): Promise<void> {
    return this.session.release();
  }

  private bindInOrder(features: readonly Feature[]): Scorer {
    const { batching } = this;
    const firstAxis = batching === 'none' ? 0 : 1;
    const tensors = this.inputs.map((input): RowTensor => ({
      ...input,
      shape: input.shape.slice(firstAxis),
      isOpen: input.isOpen.slice(firstAxis),
      firstAxis,
    }));
    const texts = features.map(({ text }) => text);
    const fillers = layOutInputs(tensors, features, this.options).map(
      (layout, index) => new TensorFiller(tensors[index], layout, texts),
    );
    const rowSize = tensors.reduce((sum, { shape }) => sum + sizeOf(shape), 0);
    const fitting = Math.min(MOST_ROWS_PER_CALL, Math.ceil(MOST_VALUES_PER_CALL / rowSize));
    const step = batching === 'any' ? inWholeVectors(fitting) : batching === 'none' ? 1 : batching;

    let room: Float64Array[][] = [];
    return async ({ size, columns }) => {
      if (!(room[0]?.[0].length >= size))
        room = this.outputs.map(({ width }) => Array.from({ length: width }, () => new Float64Array(size)));
      const scores = room.map((output) => output.map((column) => column.subarray(0, size)));
      const fills = fillers.map((filler) => filler.prepare(columns));
      for (let first = 0; first < size; first += step) {
        const end = Math.min(size, first + step);
        const rows = batching === 'any' ? inWholeVectors(end - first) : step;
        const contents = fills.map((fill) => fill(first, end, rows));
        const results = await this.run(contents, batching === 'any' ? rows : undefined);
        results.forEach((result, index) => copyOutput(result, this.outputs[index], rows, scores[index], first, end));
      }
      return scores.flat();
    };
  }

  /** Exporters also call a support vector machine's distances, or raw margins, probabilities. */
  private checkProbabilities({ labels, first }: Classes, declared: readonly Tensor[]): void {
    const firstRow = declared.flatMap(({ data }, index) => [
      ...asDoubles(data as Float32Array).subarray(0, this.outputs[index].width),
    ]);
    const values = firstRow.slice(first, first + labels.length);
    const sum = values.reduce((total, value) => total + value);
    if (!(Math.abs(sum - 1) > 1e-3 || values.some((value) => value < -1e-6))) return;
    this.warnings.push(
      "its values for the classes are not probabilities, so a cut that was chosen for those doesn't carry over. " +
        'Export a classifier that has predict_proba, or set output (and element) to say that this is meant.',
    );
  }

  /**
   * Whether the first axis is the batch. What the file declares is not enough: exporters can leave it open in a graph
   * that takes one row alone, and along it may lie the objects of one event, which must not be mixed with another's.
   */
  private async findBatching(declared: readonly Tensor[]): Promise<Batching> {
    const { inputs } = this;
    const first = inputs[0].shape[0];
    if (!inputs.every(({ shape }) => shape.length > 0 && shape[0] === first)) return 'none';
    const keepsRowsApart = async (rows: number): Promise<boolean> => {
      const mixed = await this.runMadeUp(rows, true).catch(() => undefined);
      return mixed?.every((output, index) => beginsAlike(output, rows, declared[index], first)) ?? false;
    };
    if (first === 1) return inputs.every(({ isOpen }) => isOpen[0]) && (await keepsRowsApart(3)) ? 'any' : 1;
    const couldBeRows = inputs.every(({ isOpen }) => !isOpen[0]) && inputs.some(({ shape }) => shape.length > 1);
    return couldBeRows && (await keepsRowsApart(first)) ? first : 'none';
  }

  /** Whether a row gets the same bits in any company. */
  private async scoresRowsAlike(): Promise<boolean> {
    const { batching } = this;
    const rows = batching === 'any' ? LANES : batching === 'none' ? 1 : batching;
    if (rows % LANES !== 0) return rows === 1;
    const [alone, mixed] = [await this.runMadeUp(rows), await this.runMadeUp(rows, true)];
    return mixed.every((output, index) => beginsAlike(output, rows, alone[index], rows, 0));
  }

  /** On inputs of ones, as they are valid for masks, indices and logarithms. If `uneven`, later rows get other floats. */
  private runMadeUp(rows?: number, uneven = false): Promise<Tensor[]> {
    const contents = this.inputs.map(({ type, shape }) => {
      const rowSize = sizeOf(shape.slice(1));
      const data = new TENSOR_ARRAYS[type](rows === undefined ? sizeOf(shape) : rows * rowSize);
      if (data instanceof BigInt64Array || data instanceof BigUint64Array) return data.fill(1n);
      data.fill(1);
      return uneven && type.startsWith('float') ? data.fill(0.3, rowSize).fill(1.45, 2 * rowSize) : data;
    });
    return this.run(contents, rows);
  }

  /** `rows` replaces the length of each input's first axis. */
  private async run(contents: readonly TensorData[], rows?: number): Promise<Tensor[]> {
    const feeds = this.inputs.map(({ name, type, shape }, index) => {
      const dims = rows === undefined ? shape : [rows, ...shape.slice(1)];
      return [name, new this.runtime.Tensor(type, contents[index], dims)] as const;
    });
    try {
      const results = await this.session.run(Object.fromEntries(feeds), this.outputNames, {
        logSeverityLevel: FATAL_ONLY,
      });
      return this.outputNames.map((name) => results[name]);
    } catch (cause) {
      const shapes = feeds.map(([name, { dims }]) => `"${name}" ${showShape(dims)}`).join(', ');
      throw new EventloomError(`ONNX Runtime failed on ${shapes}: ${reasonOf(cause)}`, { cause });
    }
  }
}

/** The probabilities are one output, or with skl2onnx's `zipmap='columns'` one for each class. */
function findClasses(outputs: readonly ModelOutput[], known: readonly string[] | undefined): Classes | undefined {
  const named = outputs.findIndex(({ name }) => isProbabilities(name));
  const at = named >= 0 ? named : Number(isLabel(outputs[0].name));
  const count = named >= 0 ? outputs[at].width : outputs.length - at;
  const areColumns = known?.length === count && outputs.every(({ width }) => width === 1);
  if (named < 0 && !areColumns) return undefined;
  // Of two classes, a linear support vector machine gives the value of the second alone.
  const labels =
    known?.length === Math.max(count, 2)
      ? known.slice(-count)
      : Array.from({ length: count }, (_, index) => `class ${index}`);
  return { labels, first: outputs.slice(0, at).reduce((sum, { width }) => sum + width, 0), type: outputs[at].type };
}

/** Whether two outputs, of so many rows each, have the same first row, but for rounding. */
function beginsAlike(output: Tensor, rows: number, other: Tensor, otherRows: number, rounding = 1e-4): boolean {
  const width = output.size / rows;
  if (output.dims[0] !== rows || other.size !== width * otherRows) return false;
  const [ours, theirs] = [output, other].map(({ data }) => asDoubles(data as Float32Array));
  const isClose = (a: number, b: number): boolean => Object.is(a, b) || Math.abs(a - b) <= rounding * (1 + Math.abs(b));
  return ours.subarray(0, width).every((value, at) => isClose(value, theirs[at]));
}

function copyOutput(
  result: Tensor,
  { name, width }: ModelOutput,
  rows: number,
  scores: readonly Float64Array[],
  first: number,
  end: number,
): void {
  if (result.size !== rows * width) {
    throw new EventloomError(`the size of its output "${name}" depends on the event`, {
      hint: 'Export it padded to one size.',
    });
  }
  const isWide = result.type === 'int64' || result.type === 'uint64';
  const values = isWide ? asDoubles(result.data as BigInt64Array) : (result.data as Float32Array);
  if (isWide && !values.every(Number.isSafeInteger)) throw new EventloomError(`its output "${name}" is past 2^53`);
  if (width === 1) return scores[0].set(values.subarray(0, end - first), first);
  scores.forEach((column, element) => {
    for (let row = first, at = element; row < end; row++, at += width) column[row] = values[at];
  });
}
