import type { Kind, ListReducer, ScalarReducer } from '../ir/term.js';
import type { ListCode } from './block.js';

/** The code before a loop nest, for each row that it yields, and after it. */
export interface ReducerCode {
  readonly before: string;
  step(row: readonly string[]): string;
  /** The step without a branch, for a row that counts only if `keep` is 1 and not 0. */
  stepIf?(keep: string, row: readonly string[]): string;
  /** Before an innermost loop, which yields at most so many rows. */
  expect?(rows: string): string;
  readonly after?: string;
}

/** `result` names the variable to declare; `label` names the whole nest, for leaving it early. */
export function scalarReducerCode(reducer: ScalarReducer, kind: Kind, result: string, label: string): ReducerCode {
  switch (reducer) {
    case 'sum':
      return {
        before: `let ${result} = 0;`,
        step: ([value]) => `${result} += ${value};`,
        stepIf: kind === 'int32' ? (keep, [value]) => `${result} += ${value} & -${keep};` : undefined,
      };
    case 'product':
      return { before: `let ${result} = 1;`, step: ([value]) => `${result} *= ${value};` };
    case 'some':
      return {
        before: `let ${result} = false;`,
        step: ([value]) => `if (${value}) { ${result} = true; break ${label}; }`,
      };
    case 'min':
    case 'max': {
      // Of nothing they are missing, so the starting value is never used.
      const bound = kind === 'int32' ? '0x7fffffff' : 'Infinity';
      return {
        before: `let ${result} = ${reducer === 'max' ? '-' : ''}${bound};`,
        step: ([value]) => `${result} = Math.${reducer}(${result}, ${value});`,
      };
    }
  }
}

/** Names in the code: the array being appended to, where this list starts and ends in it, and spare names. */
export interface ListTarget extends ListCode {
  readonly isBool: boolean;
  readonly label: string;
  readonly spare: string;
  /** Declares a reusable array for the keys. */
  keys(): string;
}

export function listReducerCode(reducer: ListReducer, yielded: number, target: ListTarget): ReducerCode {
  const { values, start, end, label, spare } = target;
  const reserve = (count: number | string): string =>
    `if (${end} + ${count} > ${values}.length) ${values} = grow(${values}, ${end} + ${count});`;
  const write = (row: readonly string[]): string =>
    row.map((value, i) => `${values}[(${end} + ${i}) | 0] = ${value}${target.isBool ? ' | 0' : ''};`).join(' ');
  const append = (row: readonly string[]): string => `${write(row)} ${end} = (${end} + ${row.length}) | 0;`;

  switch (reducer) {
    case 'collect':
      return {
        before: '',
        expect: (rows) => reserve(`${rows} * ${yielded}`),
        step: append,
        stepIf: (keep, row) => `${write(row)} ${end} = (${end} + (${yielded} & -${keep})) | 0;`,
      };
    case 'first':
      return { before: reserve(yielded), step: (row) => `${append(row)} break ${label};` };
    case 'least':
      return {
        before: `${reserve(yielded - 1)} let ${spare} = Infinity;`,
        step: ([key, ...row]) =>
          `if (${key} < ${spare} || (${key} === Infinity && ${end} === ${start})) ` +
          `{ ${spare} = ${key}; ${end} = ${start}; ${append(row)} }`,
      };
    case 'sort': {
      const keys = target.keys();
      return {
        before: `let ${spare} = 0;`,
        expect: (rows) =>
          `${reserve(`${rows} * ${yielded - 1}`)} ` +
          `if (${spare} + ${rows} > ${keys}.length) ${keys} = grow(${keys}, ${spare} + ${rows});`,
        step: ([key, ...row]) => `${append(row)} ${keys}[${spare}++] = ${key};`,
        after: `sortRows(${keys}, ${spare}, ${values}, ${start}, ${yielded - 1});`,
      };
    }
  }
}

export function chainCode(links: ListCode, first: string, { values, start, end }: ListCode, index: string): string {
  const isNew = `!occurs(${index}, ${values}, ${start}, ${end})`;
  return (
    `for (let ${index} = ${first}; ${index} >= 0 && ${isNew}; ${index} = ${links.values}[${links.start} + ${index}]) ` +
    `{ if (${end} >= ${values}.length) ${values} = grow(${values}, ${end} + 1); ${values}[${end}++] = ${index}; }`
  );
}
