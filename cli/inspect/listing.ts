import type { ColumnInfo, EventTable } from '../../core/io/event-table.js';

/** A few long names among many must not push the rest of every line off the screen. */
const SHARE_OF_CELLS_THAT_FIT = 0.95;
const WIDEST_PADDING = 48;
const LINE_WIDTH = 100;

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count.toLocaleString('en')} ${count === 1 ? one : many}`;

/** A file's own text must not steer the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}+/gu, ' ');

export function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => {
    const lengths = rows.map((row) => row[column].length).sort((a, b) => a - b);
    return Math.min(lengths[Math.floor(SHARE_OF_CELLS_THAT_FIT * rows.length)], WIDEST_PADDING);
  });
  const pad = (cell: string, column: number): string => cell.padEnd(widths[column]);
  return rows.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd());
}

function wrapped(label: string, words: readonly string[]): string[] {
  const lines = [`  ${label}`];
  for (const word of words) {
    if (`${lines.at(-1)} ${word}`.length > LINE_WIDTH) lines.push(' '.repeat(label.length + 2));
    lines[lines.length - 1] += ` ${word}`;
  }
  return words.length > 0 ? lines : [];
}

function rowOf({ name, type, depth, counter, fixedLength, title = '', unreadable }: ColumnInfo): string[] {
  if (unreadable) return [name, 'unreadable', unreadable];
  const brackets = depth === 0 ? '' : `[${counter ?? fixedLength ?? ''}]${'[]'.repeat(depth - 1)}`;
  // ROOT's default title only repeats the name and the type.
  const declared = title.replace(/(\[[^\]]*\])*(\/\w(\[.*\])?)?$/, '');
  const isDefault = name.endsWith(declared) || declared.endsWith(name);
  return [name, type + brackets, isDefault ? '' : title];
}

/** As expressions see them: `Jet_pt` and `Jet.pt` belong to `Jet`. A lone `Jet_pt` forms nothing worth naming. */
function groupsOf(columns: readonly ColumnInfo[]): { name: string; isCollection: boolean }[] {
  const groups = new Map<string, ColumnInfo[]>();
  for (const column of columns) {
    const prefix = /^[^.]+(?=\..)|^_*[^_]+(?=_.)/.exec(column.name)?.[0];
    if (!prefix || column.unreadable) continue;
    if (!groups.has(prefix)) groups.set(prefix, []);
    groups.get(prefix)?.push(column);
  }
  return [...groups]
    .filter(([, members]) => members.length > 1 || members[0].counter !== undefined)
    .map(([name, members]) => ({
      name,
      isCollection: 2 * members.filter(({ depth }) => depth > 0).length > members.length,
    }));
}

export const listColumns = (columns: readonly ColumnInfo[]): string[] => aligned(columns.map(rowOf));

export function summarise(
  { name, entries, columnNames }: EventTable,
  kind: string,
  columns: readonly ColumnInfo[],
): string[] {
  const groups = groupsOf(columns);
  const named = (wanted: boolean): string[] =>
    groups.flatMap(({ name, isCollection }) => (isCollection === wanted ? name : []));
  return [
    `${name}: ${kind}, ${counted(entries, 'entry', 'entries')}, ${counted(columnNames.length, 'column')}`,
    ...wrapped('collections:', named(true)),
    ...wrapped('single objects:', named(false)),
  ];
}
