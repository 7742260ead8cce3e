import { col, ConfigError, EventloomError, expr } from '../../core/index.js';
import type { Batch, Column, Expression, Frame, Place } from '../../core/index.js';
import { byFold } from './folds.js';
import { MOST_OUTPUT_ELEMENTS, type Feature, type Model, type ModelOutput, type Scorer } from './model.js';

/** The score where `runVar` is false. */
const NOT_RUN = -1;

export interface ModelInput {
  readonly expression: Expression;
  /** The model's own name for it. */
  readonly name?: string;
}

export interface ModelUse {
  readonly name: string;
  /** Names the model in messages. */
  readonly title: string;
  readonly inputs: readonly ModelInput[];
  readonly when?: Expression;
  readonly perObject: boolean;
  readonly fold?: Expression;
  readonly element?: number;
  readonly place?: Place;
}

/** Says which model a fault is in, and where that is configured. */
export function blame(
  { title, place }: Pick<ModelUse, 'title' | 'place'>,
  error: unknown,
  Kind = EventloomError,
): unknown {
  if (!(error instanceof EventloomError)) return error;
  const position = error.place?.line === undefined ? '' : ` on line ${error.place.line}`;
  return new Kind(`${title}${position}: ${error.reason.replace(/\.$/, '')}.`, {
    place,
    hint: error.hint,
    cause: error,
  });
}

/** A model, or the models of a k-fold set, as columns of a frame. */
export class AppliedModel {
  readonly columns: string[] = [];
  /** For each element of each output, whether it is stored in single precision. */
  private readonly isSingle: readonly boolean[];
  private scorer?: Scorer;

  constructor(
    private readonly frame: Frame,
    readonly use: ModelUse,
    private readonly models: readonly Model[],
    /** Of the files and the options that the models were loaded with. */
    fingerprint?: unknown,
  ) {
    const { name, inputs, when, perObject, fold, element, place } = use;
    const outputs = this.checkedOutputs();
    const stems = outputs.map((_, index) => (outputs.length === 1 ? name : `${name}_output${index}`));
    const elements = outputs.map(({ width }, index) =>
      width === 1 || element !== undefined
        ? [stems[index]]
        : Array.from({ length: width }, (_, k) => `${stems[index]}_${k}`),
    );
    this.isSingle = elements.flatMap((names, index) => names.map(() => outputs[index].type === 'float32'));
    frame.defineBatch({
      outputs: Object.fromEntries(elements.flatMap((names, index) => names.map((one) => [one, outputs[index].type]))),
      inputs: [...inputs.map(({ expression }) => expression), ...(fold ? [fold] : [])],
      when,
      otherwise: NOT_RUN,
      perObject,
      place,
      fingerprint: () =>
        fingerprint && ['model', fingerprint, element, !fold, inputs.map((input) => this.featureOf(input))],
      run: (batch) => this.run(batch),
    });
    this.columns.push(...elements.flat());
    if (perObject) return;
    elements.forEach((names, index) => names.length > 1 && this.defineArray(stems[index], names));
    const firstElements = elements.map(([first]) => first);
    if (outputs.length > 1) this.defineArray(`${name}_outputs`, firstElements);
  }

  /** Checks the inputs, whose types are known once every column is declared. */
  bind(): Scorer {
    if (this.scorer) return this.scorer;
    const features = this.use.inputs.map((input) => this.featureOf(input));
    if (this.use.fold && this.featureOf({ expression: this.use.fold }).isArray) this.refuse('fold is an array');
    try {
      const scorers = this.models.map((model) => model.bind(features));
      return (this.scorer = this.use.fold ? byFold(scorers) : scorers[0]);
    } catch (error) {
      throw blame(this.use, error, ConfigError);
    }
  }

  /** Waits only for a model that makes it wait, as the engine then has to find its place again. */
  private run(batch: Batch): Column[] | Promise<Column[]> {
    const scorer = this.bind();
    const { element } = this.use;
    const toColumns = (scores: Float64Array[]): Column[] =>
      (element === undefined ? scores : [scores[element]]).map((values, index) => ({
        values: this.isSingle[index] ? new Float32Array(values) : values,
      }));
    const fail = (error: unknown): never => {
      throw blame(this.use, error);
    };
    try {
      const scores = scorer(batch);
      return Array.isArray(scores) ? toColumns(scores) : scores.then(toColumns, fail);
    } catch (error) {
      return fail(error);
    }
  }

  private checkedOutputs(): readonly ModelOutput[] {
    const [{ outputs }, ...others] = this.models;
    const { element } = this.use;
    const widthsOf = (list: readonly ModelOutput[]): string => list.map(({ width }) => width).join(' + ');
    const odd = others.find((model) => widthsOf(model.outputs) !== widthsOf(outputs));
    if (odd) this.refuse(`one file gives ${widthsOf(outputs)} values and another ${widthsOf(odd.outputs)}`);
    if (element !== undefined && outputs.length > 1) {
      const names = outputs.map(({ name }) => name).join(', ');
      this.refuse('element needs to know which output is meant', `Set output to one of ${names}.`);
    }
    if (element !== undefined && element >= outputs[0].width) {
      this.refuse(`element is ${element}, but its output has the elements 0 to ${outputs[0].width - 1}`);
    }
    if (element === undefined && outputs.some(({ width }) => width > MOST_OUTPUT_ELEMENTS)) {
      this.refuse(`an output has more than the limit of ${MOST_OUTPUT_ELEMENTS} elements`, 'Set output or element.');
    }
    return outputs;
  }

  private defineArray(name: string, elements: readonly string[]): void {
    this.frame.define(name, expr`[${elements.map(col)}]`.at(this.use.place));
    this.columns.push(name);
  }

  private featureOf({ expression, name }: ModelInput): Feature {
    const type = this.frame.typeOf(expression);
    const text = expression.toString().trim();
    if (type.kind !== 'column' || type.type === 'string') this.refuse(`${text} is not a number`);
    const depth = type.depth - Number(this.use.perObject);
    if (depth > 1) this.refuse(`${text} is an array of arrays`, 'Set perObject=true to score each inner array.');
    return { text, name, isArray: depth === 1, isBoolean: type.type === 'bool' };
  }

  private refuse(problem: string, hint?: string): never {
    throw blame(this.use, new EventloomError(problem, { hint }), ConfigError);
  }
}
