import { textTable } from '../../core/text-table.js';
import { toHtml, toLatex, toMarkdown, toPlainText } from '../text/markup.js';
import { verbatim, type RichText } from '../text/tlatex.js';
import { rounded, type Cell, type Quantity, type Rounded, type Table } from './table.js';

const BLINDED = 'blinded';

function cellText(cell: Cell, spell: (rounded: Rounded) => string, escape: (text: RichText) => string): string {
  if (typeof cell !== 'object') return escape(verbatim(cell ?? ''));
  return Number.isNaN(cell.value) ? BLINDED : spell(rounded(cell));
}

function spellPlain({ value, stat, syst }: Rounded): string {
  const systematic = syst && (syst.up === syst.down ? `± ${syst.up}` : `+${syst.up} −${syst.down}`);
  return [value, stat && `± ${stat}`, systematic].filter(Boolean).join(' ');
}

function spellLatex({ value, stat, syst }: Rounded): string {
  const systematic = syst && (syst.up === syst.down ? `\\pm ${syst.up}` : `{}^{+${syst.up}}_{-${syst.down}}`);
  const number = value.replace(/e\+?(.*)/, ' \\times 10^{$1}');
  return `$${[number, stat && `\\pm ${stat}`, systematic].filter(Boolean).join(' ')}$`;
}

export function tableToHtml({ columns, rows }: Table): string {
  const head = columns.map((column) => `<th scope="col">${toHtml(column)}</th>`).join('');
  const body = rows.map(({ label, cells, ruled }) => {
    const values = cells.map((cell) => `<td>${cellText(cell, spellPlain, toHtml)}</td>`).join('');
    return `<tr${ruled ? ' class="ruled"' : ''}><th scope="row">${toHtml(label)}</th>${values}</tr>`;
  });
  return `<table><thead><tr>${head}</tr></thead><tbody>\n${body.join('\n')}\n</tbody></table>`;
}

export function tableToText({ columns, rows }: Table): string {
  const body = rows.map(({ label, cells }) => [
    toPlainText(label),
    ...cells.map((cell) => cellText(cell, spellPlain, toPlainText)),
  ]);
  return textTable([columns.map(toPlainText), ...body]);
}

function tableToMarkdown({ columns, rows }: Table): string {
  const lines = [
    columns.map(toMarkdown),
    columns.map((_, i) => (i === 0 ? ':--' : '--:')),
    ...rows.map(({ label, cells }) => [
      toMarkdown(label),
      ...cells.map((cell) => cellText(cell, spellPlain, toMarkdown)),
    ]),
  ];
  return lines.map((cells) => `| ${cells.join(' | ')} |\n`).join('');
}

function tableToLatex({ columns, rows }: Table): string {
  const line = (cells: string[]): string => `  ${cells.join(' & ')} \\\\`;
  const rule = '  \\hline';
  const body = rows.flatMap(({ label, cells, ruled }, i) => [
    ...(ruled || i === 0 ? [rule] : []),
    line([toLatex(label), ...cells.map((cell) => cellText(cell, spellLatex, toLatex))]),
  ]);
  const opening = `\\begin{tabular}{l${'r'.repeat(columns.length - 1)}}`;
  return [opening, rule, line(columns.map(toLatex)), ...body, rule, '\\end{tabular}', ''].join('\n');
}

function csvText(text: string): string {
  // A spreadsheet would run what begins like a formula, even in quotes.
  const inert = /^\s*[=+\-@]/.test(text) ? `'${text}` : text;
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

const CSV_PARTS: readonly [suffix: string, pick: (cell: Quantity) => number | undefined][] = [
  ['', ({ value }) => value],
  [' stat', ({ stat }) => stat],
  [' syst up', ({ syst }) => syst?.up],
  [' syst down', ({ syst }) => syst?.down],
];

/** Unrounded, with a column for each uncertainty. */
function tableToCsv({ columns: [first, ...columns], rows }: Table): string {
  const all = rows.flatMap(({ cells }) => cells);
  const parts = CSV_PARTS.filter(
    ([suffix, pick]) => !suffix || all.some((cell) => typeof cell === 'object' && pick(cell) !== undefined),
  );
  const fields = (cell: Cell): string[] =>
    parts.map(([suffix, pick]) => {
      if (typeof cell === 'string') return suffix ? '' : csvText(cell);
      if (cell && Number.isNaN(cell.value)) return suffix ? '' : BLINDED;
      return String((cell && pick(cell)) ?? '');
    });
  const names = columns.flatMap((column) => parts.map(([suffix]) => toPlainText(column) + suffix));
  const lines = [
    [toPlainText(first), ...names].map(csvText),
    ...rows.map(({ label, cells }) => [csvText(toPlainText(label)), ...cells.flatMap(fields)]),
  ];
  return lines.map((line) => `${line.join(',')}\n`).join('');
}

/** By file extension. */
export const TABLE_FORMATS = { tex: tableToLatex, md: tableToMarkdown, csv: tableToCsv };
