import { cpus } from 'node:os';
import type { InferenceSession, Tensor } from 'onnxruntime-node';
import { EventloomError } from '../../core/index.js';
import { asDoubles } from '../model/match-features.js';
import type { OnnxOptions } from '../model/model-rows.js';
import type { Feature, Model, ModelOutput, Scorer } from '../model/model.js';
import { TensorFiller } from './fill-tensor.js';
import { layOutInputs, type RowTensor } from './input-layout.js';
import { createSession, FATAL_ONLY, loadRuntime, reasonOf, type Runtime } from './runtime.js';
import {
  chooseOutputs,
  inputTensors,
  showShape,
  sizeOf,
  TENSOR_ARRAYS,
  type InputTensor,
  type TensorData,
} from './tensors.js';

/** Enough rows to spread the cost of a call, and few enough for the layers' results to stay in the cache. */
const MOST_ROWS_PER_CALL = 1024;
const MOST_VALUES_PER_CALL = 2 ** 17;
const FEW_ROWS = 32;
/** The runtime rounds the values that are left over from its widest vectors in another way. So none is left over. */
const LANES = 16;

const inWholeVectors = (rows: number): number => LANES * Math.ceil(rows / LANES);

/** The number of rows in a call: any, always the same, or one that has no axis of its own. */
type Batching = 'any' | number | 'none';

/** `source` is a path or the file's content. */
export async function openOnnxModel(source: string | Uint8Array, options: OnnxOptions): Promise<Model> {
  const runtime = await loadRuntime();
  const session = await createSession(runtime, source, options);
  try {
    const model = new OnnxModel(runtime, session, options);
    await model.probe();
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
  async probe(): Promise<void> {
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
  }

  bind(features: readonly Feature[]): Scorer {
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

    return async ({ size, columns }) => {
      const scores = this.outputs.map(({ width }) => Array.from({ length: width }, () => new Float64Array(size)));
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

  dispose(): Promise<void> {
    return this.session.release();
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
  scores.forEach((column, element) => {
    for (let row = first, at = element; row < end; row++, at += width) column[row] = values[at];
  });
}
