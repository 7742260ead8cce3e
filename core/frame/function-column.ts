import { allocateValues, isFloat, isInt64, type Column, type ScalarType, type Values } from '../column.js';
import { and } from '../expr/ir/build.js';
import { identityOf, kindOfType, makeTerm } from '../expr/ir/term.js';
import type { Site } from '../expr/site.js';
import { onlyIf, scalar, type Value } from '../expr/values/value.js';
import { BatchColumns, parseTypeName, type FallibleColumn } from './batch-columns.js';
import type { Batch, TypeName } from './declarations.js';
import type { EventFunction } from './frame.js';

type Single = number | boolean | bigint | string;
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

/** A closure shared by all functions would have them share one call site, and the optimiser would inline none. */
function checkedCall(compute: Compute, check: (result: unknown) => Single, arity: number): Compute {
  const names = Array.from({ length: arity }, (_, index) => `x${index}`).join(', ');
  const body = `return (${names}) => check(compute(${names})); // ${identityOf(compute)}`;
  return (new Function('compute', 'check', body) as (...parts: unknown[]) => Compute)(compute, check);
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

/** A column computed by a function of one event. On single values the function is called from a kernel. */
export class FunctionColumn {
  private direct?: Compute;
  private batched?: BatchColumns;

  constructor(
    private readonly name: string,
    private readonly compute: EventFunction,
    private readonly typeName: TypeName,
    private readonly site: Site,
  ) {}

  valueFor(inputs: readonly Value[]): Value {
    const { type, depth } = parseTypeName(this.typeName);
    const present = and(...inputs.map((input) => input.present));
    if (depth === 0 && inputs.every((input) => input.shape === 'scalar')) {
      const fn = (this.direct ??= checkedCall(this.compute as Compute, checkerFor(type), inputs.length));
      const args = inputs.map(({ term }) => term);
      return scalar(
        makeTerm({ op: 'call', fn, site: this.site }, { kind: kindOfType(type), stored: type }, args),
        present,
      );
    }
    const isBool = inputs.map((input) => input.shape === 'scalar' && input.term.kind === 'bool');
    const run = (batch: Batch): Column[] => [this.evaluate(batch, isBool)];
    this.batched ??= new BatchColumns({ outputs: { [this.name]: this.typeName }, inputs: [], run }, false, this.site);
    return onlyIf(present, this.batched.outputs(inputs, scalar(present))[0]);
  }

  private evaluate({ size, columns }: Batch, isBool: readonly boolean[]): FallibleColumn {
    const { type, depth } = parseTypeName(this.typeName);
    const check = checkerFor(type);
    const results: Single[] = [];
    const offsets = new Int32Array(size + 1);
    const errors = new Map<number, unknown>();
    for (let row = 0; row < size; row++) {
      try {
        const result = (this.compute as Compute)(...columns.map((column, input) => rowOf(column, row, isBool[input])));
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
    const values = allocateValues(type, results.length);
    results.forEach((result, index) => ((values as Single[])[index] = result));
    return { values, offsets, errors };
  }
}
