// What a skim must remember of the events that it dropped, so that it can still be normalised.
import {
  openInput,
  type BranchDeclaration,
  type EventTable,
  type InputRead,
  type Logger,
  type SideTree,
} from '../../core/index.js';
import { RUN_TREES } from './skim-requests.js';

/** Generator weights before any cut, by NanoAOD's names. */
export interface WeightSums {
  genEventCount: number;
  genEventSumw: number;
  genEventSumw2: number;
}

const SUM_NAMES = ['genEventCount', 'genEventSumw', 'genEventSumw2'] as const;

/** Makes any attempt at normalising fail, where a missing tree would let it go wrong in silence. */
export const UNKNOWN_SUMS: WeightSums = { genEventCount: 0, genEventSumw: NaN, genEventSumw2: NaN };

async function readWhole(table: EventTable): Promise<SideTree> {
  const columns = table.columnNames.flatMap((name) => table.describe(name) ?? []).filter((info) => !info.unreadable);
  const values = [];
  for (const { name } of columns) values.push(structuredClone(await table.read(name, 0, table.entries)));
  return { name: table.name, columns, rows: [{ size: table.entries, columns: values }] };
}

/** Keeps the branches that all have in the same form. */
function joinTrees(name: string, trees: readonly SideTree[], logger: Logger): SideTree {
  const formOf = ({ name, type, depth, counter, fixedLength }: BranchDeclaration): string =>
    JSON.stringify([name, type, depth, counter, fixedLength]);
  const positions = trees.map(({ columns }) => new Map(columns.map((column, i) => [formOf(column), i])));
  const columns = trees[0].columns.filter((column) => positions.every((position) => position.has(formOf(column))));
  const dropped = new Set(trees.flatMap((tree) => tree.columns.map((column) => column.name)));
  for (const column of columns) dropped.delete(column.name);
  if (dropped.size > 0) {
    logger.warn(`The skim's ${name} tree leaves out ${[...dropped].join(', ')}, in which the input files differ.`);
  }
  const rows = trees.map(({ rows: [{ size, columns: all }] }, i) => ({
    size,
    columns: columns.map((column) => all[positions[i].get(formOf(column)) ?? -1]),
  }));
  return { name, columns, rows };
}

function sumOf(tree: SideTree, name: string): number | undefined {
  // NanoAOD version 6 ends these names with an underscore.
  const index = tree.columns.findIndex((column) => column.depth === 0 && [name, `${name}_`].includes(column.name));
  if (index < 0) return undefined;
  let sum = 0;
  for (const { size, columns } of tree.rows) for (let i = 0; i < size; i++) sum += Number(columns[index].values[i]);
  return sum;
}

/** A `Runs` tree whose leaves of these names add up to these sums, and which is otherwise as `copied`. */
export function withSums(copied: SideTree | undefined, sums: Readonly<Record<string, number>>): SideTree {
  const filled = copied?.rows.filter(({ size }) => size > 0) ?? [];
  const isKept = (_: unknown, i: number): boolean =>
    filled.length > 0 && !Object.hasOwn(sums, copied!.columns[i].name.replace(/_$/, ''));
  const isCount = (name: string): boolean => name === 'genEventCount';
  const declared = Object.keys(sums).map(
    (name) => ({ name, type: isCount(name) ? 'int64' : 'float64', depth: 0 }) as const,
  );
  const rows = (filled.length > 0 ? filled : [{ size: 1, columns: [] }]).map(({ size, columns }, piece) => {
    const added = Object.entries(sums).map(([name, sum]) => {
      const values = Float64Array.from({ length: size }, (_, row) => (piece === 0 && row === 0 ? sum : 0));
      return { values: isCount(name) ? BigInt64Array.from(values, BigInt) : values };
    });
    return { size, columns: [...columns.filter(isKept), ...added] };
  });
  return { name: 'Runs', columns: [...(copied?.columns.filter(isKept) ?? []), ...declared], rows };
}

export interface RunTrees {
  /** The trees that every input has, if all were read whole. */
  readonly trees: readonly SideTree[];
  /** What the inputs' Runs trees say, if they were all read whole and all have the sums. */
  readonly sums?: WeightSums;
  /** Whether the events that were read are all that were generated for them, so that their weights may be summed. */
  readonly areUnselected: boolean;
  /** Whether every input's Runs tree says how many those were. */
  readonly areCounted: boolean;
  /** Whether every entry of every input was read. */
  readonly isWhole: boolean;
  /** Trees that an input has, and that are not among `trees`. */
  readonly lost: readonly string[];
}

export async function readRunTrees(inputs: readonly InputRead[], logger: Logger): Promise<RunTrees> {
  const found = new Map<string, SideTree[]>(RUN_TREES.map((name) => [name, []]));
  let areUnselected = true;
  let counted = 0;
  for (const { location, entries } of inputs) {
    const file = await openInput(location);
    try {
      for (const { name } of await file.tables()) {
        if (!found.has(name)) continue;
        const tree = await readWhole(await file.openTable(name));
        found.get(name)?.push(tree);
        if (name !== 'Runs') continue;
        counted += Number(sumOf(tree, 'genEventCount') !== undefined);
        areUnselected &&= (sumOf(tree, 'genEventCount') ?? entries) === entries;
        areUnselected &&= !Number.isNaN(sumOf(tree, 'genEventSumw'));
      }
    } finally {
      await file.close();
    }
  }
  const isWhole = inputs.every(({ entries, entriesRead }) => entriesRead === entries);
  const present = [...found].filter(([, parts]) => parts.length > 0);
  const trees = present
    .filter(([, parts]) => isWhole && parts.length === inputs.length)
    .map(([name, parts]) => joinTrees(name, parts, logger));
  const runs = trees.find(({ name }) => name === 'Runs');
  const [genEventCount = 0, genEventSumw, genEventSumw2 = NaN] = SUM_NAMES.map((name) => runs && sumOf(runs, name));
  return {
    trees,
    sums: genEventSumw === undefined ? undefined : { genEventCount, genEventSumw, genEventSumw2 },
    areUnselected,
    areCounted: counted === inputs.length,
    isWhole,
    lost: present.map(([name]) => name).filter((name) => !trees.some((tree) => tree.name === name)),
  };
}
