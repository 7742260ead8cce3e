import type { Field, Settings } from './field.js';

interface KeyLine {
  readonly name: string;
  readonly type: string;
  readonly meaning: string;
  readonly isRequired: boolean;
}

function lineOf(name: string, { definition }: Field<unknown>): KeyLine {
  const { type, help, shownDefault, aliases, absent } = definition;
  const shown = typeof shownDefault === 'object' && !Array.isArray(shownDefault) ? '' : String(shownDefault ?? '');
  const sentences = [help, shown && `Default: ${shown}.`, aliases && `Also spelt ${aliases.join(', ')}.`];
  return { name, type, meaning: sentences.filter(Boolean).join(' '), isRequired: !absent };
}

/** The fields inside a key; those inside a field are named `outer.inner`. */
function innerLines({ definition: { fields = {} } }: Field<unknown>, prefix = ''): KeyLine[] {
  return Object.entries(fields).flatMap(([name, field]) => [
    lineOf(prefix + name, field),
    ...innerLines(field, `${prefix}${name}.`),
  ]);
}

function keysOf(allSettings: readonly Settings[]): [string, Field<unknown>][] {
  return [...new Map(allSettings.flatMap((settings) => Object.entries(settings)))];
}

function markdownTable(heading: string, lines: readonly KeyLine[], marksRequired: boolean): string {
  const cell = (text: string): string => text.replace(/[|*<\\]/g, '\\$&');
  const rows = lines.map(
    ({ name, type, meaning, isRequired }) =>
      `| \`${name}\`${marksRequired && isRequired ? ' (required)' : ''} | ${cell(type)} | ${cell(meaning)} |`,
  );
  return [`| ${heading} | Value | Meaning |`, '|---|---|---|', ...rows].join('\n');
}

/** The reference of keys in Markdown: a table of the main keys, then a section for each set of fields. */
export function markdownReference(allSettings: readonly Settings[]): string {
  const keys = keysOf(allSettings);
  const namesByTable = new Map<string, string[]>();
  for (const [name, field] of keys.filter(([, { definition }]) => definition.fields)) {
    const table = markdownTable('Field', innerLines(field), true);
    namesByTable.set(table, [...(namesByTable.get(table) ?? []), name]);
  }
  const sections = [...namesByTable].map(
    ([table, names]) => `## ${names.join(', ')}

${table}`,
  );
  const mainLines = keys.map(([name, field]) => lineOf(name, field));
  return `${[`## Main keys\n\n${markdownTable('Key', mainLines, false)}`, ...sections].join('\n\n')}\n`;
}

function wrap(text: string, indent: string, width: number): string[] {
  const lines = text.match(new RegExp(`\\S.{0,${Math.max(20, width - indent.length - 1)}}(?=\\s|$)|\\S+`, 'g')) ?? [];
  return lines.map((line) => indent + line);
}

/** The same for a terminal; for one key alone if `only` is given. */
export function terminalReference(allSettings: readonly Settings[], only?: string, width = 100): string {
  const show = ({ name, type, meaning }: KeyLine, indent: string, note = ''): string[] => [
    `${indent}${name}: ${type}${note}`,
    ...wrap(meaning, `${indent}    `, width),
  ];
  const keys = keysOf(allSettings).filter(([name]) => only === undefined || name === only);
  const lines = keys.flatMap(([name, field]) => [
    ...show(lineOf(name, field), ''),
    ...innerLines(field).flatMap((line) => show(line, '    ', line.isRequired ? ' (required)' : '')),
  ]);
  return `${lines.join('\n')}\n`;
}
