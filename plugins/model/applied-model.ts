import { col, expr, type BatchDeclaration, type Expression, type Frame } from '../../core/index.js';
import { refuseUnclear, signalOf } from './classes.js';
import { checkedOutputs, refuse, runnerOf, type ModelInput, type ModelUse } from './model-use.js';
import type { Feature, Model } from './model.js';

/** The score where `runVar` is false. */
const NOT_RUN = -1;

/** A model, or the models of a k-fold set, as columns of a frame. */
export class AppliedModel {
  readonly columns: string[] = [];
  private hasScore = false;
  private runner?: BatchDeclaration['run'];

  constructor(
    private readonly frame: Frame,
    readonly use: ModelUse,
    private readonly models: readonly Model[],
    /** Of the files and the options that the models were loaded with. */
    fingerprint?: unknown,
  ) {
    const { name, inputs, when, perObject, fold, element, place } = use;
    const outputs = checkedOutputs(use, models);
    const stems = outputs.map((_, index) => (outputs.length === 1 ? name : `${name}_output${index}`));
    const elements = outputs.map(({ width }, index) =>
      width === 1 || element !== undefined
        ? [stems[index]]
        : Array.from({ length: width }, (_, k) => `${stems[index]}_${k}`),
    );
    frame.defineBatch({
      outputs: Object.fromEntries(elements.flatMap((names, index) => names.map((one) => [one, outputs[index].type]))),
      inputs: [...inputs.map(({ expression }) => expression), ...(fold ? [fold] : [])],
      when,
      otherwise: NOT_RUN,
      perObject,
      place,
      fingerprint: () =>
        fingerprint && [
          'model',
          fingerprint,
          element,
          outputs.length,
          !fold,
          inputs.map((input) => this.featureOf(input)),
        ],
      run: (batch) => this.bind()(batch),
    });
    this.columns.push(...elements.flat());
    if (models[0].classes) this.defineScore(elements.flat());
    if (perObject) return;
    elements.forEach((names, index) => {
      if (names.length === 1) return;
      this.defineArray(stems[index], names);
      this.warnIfFilled(stems[index], names);
    });
    const firstElements = elements.map(([first]) => first);
    if (outputs.length > 1) this.defineArray(`${name}_outputs`, firstElements);
  }

  /** Checks the inputs, whose types are known once every column is declared. */
  bind(): BatchDeclaration['run'] {
    const { use, models } = this;
    if (!this.runner && use.fold && this.featureOf({ expression: use.fold }).isArray) refuse(use, 'fold is an array');
    return (this.runner ??= runnerOf(
      use,
      models,
      use.inputs.map((input) => this.featureOf(input)),
    ));
  }

  /** Whether a classifier's name means another column than its score, as it may in a config for an earlier release. */
  isShadowed(): boolean {
    return this.hasScore && !this.columns.some((column) => this.frame.uses(col(this.use.name), column));
  }

  private defineArray(name: string, elements: readonly string[]): void {
    this.frame.define(name, expr`[${elements.map(col)}]`.at(this.use.place));
    this.columns.push(name);
  }

  private warnIfFilled(name: string, elements: readonly string[]): void {
    const all = elements.length > 3 ? `${elements[0]}, ${elements[1]}, ...` : elements.join(', ');
    this.frame.warnIfFilled(
      name,
      `${this.use.title} gives ${elements.length} values for an event, and the histogram is filled with them all.\n  ` +
        `Add element to the model's row, or use ${elements[1]}. If all are meant, write [${all}].`,
    );
  }

  /** Gives a classifier, beside its numbered outputs, the columns that a model of its probabilities alone would have. */
  private defineScore(columns: readonly string[]): void {
    const { frame, use, models } = this;
    const { labels, first } = models[0].classes!;
    const probabilities = columns.slice(first, first + labels.length);
    const define = (name: string, value: () => Expression): void =>
      frame.defineOptional(name, value, { besideFields: true });
    if (labels.length <= 2) {
      const signal = signalOf(models);
      this.hasScore = signal !== undefined;
      return define(use.name, () => col(probabilities[signal ?? refuseUnclear(use, models)]));
    }
    const numbered = probabilities.map((_, index) => `${use.name}_${index}`);
    numbered.forEach((name, index) => define(name, () => col(probabilities[index])));
    if (use.perObject) return;
    define(use.name, () => expr`[${probabilities.map(col)}]`);
    this.warnIfFilled(use.name, numbered);
  }

  private featureOf({ expression, name }: ModelInput): Feature {
    const type = this.frame.typeOf(expression);
    const text = expression.toString().trim();
    if (type.kind !== 'column' || type.type === 'string') refuse(this.use, `${text} is not a number`);
    const depth = type.depth - Number(this.use.perObject);
    if (depth > 1) refuse(this.use, `${text} is an array of arrays`, 'Set perObject=true to score each inner array.');
    return { text, name, isArray: depth === 1, isBoolean: type.type === 'bool' };
  }
}
