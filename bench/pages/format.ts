/** Three significant digits, or a dash for what was not measured. */
export function figure(value: number, unit = ''): string {
  if (!Number.isFinite(value)) return '–';
  return `${Math.abs(value) >= 99.95 || Number.isInteger(value) ? Math.round(value) : value.toPrecision(3)}${unit}`;
}

export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = header.map((title, column) => Math.max(3, title.length, ...rows.map((row) => row[column].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, column) => cell.replaceAll('|', '\\|').padEnd(widths[column])).join(' | ')} |`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

export const ENGINE_NAMES = { eventloom: 'Eventloom', rdataframe: 'RDataFrame', coffea: 'coffea', uproot: 'uproot' };
