// Works out where in a model's input tensors each feature goes.
import { EventloomError } from '../../core/index.js';
import { describeGiven, positionsByName, refuseWrongOrder } from '../model/match-features.js';
import type { OnnxOptions } from '../model/model-rows.js';
import type { Feature } from '../model/model.js';
import { showShape, sizeOf, type InputTensor } from './tensors.js';

/** The places `first`, `first + stride`, ... in a row of a tensor, which one feature fills. */
export interface Slots {
  readonly column: number;
  readonly first: number;
  readonly stride: number;
  readonly count: number;
  readonly padding: number;
}

export type InputLayout =
  /** With `objects`, the features are fields of the objects in that column: equally long, or else single values. */
  | { readonly slots: readonly Slots[]; readonly objects?: number }
  /** The columns end to end. Without `padding` they must fill the row. */
  | { readonly joined: readonly number[]; readonly padding?: number };

/** An input without its batch axis, if it has one. */
export interface RowTensor extends InputTensor {
  /** The number that the first axis of `shape` has in the model. */
  readonly firstAxis: number;
}

export function layOutInputs(
  tensors: readonly RowTensor[],
  features: readonly Feature[],
  options: OnnxOptions,
): InputLayout[] {
  const { paddingValue = [0] } = options;
  if (paddingValue.length !== 1 && paddingValue.length !== tensors.length) {
    throw new EventloomError(`it has ${tensors.length} inputs, but paddingValue has ${paddingValue.length} values`);
  }
  return groupByTensor(tensors, features).map((columns, index) => {
    // One value for all inputs is meant for the features, and not for a mask.
    const paddingOf = (column: number): number => {
      const isMask = features[column].isBoolean || tensors[index].type === 'bool';
      return paddingValue.length > 1 ? paddingValue[index] : isMask ? 0 : paddingValue[0];
    };
    return layOut(tensors[index], columns, features, paddingOf, options);
  });
}

const describeTensor = ({ name, shape }: RowTensor): string => `"${name}" ${showShape(shape.length > 0 ? shape : [1])}`;

function groupByTensor(tensors: readonly RowTensor[], features: readonly Feature[]): number[][] {
  const names = tensors.map(({ name }) => name);
  if (features[0].name !== undefined) return positionsByName(names, features);
  const columns = features.map((_, column) => column);
  if (tensors.length === 1) return [columns];
  if (tensors.length === features.length) {
    refuseWrongOrder(names, features);
    return columns.map((column) => [column]);
  }
  const groups = tensors.map(({ shape }) => {
    const size = features[columns[0]]?.isArray ? 1 : sizeOf(shape);
    const group = columns.splice(0, size);
    return group.length === size && !group.slice(1).some((column) => features[column].isArray) ? group : [];
  });
  if (columns.length === 0 && groups.every((group) => group.length > 0)) return groups;
  const expected = tensors.map(describeTensor).join(', ');
  throw new EventloomError(`it takes ${expected} for a row, but was given ${describeGiven(features)}`, {
    hint: 'Under features, list the expressions for each input by its name.',
  });
}

function layOut(
  tensor: RowTensor,
  columns: readonly number[],
  features: readonly Feature[],
  paddingOf: (column: number) => number,
  { paddingSize, objectAxis }: OnnxOptions,
): InputLayout {
  const size = sizeOf(tensor.shape);
  const arrays = columns.filter((column) => features[column].isArray);
  const refuse = (hint?: string): never => {
    const given = describeGiven(columns.map((column) => features[column]));
    throw new EventloomError(
      `its input ${describeTensor(tensor)} takes ${size} values for a row, but was given ${given}`,
      { hint },
    );
  };
  if (arrays.length > 0 && size === 1 && !tensor.isOpen.some(Boolean)) refuse(PICK_OR_SCORE_EACH);

  const axes = tensor.shape.flatMap((length, axis) => (length > 1 ? [axis] : []));
  if (arrays.length > 0 && columns.length > 1 && axes.length === 2) {
    const fitting = axes.filter((axis) => size / tensor.shape[axis] === columns.length);
    if (fitting.length === 0) refuse('Give an array for each field of the objects, or one array with all the values.');
    const axis = chooseObjectAxis(tensor, fitting, objectAxis);
    const count = tensor.shape[axis];
    const [step, stride] = axis === axes[0] ? [1, columns.length] : [count, 1];
    const slots = columns.map((column, index) => ({
      column,
      first: index * step,
      stride,
      count,
      padding: paddingOf(column),
    }));
    return { slots, objects: arrays[0] };
  }

  const arrayLength = columns.length === 1 ? size : (paddingSize ?? NaN);
  let filled = 0;
  const slots = columns.map((column) => {
    const count = features[column].isArray ? arrayLength : 1;
    filled += count;
    return { column, first: filled - count, stride: 1, count, padding: paddingOf(column) };
  });
  if (filled === size) return { slots };
  if (columns.length > size) refuse();
  if (paddingSize === size) return { joined: columns, padding: paddingOf(columns[0]) };
  if (arrays.length === 0) refuse();
  // As many arrays as the model has features are the fields of objects that were meant to be scored one by one.
  if (columns.length === size) refuse(PICK_OR_SCORE_EACH);
  return { joined: columns };
}

const PICK_OR_SCORE_EACH = 'There is an array among them. Pick an element with [0], or set perObject=true.';

function chooseObjectAxis(tensor: RowTensor, fitting: readonly number[], objectAxis: number | undefined): number {
  if (fitting.length === 1) return fitting[0];
  const chosen = fitting.filter((axis) =>
    objectAxis === undefined ? tensor.isOpen[axis] : axis + tensor.firstAxis === objectAxis,
  );
  if (chosen.length === 1) return chosen[0];
  throw new EventloomError(`in its input ${describeTensor(tensor)}, the objects could lie along either axis`, {
    hint: `Set objectAxis to ${fitting.map((axis) => axis + tensor.firstAxis).join(' or ')}.`,
  });
}
