// The call of a batch function from within expressions. Kernels list what each event has; the function gets rows.
import { allocateValues, type Column, type ColumnType } from '../column.js';
import type { Callee } from '../expr/ir/term.js';
import type { Site } from '../expr/site.js';
import { BatchCall } from './batch-columns.js';
import { fingerprintWith, type Batch, type BatchFunctionDeclaration, type Layout } from './declarations.js';
import { columnsOf, isCollection, parseTypeName } from './layout.js';
import { faultOf } from './plan/scatter.js';

const COUNTS: ColumnType = { type: 'int32', depth: 1 };

/** The lists that `lifted` makes of an input. */
function listsOfInput({ type, depth }: ColumnType): ColumnType[] {
  return [{ type, depth: 1 }, ...Array<ColumnType>([0, 1, 3][depth]).fill(COUNTS)];
}

/** Its values, and the bounds of each level of arrays from the inside out. */
function listsOfOutput({ type, depth }: ColumnType): ColumnType[] {
  return [{ type, depth: 1 }, ...Array<ColumnType>(depth).fill(COUNTS)];
}

function offsetsFrom({ values }: Column): Int32Array {
  const offsets = new Int32Array(values.length + 1);
  for (let k = 0; k < values.length; k++) offsets[k + 1] = offsets[k] + (values[k] as number);
  return offsets;
}

function asRows([{ values }, ...counts]: readonly Column[]): Column {
  if (counts.length === 0) return { values };
  if (counts.length === 1) return { values, offsets: offsetsFrom(counts[0]) };
  return { values, offsets: offsetsFrom(counts[2]), innerOffsets: offsetsFrom(counts[1]) };
}

/** `starts` says where the items of each event begin. Its list has the end of its last item too. */
function boundsByEvent(bounds: Int32Array, starts: Int32Array): Column {
  const events = starts.length - 1;
  const [values, offsets] = [new Int32Array(starts[events] + events), starts.map((start, event) => start + event)];
  for (let event = 0; event < events; event++)
    for (let item = starts[event]; item <= starts[event + 1]; item++) values[item + event] = bounds[item];
  return { values, offsets };
}

function byEvent({ values, offsets, innerOffsets }: Column, depth: number, rows: Int32Array): Column[] {
  const lists: Column[] = [];
  let starts = rows;
  for (const bounds of [offsets!, innerOffsets!].slice(0, depth)) {
    lists.unshift(boundsByEvent(bounds, starts));
    starts = starts.map((start) => bounds[start]);
  }
  return [{ values, offsets: starts }, ...lists];
}

function checkResults(results: readonly Column[], returns: Layout, rows: number): void {
  const outputs = columnsOf(returns);
  if (results?.length !== outputs.length) throw new Error(`It must return a list of ${outputs.length} columns.`);
  outputs.forEach(([field, type], index) => {
    const isLike = (offset: number, row: number): boolean => offset === results[0].offsets![row];
    const fault =
      faultOf(results[index], parseTypeName(type), rows) ??
      (isCollection(returns) && !results[index].offsets!.every(isLike)
        ? 'has other offsets than the first'
        : undefined);
    if (fault) throw new Error(`Its result${field && ` "${field}"`} ${fault}.`);
  });
}

export class RowCall extends BatchCall implements Callee {
  readonly isShared: boolean;

  constructor(
    override readonly label: string,
    declaration: BatchFunctionDeclaration,
    constants: readonly unknown[],
    inputs: readonly ColumnType[],
    site: Site,
  ) {
    const { returns } = declaration;
    const outputs = columnsOf(returns).map(([, type]) => parseTypeName(type));
    const compute = declaration.bind(constants);
    const run = ({ columns: [{ offsets }, ...lists] }: Batch): Column[] | Promise<Column[]> => {
      const size = offsets!.at(-1)!;
      const finish = (results: readonly Column[]): Column[] => {
        checkResults(results, returns, size);
        return outputs.flatMap(({ depth }, index) => byEvent(results[index], depth, offsets!));
      };
      const none = new Int32Array(1);
      if (size === 0)
        return finish(
          outputs.map(({ type }) => ({ values: allocateValues(type, 0), offsets: none, innerOffsets: none })),
        );
      const results = compute({
        size,
        columns: inputs.map((input) => asRows(lists.splice(0, listsOfInput(input).length))),
      });
      return results && 'then' in results ? results.then(finish) : finish(results);
    };
    const fingerprint = (): unknown => fingerprintWith(declaration, constants, returns);
    super(
      { outputs: {}, inputs: [], run, fingerprint },
      [COUNTS, ...inputs.flatMap(listsOfInput)],
      outputs.flatMap(listsOfOutput),
      site,
    );
    this.isShared = [...inputs, ...outputs].some(({ depth }) => depth > 0);
  }
}
