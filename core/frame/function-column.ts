// A user's function of one event, as a column.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { allocateValues, isFloat, isInt64, type Column, type ScalarType, type Values } from '../column.js';
import { and } from '../expr/ir/build.js';
import { identityOf, kindOfType, makeTerm } from '../expr/ir/term.js';
import type { Site } from '../expr/site.js';
import { onlyIf, scalar, type Value } from '../expr/values/value.js';
import { BatchColumns, parseTypeName, type FallibleColumn } from './batch-columns.js';
import type { Batch, TypeName } from './declarations.js';
import type { EventFunction } from './frame.js';
import { GatherBuffers } from './plan/gather.js';

type Single = number | boolean | bigint | string;
type Errors = Map<number, unknown>;
type Outputs = FallibleColumn[] | Promise<FallibleColumn[]>;
type Compute = (...inputs: unknown[]) => unknown;

function refuse(result: unknown, type: ScalarType): never {
  const isArray = Array.isArray(result) || ArrayBuffer.isView(result);
  const shown = isArray ? 'an array' : typeof result === 'object' && result ? 'an object' : String(result);
  const advice = isArray ? ` Declare the type "${type}[]".` : '';
  throw new Error(`The function returned ${shown} where ${type} was declared.${advice}`);
}

/** Makes sure of what a function returned, since nothing else has checked its code. */
function checkerFor(type: ScalarType): (result: unknown) => Single {
  if (type === 'string') return (result) => (typeof result === 'string' ? result : refuse(result, type));
  if (type === 'bool')
    return (result) =>
      typeof result === 'boolean' || result === 0 || result === 1 ? Boolean(result) : refuse(result, type);
  const probe = allocateValues(type, 1);
  if (isInt64(type)) {
    return (result) => {
      const whole = typeof result === 'bigint' || Number.isInteger(result) ? BigInt(result as number) : undefined;
      return whole !== undefined && (probe[0] = whole) === probe[0] ? whole : refuse(result, type);
    };
  }
  const asNumber = (result: unknown): number =>
    typeof result === 'number' ? result : typeof result === 'boolean' ? Number(result) : refuse(result, type);
  if (isFloat(type)) return type === 'float32' ? (result) => Math.fround(asNumber(result)) : asNumber;
  return (result) => ((probe[0] = asNumber(result)) === probe[0] ? probe[0] : refuse(result, type));
}

type RowLoop = (inputs: readonly Values[], results: Values, from: number, to: number, errors: Errors) => void;

/** A loop that all functions shared would have one call site, and the optimiser would inline none of them. */
function loopOver(compute: Compute, check: (result: unknown) => Single, isBool: readonly boolean[]): RowLoop {
  const args = isBool.map((each, input) => `x${input}[row]${each ? ' !== 0' : ''}`);
  const body = `return (inputs, results, from, to, errors) => { // ${identityOf(compute)}
    ${isBool.map((_, input) => `const x${input} = inputs[${input}];`).join(' ')}
    for (let row = from; row < to; row++) {
      try { results[row] = check(compute(${args.join(', ')})); } catch (error) { errors.set(row, error); }
    }
  };`;
  return (new Function('compute', 'check', body) as (...parts: unknown[]) => RowLoop)(compute, check);
}

const ROWS_BETWEEN_LOOKS = 128;
const LONGEST_STRETCH_MS = 20;

/** Does all rows, and then gives the result. It waits only if the function is so slow that signals need a turn. */
function inStretches<Result>(
  size: number,
  work: (from: number, to: number) => void,
  result: () => Result,
  first = 0,
): Result | Promise<Result> {
  const began = performance.now();
  for (let from = first; from < size; from += ROWS_BETWEEN_LOOKS) {
    if (performance.now() - began > LONGEST_STRETCH_MS)
      return nextTurn().then(() => inStretches(size, work, result, from));
    work(from, Math.min(from + ROWS_BETWEEN_LOOKS, size));
  }
  return result();
}

