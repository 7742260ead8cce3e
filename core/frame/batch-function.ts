// A manager's function that gets all its calls in a batch at once, as expressions see it.
import { inspect } from 'node:util';
import type { ColumnType } from '../column.js';
import { ConfigError, EventloomError, messageOf } from '../errors.js';
import { toExpression, type Expression } from '../expr/expression.js';
import { addIndex, nextIndex, subtractIndex } from '../expr/ir/arithmetic.js';
import { and, at, constant, ZERO } from '../expr/ir/build.js';
import { constantOf, kindOfType, makeTerm, type Term, type Typing } from '../expr/ir/term.js';
import type { Site } from '../expr/site.js';
import { arrayOfNestedList, denseArray, mapArray, zip } from '../expr/values/arrays.js';
import { member } from '../expr/values/members.js';
import { opened } from '../expr/values/tuples.js';
import { anyElement, callable, describe, isRecord, onlyIf, scalar } from '../expr/values/value.js';
import type { FunctionValue, Value } from '../expr/values/value.js';
import type { BatchFunctionDeclaration, BatchParameter } from './declarations.js';
import { assembled, checkLayout, columnsOf, parseTypeName } from './layout.js';
import { pack, termsOf } from './packing.js';
import { RowCall } from './row-call.js';

const DEPTHS = { number: 0, 'number[]': 1, 'number[][]': 2, object: 0, collection: 1, constant: Infinity };
const WANTED = {
  number: 'a number',
  'number[]': 'an array of numbers',
  'number[][]': 'an array of arrays of numbers',
  object: 'an object',
  collection: 'a collection',
  constant: 'known before any event',
};

/** The levels of arrays and tuples, and what is within them. */
function levelsOf(given: Value, site: Site): { depth: number; leaf: Value } {
  const value = opened(given, site);
  if (value.shape !== 'array') return { depth: 0, leaf: value };
  const { depth, leaf } = levelsOf(anyElement(value), site);
  return { depth: depth + 1, leaf };
}

/** As plain data. Nothing if it depends on the event. */
function constantIn(value: Value): unknown {
  if (constantOf(value.present) !== true || value.shape === 'function') return undefined;
  if (value.shape === 'scalar') return constantOf(value.term);
  const length = value.shape === 'array' ? value.length && constantOf(value.length) : undefined;
  if (value.shape === 'array' && length === undefined) return undefined;
  const entries: [string, unknown][] = isRecord(value)
    ? value.names().map((name) => [name, constantIn(value.field(name)!)])
    : Array.from({ length: Number(length) }, (_, index) => ['', constantIn(value.element([constant(index)]))]);
  if (entries.some(([, item]) => item === undefined)) return undefined;
  return isRecord(value) ? Object.fromEntries(entries) : entries.map(([, item]) => item);
}

/** The row's part of the lists that hold one output for all of the event's rows. */
function outputAt(row: Term, { type, depth }: ColumnType, nextList: (typing: Typing) => Term): Value {
  const values = nextList({ kind: kindOfType(type), stored: type });
  if (depth === 0) return scalar(at(values, row));
  const arrays = arrayOfNestedList(values, nextList({ kind: 'int32' }));
  if (depth === 1) return arrays.element([row]);
  const bounds = nextList({ kind: 'int32' });
  const start = subtractIndex(at(bounds, row), at(bounds, ZERO));
  return denseArray(subtractIndex(at(bounds, nextIndex(row)), at(bounds, row)), (index) =>
    arrays.element([addIndex(start, index)]),
  );
}

export class BatchFunction {
  /** One for each distinct use. It serves all variations, so that equal calls are one. */
  private readonly calls = new Map<string, RowCall>();

  constructor(
    private readonly name: string,
    private readonly declaration: BatchFunctionDeclaration,
  ) {
    const { parameters, returns, place } = declaration;
    checkLayout(returns, place);
    for (const { name: parameter, type, fields } of parameters) {
      const refuse = (problem: string, hint?: string): never => {
        throw new ConfigError(`The parameter "${parameter}" of ${name} ${problem}.`, { place, hint });
      };
      if (!Object.hasOwn(DEPTHS, type))
        refuse(`has no type "${type}"`, `Choose from ${Object.keys(DEPTHS).join(', ')}.`);
      if ((type === 'object' || type === 'collection') && !fields?.length)
        refuse('lists no fields', 'Add fields: ["pt"].');
    }
  }

