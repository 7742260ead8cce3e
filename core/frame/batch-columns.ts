import type { Column, ColumnType } from '../column.js';
import { ConfigError, suggestName } from '../errors.js';
import { and, choose, constant, ONE, TRUE, ZERO } from '../expr/ir/build.js';
import { doubted } from '../expr/ir/doubts.js';
import { newIndex, reduce } from '../expr/ir/loops.js';
import { kindOfType, makeTerm, type Source, type Term } from '../expr/ir/term.js';
import type { Site } from '../expr/site.js';
import { arrayOfList, arrayOfNestedList, denseArray, filterArray, mapArray, zip } from '../expr/values/arrays.js';
import { expectCondition } from '../expr/values/expect.js';
import { chooseValue } from '../expr/values/merge.js';
import { tabulate } from '../expr/values/tabulate.js';
import { literal, onlyIf, scalar, type Value } from '../expr/values/value.js';
import { fingerprintWith, type BatchDeclaration } from './declarations.js';
import { checkTypeName, parseTypeName } from './layout.js';
import { pack, termsOf, type Packed } from './packing.js';

/** The call of a batch function. Its term's arguments are the condition on events and then the packed inputs. */
export class BatchCall implements Source {
  readonly label: string;

  constructor(
    readonly declaration: BatchDeclaration,
    readonly inputs: readonly ColumnType[],
    /** Per event, so one level deeper than declared under `perObject`. */
    readonly outputs: readonly ColumnType[],
    readonly site: Site,
  ) {
    this.label = Object.keys(declaration.outputs).join(', ');
  }

  fingerprint(): unknown {
    return fingerprintWith(this.declaration, this.inputs, this.outputs, this.declaration.perObject);
  }
}

/** From a batch function that knows on which of its rows it failed. */
export interface FallibleColumn extends Column {
  readonly errors?: ReadonlyMap<number, unknown>;
}

/** The values of a batch declaration's outputs. One call object serves all variations, so that equal calls are one. */
export class BatchColumns {
  private call?: BatchCall;

  constructor(
    private readonly declaration: BatchDeclaration,
    private readonly site: Site,
  ) {}

  outputs(inputs: readonly Value[], when: Value | undefined): Value[] {
    if (this.declaration.perObject) return this.perObject(inputs, when);
    const runs = when ? expectCondition(when, 'The condition for running', this.site) : TRUE;
    return this.results(runs, inputs).map((result, output) => this.orOtherwise(runs, result, output));
  }

  private perObject(inputs: readonly Value[], when: Value | undefined): Value[] {
    const { site } = this;
    if (!inputs.some((input) => input.shape === 'array'))
      throw site.error('With perObject, at least one input must be an array');
    const perElement = when?.shape === 'array';
    const runs = when && !perElement ? expectCondition(when, 'The condition for running', site) : TRUE;
    const { indices, valuesAt } = zip(perElement ? [...inputs, tabulate(when)] : inputs, site);
    const passes = (index: Term): Term =>
      perElement ? expectCondition(valuesAt(index)[inputs.length], 'The condition for running', site) : TRUE;
    const rows = perElement ? filterArray(indices, (_, [index]) => passes(index)) : indices;
    const columns = inputs.map((_, input) => mapArray(rows, (_, [index]) => valuesAt(index)[input]));

    const rowOf = (index: Term): Term => {
      if (!perElement) return index;
      const earlier = newIndex();
      return reduce('sum', 'int32', [{ index: earlier, from: ZERO, to: index }, { when: passes(earlier) }], ONE);
    };
    return this.results(runs, columns).map((result, output) => {
      const elementAt = (index: Term): Value =>
        this.orOtherwise(
          and(runs, passes(index)),
          result.shape === 'array' ? result.element([rowOf(index)]) : result,
          output,
        );
      return denseArray(indices.length, elementAt, indices.present);
    });
  }

  private orOtherwise(runs: Term, result: Value, output: number): Value {
    const { otherwise, outputs } = this.declaration;
    if (result.shape === 'array' && result.length) {
      return denseArray(choose(runs, result.length, constant(0)), (index) => result.element([index]));
    }
    const [name, type] = Object.entries(outputs)[output];
    const value =
      typeof otherwise === 'object' ? (Object.hasOwn(otherwise, name) ? otherwise[name] : undefined) : otherwise;
    if (value === undefined) return onlyIf(runs, result);
    const reason = `The flag "${name}" is ${value}, which counts as true, in the events that its function skips`;
    const advice = `Give each output its own value: otherwise: { ${name}: false, ... }. If this is meant, declare it int8.`;
    const isDubious = type === 'bool' && value !== 0 && typeof value === 'number' && value !== 1;
    const { term } = literal(value);
    return chooseValue(runs, result, scalar(isDubious ? doubted(term, reason, advice, this.site) : term), this.site);
  }

  private results(runs: Term, inputs: readonly Value[]): Value[] {
    const { declaration, site } = this;
    const packed: Packed[] = inputs.map((input) => pack(input, false, site));
    const outputs = Object.values(declaration.outputs).map((name): ColumnType => {
      const { type, depth } = parseTypeName(name);
      return { type, depth: (depth + (declaration.perObject ? 1 : 0)) as ColumnType['depth'] };
    });
    this.call ??= new BatchCall(
      declaration,
      packed.map(({ type, depth }) => ({ type, depth })),
      outputs,
      site,
    );
    const call = makeTerm({ op: 'source', source: this.call }, { kind: 'bool' }, [runs, ...packed.flatMap(termsOf)]);

    let index = 0;
    return outputs.map(({ type, depth }) => {
      const values = makeTerm(
        { op: 'output', index: index++ },
        { kind: kindOfType(type), stored: type, isList: depth > 0 },
        [call],
      );
      if (depth < 2) return depth === 0 ? scalar(values) : arrayOfList(values);
      return arrayOfNestedList(
        values,
        makeTerm({ op: 'output', index: index++ }, { kind: 'int32', isList: true }, [call]),
      );
    });
  }
}

export function checkBatch({ outputs, otherwise, perObject, place }: BatchDeclaration): void {
  const refuse = (reason: string, hint?: string): never => {
    throw new ConfigError(reason, { place, hint });
  };
  for (const [name, type] of Object.entries(outputs))
    if (parseTypeName(checkTypeName(type, place)).depth === 2 && perObject)
      refuse(`Under perObject, "${name}" would be an array of arrays of arrays.`, 'Take one level away.');
  for (const name of Object.keys(otherwise ?? {})) {
    if (!Object.hasOwn(outputs, name))
      refuse(`otherwise has "${name}", which is no output.`, suggestName(name, Object.keys(outputs)));
    if (parseTypeName(outputs[name]).depth > 0)
      refuse(`otherwise has "${name}", but an array is empty there.`, 'Leave it out.');
  }
}
