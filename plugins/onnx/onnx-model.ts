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
const MOST_ROWS_PER_CALL = 2048;
const MOST_VALUES_PER_CALL = 2 ** 17;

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
  }

  /**
   * Runs the model on made-up rows, to learn the sizes of its outputs and whether its first axis is the batch. Files
   * often leave the former open, and exporters can declare a batch of any size in a graph that takes one row alone.
   */
  async probe(): Promise<void> {
    const { inputs } = this;
    const declared = await this.runOnOnes();
    const first = inputs[0].shape[0];
    const hasRows = (outputs: readonly Tensor[], rows: number): boolean =>
      outputs.every(({ dims }) => dims[0] === rows);
    if (inputs.every(({ shape }) => shape[0] === 1)) {
      const doubled = inputs.every(({ isOpen }) => isOpen[0]) && (await this.runOnOnes(2).catch(() => undefined));
      const scales =
        doubled && hasRows(doubled, 2) && doubled.every(({ size }, index) => size === 2 * declared[index].size);
      this.batching = scales ? 'any' : 1;
    } else if (inputs.every(({ shape, isOpen }) => shape[0] === first && !isOpen[0])) {
      if (inputs.some(({ shape }) => shape.length > 1) && hasRows(declared, first)) this.batching = first;
    }
    const rows = typeof this.batching === 'number' ? this.batching : 1;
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
    const step = batching === 'any' ? fitting : batching === 'none' ? 1 : batching;

    return async ({ size, columns }) => {
      const scores = this.outputs.map(({ width }) => Array.from({ length: width }, () => new Float64Array(size)));
      const fills = fillers.map((filler) => filler.prepare(columns));
      for (let first = 0; first < size; first += step) {
        const end = Math.min(size, first + step);
        const rows = batching === 'any' ? end - first : step;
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

  private runOnOnes(rows?: number): Promise<Tensor[]> {
    const contents = this.inputs.map(({ type, shape }) => {
      const data = new TENSOR_ARRAYS[type]((rows ?? 1) * sizeOf(shape));
      return data instanceof BigInt64Array || data instanceof BigUint64Array ? data.fill(1n) : data.fill(1);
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