  valueIn(evaluate: (expression: Expression) => Value): FunctionValue {
    return callable((args, site) => {
      const further = (this.declaration.inputs ?? []).map((input) => evaluate(toExpression(input)));
      return this.call(args, this.parametersFor(args.length, site), further, site);
    });
  }

  private parametersFor(count: number, site: Site): BatchParameter[] {
    const { parameters } = this.declaration;
    const repeats = parameters.at(-1)?.repeats ?? false;
    if (repeats ? count >= parameters.length : count === parameters.length)
      return Array.from({ length: count }, (_, index) => parameters[Math.min(index, parameters.length - 1)]);
    const wanted = `${repeats ? 'at least ' : ''}${parameters.length} inputs (${parameters.map(({ name }) => name).join(', ')})`;
    throw site.error(`${this.name} takes ${wanted}, but is given ${count}`);
  }

  /** An argument with more levels than its parameter gives a call for each element. */
  private call(
    args: readonly Value[],
    parameters: readonly BatchParameter[],
    further: readonly Value[],
    site: Site,
  ): Value {
    const deeper = args.flatMap((arg, index) =>
      levelsOf(arg, site).depth > DEPTHS[parameters[index].type] ? index : [],
    );
    if (deeper.length === 0) return this.callOnce(args, parameters, further, site);
    const { indices, valuesAt } = zip(
      deeper.map((index) => opened(args[index], site)),
      site,
    );
    return mapArray(indices, (_, [position]) => {
      const elements = valuesAt(position);
      return this.call(
        args.map((arg, index) => elements[deeper.indexOf(index)] ?? arg),
        parameters,
        further,
        site,
      );
    });
  }

  private callOnce(
    args: readonly Value[],
    parameters: readonly BatchParameter[],
    further: readonly Value[],
    site: Site,
  ): Value {
    const constants = args.map((arg, index) => (parameters[index].type === 'constant' ? constantIn(arg) : undefined));
    const inputs = args.flatMap((arg, index) => this.inputsFor(arg, parameters[index], constants[index], site));
    const packed = [...inputs, ...further].map((input) => pack(input, false, site));
    const runs = and(...args.filter(({ shape }) => shape !== 'scalar').map(({ present }) => present));
    const { returns } = this.declaration;
    const callee = this.callFor(
      constants,
      packed.map(({ type, depth }) => ({ type, depth })),
      site,
    );
    const row = makeTerm({ op: 'awaited', callee }, { kind: 'int32' }, [runs, ...packed.flatMap(termsOf)]);
    let index = 0;
    const nextList = (typing: Typing): Term =>
      makeTerm({ op: 'answers', index: index++ }, { ...typing, isList: true }, [row]);
    const outputs = columnsOf(returns).map(([, type]) => outputAt(row, parseTypeName(type), nextList));
    return onlyIf(runs, assembled(returns, outputs));
  }

  private inputsFor(arg: Value, { name, type, fields = [] }: BatchParameter, known: unknown, site: Site): Value[] {
    if (known !== undefined) return [];
    const { depth, leaf } = levelsOf(arg, site);
    const isOfObjects = type === 'object' || type === 'collection';
    if (
      depth !== DEPTHS[type] ||
      (isOfObjects ? !isRecord(leaf) : leaf.shape !== 'scalar' || leaf.term.kind === 'string')
    )
      throw site.error(`The input "${name}" of ${this.name} must be ${WANTED[type]}, but is ${describe(arg)}`);
    if (!isOfObjects) return [arg];
    return fields.map((path) => path.split('.').reduce((owner, field) => member(owner, field, site), arg));
  }

  private callFor(constants: readonly unknown[], inputs: readonly ColumnType[], site: Site): RowCall {
    const key = inspect([constants, inputs], { depth: null, maxArrayLength: null, maxStringLength: null });
    try {
      if (!this.calls.has(key)) this.calls.set(key, new RowCall(this.name, this.declaration, constants, inputs, site));
    } catch (error) {
      throw error instanceof EventloomError
        ? site.error(error.reason.replace(/\.$/, ''), error.hint)
        : site.error(messageOf(error));
    }
    return this.calls.get(key)!;
  }
}
