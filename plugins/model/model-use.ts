// What a model as columns and a model as a function have in common: how it is checked, run and blamed.
import { ConfigError, EventloomError } from '../../core/index.js';
import type { BatchDeclaration, Column, Expression, Place } from '../../core/index.js';
import { byFold } from './folds.js';
import { MOST_OUTPUT_ELEMENTS, type Feature, type Model, type ModelOutput, type Scorer } from './model.js';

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

export function refuse(use: ModelUse, problem: string, hint?: string): never {
  throw blame(use, new EventloomError(problem, { hint }), ConfigError);
}

export function checkedOutputs(use: ModelUse, models: readonly Model[]): readonly ModelOutput[] {
  const [{ outputs }, ...others] = models;
  const { element } = use;
  const widthsOf = (list: readonly ModelOutput[]): string => list.map(({ width }) => width).join(' + ');
  const odd = others.find((model) => widthsOf(model.outputs) !== widthsOf(outputs));
  if (odd) refuse(use, `one file gives ${widthsOf(outputs)} values and another ${widthsOf(odd.outputs)}`);
  if (element !== undefined && outputs.length > 1) {
    const names = outputs.map(({ name }) => name).join(', ');
    refuse(use, 'element needs to know which output is meant', `Set output to one of ${names}.`);
  }
  if (element !== undefined && element >= outputs[0].width) {
    refuse(use, `element is ${element}, but its output has the elements 0 to ${outputs[0].width - 1}`);
  }
  if (element === undefined && outputs.some(({ width }) => width > MOST_OUTPUT_ELEMENTS)) {
    refuse(use, `an output has more than the limit of ${MOST_OUTPUT_ELEMENTS} elements`, 'Set output or element.');
  }
  return outputs;
}

function scorerOf(use: ModelUse, models: readonly Model[], features: readonly Feature[]): Scorer {
  try {
    const scorers = models.map((model) => model.bind(features));
    return use.fold ? byFold(scorers) : scorers[0];
  } catch (error) {
    throw blame(use, error, ConfigError);
  }
}

/** It gives a column for each element that is kept. It waits only for a model that makes it wait, which costs time. */
export function runnerOf(
  use: ModelUse,
  models: readonly Model[],
  features: readonly Feature[],
): BatchDeclaration['run'] {
  const [scorer, { element }] = [scorerOf(use, models, features), use];
  const isSingle = models[0].outputs.flatMap(({ type, width }) => Array<boolean>(width).fill(type === 'float32'));
  const toColumns = (scores: Float64Array[]): Column[] =>
    (element === undefined ? scores : [scores[element]]).map((values, index) => ({
      values: isSingle[index] ? new Float32Array(values) : values,
    }));
  const fail = (error: unknown): never => {
    throw blame(use, error);
  };
  return (batch) => {
    try {
      const scores = scorer(batch);
      return Array.isArray(scores) ? toColumns(scores) : scores.then(toColumns, fail);
    } catch (error) {
      return fail(error);
    }
  };
}
