import { col, expr, type Expression } from '../../core/index.js';
import type { PrivateColumns } from './private-columns.js';

/** In the transverse plane. */
export interface Vector {
  readonly x: Expression;
  readonly y: Expression;
}

export function cartesian(pt: Expression, phi: Expression): Vector {
  return { x: expr`${pt} * cos(${phi})`, y: expr`${pt} * sin(${phi})` };
}

export function vectorOf(object: string): Vector {
  return cartesian(expr`${col(object)}.pt`, expr`${col(object)}.phi`);
}

/** The same vector as columns, so that a variation of what is added to it does not compute it again. */
export function kept(columns: PrivateColumns, { x, y }: Vector): Vector {
  return { x: columns.define('x', x), y: columns.define('y', y) };
}

export function sum(a: Vector, b: Vector): Vector {
  return { x: expr`${a.x} + ${b.x}`, y: expr`${a.y} + ${b.y}` };
}

export function difference(a: Vector, b: Vector): Vector {
  return { x: expr`${a.x} - ${b.x}`, y: expr`${a.y} - ${b.y}` };
}

/** The sum of vectors of these lengths and directions, over those in `mask`. Varying a length computes no sine again. */
export function vectorSum(columns: PrivateColumns, lengths: Expression, phi: Expression, mask = expr`true`): Vector {
  const x = columns.define('cos', expr`Where(${mask}, cos(${phi}), 0)`);
  const y = columns.define('sin', expr`Where(${mask}, sin(${phi}), 0)`);
  return { x: expr`Sum(${x} * ${lengths})`, y: expr`Sum(${y} * ${lengths})` };
}

/** What a factor on their pt adds to the momentum of the objects in `mask`. */
export function momentumChange(
  columns: PrivateColumns,
  objects: Expression,
  factor: Expression,
  mask?: Expression,
): Vector {
  return vectorSum(columns, expr`${objects}.pt * (${factor} - 1)`, expr`${objects}.phi`, mask);
}