function rowOf({ values, offsets, innerOffsets }: Column, row: number, isBool: boolean): unknown {
  const part = (from: number, to: number): Values =>
    Array.isArray(values) ? values.slice(from, to) : values.subarray(from, to);
  if (!offsets) return isBool ? values[row] !== 0 : values[row];
  if (!innerOffsets) return part(offsets[row], offsets[row + 1]);
  return Array.from(innerOffsets.subarray(offsets[row], offsets[row + 1]), (from, k) =>
    part(from, innerOffsets[offsets[row] + k + 1]),
  );
}

/** A column computed by a function of one event, in a loop of JavaScript between two kernels. */
export class FunctionColumn {
  private direct?: Compute;
  private batched?: BatchColumns;
  private loop?: RowLoop;
  private readonly buffers = new GatherBuffers();

  constructor(
    private readonly name: string,
    private readonly compute: EventFunction,
    private readonly typeName: TypeName,
    private readonly site: Site,
  ) {}

  valueFor(inputs: readonly Value[]): Value {
    const { type, depth } = parseTypeName(this.typeName);
    const present = and(...inputs.map((input) => input.present));
    const singles = depth === 0 && inputs.every((input) => input.shape === 'scalar') ? inputs : undefined;
    // No column holds every integer that a kernel can, so those are passed by a call from within one.
    if (singles?.some(({ term }) => term.kind === 'big')) {
      const check = checkerFor(type);
      const fn = (this.direct ??= (...values) => check((this.compute as Compute)(...values)));
      const args = singles.map(({ term }) => term);
      return scalar(
        makeTerm({ op: 'call', fn, site: this.site }, { kind: kindOfType(type), stored: type }, args),
        present,
      );
    }
    const isBool = inputs.map((input) => input.shape === 'scalar' && input.term.kind === 'bool');
    const run = (batch: Batch): Outputs => (singles ? this.ofSingles(batch, isBool) : this.ofArrays(batch, isBool));
    this.batched ??= new BatchColumns({ outputs: { [this.name]: this.typeName }, inputs: [], run }, false, this.site);
    return onlyIf(present, this.batched.outputs(inputs, scalar(present))[0]);
  }

  private ofSingles({ size, columns }: Batch, isBool: readonly boolean[]): Outputs {
    const { type } = parseTypeName(this.typeName);
    const loop = (this.loop ??= loopOver(this.compute as Compute, checkerFor(type), isBool));
    const [inputs, values] = [columns.map((column) => column.values), this.buffers.take('results', type, size)];
    const errors: Errors = new Map();
    return inStretches(
      size,
      (from, to) => loop(inputs, values, from, to, errors),
      () => [{ values, errors }],
    );
  }

  private ofArrays({ size, columns }: Batch, isBool: readonly boolean[]): Outputs {
    const { type, depth } = parseTypeName(this.typeName);
    const check = checkerFor(type);
    const results: Single[] = [];
    const offsets = new Int32Array(size + 1);
    const errors: Errors = new Map();
    const evaluate = (from: number, to: number): void => {
      for (let row = from; row < to; row++) {
        try {
          const result = (this.compute as Compute)(
            ...columns.map((column, input) => rowOf(column, row, isBool[input])),
          );
          if (depth === 0) results.push(check(result));
          else if (!Array.isArray(result) && !ArrayBuffer.isView(result))
            throw new Error(`The function returned no array, but ${this.typeName} was declared.`);
          else for (const element of result as Iterable<unknown>) results.push(check(element));
        } catch (error) {
          errors.set(row, error);
          if (depth === 0) results.push(allocateValues(type, 1)[0]);
        }
        offsets[row + 1] = results.length;
      }
    };
    return inStretches(size, evaluate, () => {
      const values = allocateValues(type, results.length);
      results.forEach((result, index) => ((values as Single[])[index] = result));
      return [{ values, offsets, errors }];
    });
  }
}
