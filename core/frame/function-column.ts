// A user's function of one event, as a column.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Column, Values } from '../column.js';
import { and } from '../expr/ir/build.js';
import { identityOf, kindOfType, makeTerm } from '../expr/ir/term.js';
import { forUserCode } from '../expr/ir/wide.js';
import type { Site } from '../expr/site.js';
import { onlyIf, scalar, type Value } from '../expr/values/value.js';
import { BatchColumns, type FallibleColumn } from './batch-columns.js';
import type { Batch, Layout, TypeName } from './declarations.js';
import {
  argumentOf,
  checkerFor,
  ColumnBuilder,
  isCondition,
  itemsOf,
  type Argument,
  type Single,
} from './event-values.js';
import type { EventFunction } from './frame.js';
import { assembled, columnsOf, isCollection, parseTypeName } from './layout.js';
import { GatherBuffers } from './plan/gather.js';

type Errors = Map<number, unknown>;
type Outputs = FallibleColumn[] | Promise<FallibleColumn[]>;
type Compute = (...inputs: unknown[]) => unknown;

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

/** A column computed by a function of one event, in a loop of JavaScript between two kernels. */
export class FunctionColumn {
  private direct?: Compute;
  private batched?: BatchColumns;
  private loop?: RowLoop;
  private readonly buffers = new GatherBuffers();

  constructor(
    private readonly name: string,
    private readonly compute: EventFunction,
    private readonly layout: Layout,
    private readonly site: Site,
  ) {}

  valueFor(inputs: readonly Value[]): Value {
    const { layout, site } = this;
    const present = and(...inputs.map((input) => input.present));
    const isSingle = typeof layout === 'string' && parseTypeName(layout).depth === 0;
    const singles =
      isSingle && inputs.every((input) => input.shape === 'scalar')
        ? inputs.map(({ term }) => forUserCode(term))
        : undefined;
    // No column holds every integer that a kernel can, so those are passed by a call from within one.
    if (singles?.some(({ kind }) => kind === 'big')) {
      const { type } = parseTypeName(layout as TypeName);
      const check = checkerFor(type);
      const fn = (this.direct ??= (...values) => check((this.compute as Compute)(...values)));
      return scalar(makeTerm({ op: 'call', fn, site }, { kind: kindOfType(type), stored: type }, singles), present);
    }
    const args = inputs.map((input) => argumentOf(input, site));
    const run = (batch: Batch): Outputs =>
      singles ? this.ofSingles(batch, inputs.map(isCondition)) : this.ofAny(batch, args);
    const outputs = Object.fromEntries(
      columnsOf(layout).map(([field, type]) => [[this.name, field].filter(Boolean).join('.'), type]),
    );
    this.batched ??= new BatchColumns({ outputs, inputs: [], run }, site);
    return onlyIf(
      present,
      assembled(
        layout,
        this.batched.outputs(
          args.flatMap(({ parts }) => parts),
          scalar(present),
        ),
      ),
    );
  }

  private ofSingles({ size, columns }: Batch, isBool: readonly boolean[]): Outputs {
    const { type } = parseTypeName(this.layout as TypeName);
    const loop = (this.loop ??= loopOver(this.compute as Compute, checkerFor(type), isBool));
    const [inputs, values] = [columns.map((column) => column.values), this.buffers.take('results', type, size)];
    const errors: Errors = new Map();
    return inStretches(
      size,
      (from, to) => loop(inputs, values, from, to, errors),
      () => [{ values, errors }],
    );
  }

  private ofAny({ size, columns }: Batch, args: readonly Argument[]): Outputs {
    const rest = [...columns];
    const ownColumns: Column[][] = args.map(({ parts }) => rest.splice(0, parts.length));
    const outputs = columnsOf(this.layout);
    const builders = outputs.map(([, type]) => new ColumnBuilder(parseTypeName(type)));
    const errors: Errors = new Map();
    const evaluate = (from: number, to: number): void => {
      for (let row = from; row < to; row++) {
        let parts: unknown[] = [];
        try {
          const result = (this.compute as Compute)(...args.map((arg, index) => arg.at(ownColumns[index], row)));
          parts = outputs.map(([field], index) => builders[index].checked(this.partOf(result, field)));
        } catch (error) {
          errors.set(row, error);
        }
        builders.forEach((builder, index) => builder.add(parts[index]));
      }
    };
    return inStretches(size, evaluate, () => builders.map((builder) => ({ ...builder.column(), errors })));
  }

  private partOf(result: unknown, field: string): unknown {
    const { layout } = this;
    if (typeof layout === 'string') return result;
    const of = (object: unknown): unknown => {
      const value = (object as Record<string, unknown> | null | undefined)?.[field];
      if (value === undefined) throw new Error(`What the function returned lacks the declared field "${field}".`);
      return value;
    };
    return isCollection(layout) ? itemsOf(result, 'a collection').map(of) : of(result);
  }
}
