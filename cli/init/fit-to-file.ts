import { resolve } from 'node:path';
import { stringify } from 'yaml';
import { isFloat, isInt64 } from '../../core/column.js';
import { expandPath } from '../../core/config/paths.js';
import { EventloomError } from '../../core/errors.js';
import type { ColumnInfo, EventTable } from '../../core/io/event-table.js';
import { openInput } from '../../core/io/open-input.js';
import { isRemote } from '../../core/io/sources/location.js';

const MOST_HISTOGRAMS = 8;
const MOST_TRIED = 60;
const SAMPLED_EVENTS = 2000;

/** The earlier a pattern, the more a physicist wants to see a branch that matches it. */
const TELLING_NAMES = [
  /^(Muon|Electron|Jet|MET|Photon)_pt$/,
  /^Analysis(Muons|Electrons|Jets)AuxDyn\.pt$|^ReconstructedParticles\.(energy|mass|charge)$/,
  /^n(Muon|Electron|Jet)$/i,
  /^(m|mass)$|(^|[._])(pt|met)\d?$/i,
  /(^|[._])(e|energy|mass|px)\d?$/i,
  /^(?!(run|event|lumi\w*|\w*(index|idx|id))$)/i,
];

interface Binning {
  readonly bins: number;
  readonly lowerBound: number;
  readonly upperBound: number;
}

/** Round bounds around all but the outermost values. Nothing if the column is constant. */
function binningOf(sorted: Float64Array, isWhole: boolean): Binning | undefined {
  const [least, most] = [0.005, 0.995].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
  if (!(most - least > 1e-6 * Math.abs(most))) return undefined;
  if (isWhole && most - least < 60) return { bins: most - least + 1, lowerBound: least, upperBound: most + 1 };
  const rough = (most - least) / 50;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find((factor) => factor * unit >= rough)!;
  const [first, last] = [5 * Math.floor(least / step / 5), 5 * Math.floor(most / step / 5) + 5];
  const bound = (steps: number): number => Number((steps * step).toPrecision(12));
  return { bins: last - first, lowerBound: bound(first), upperBound: bound(last) };
}

function candidatesOf(table: EventTable): ColumnInfo[] {
  const names = new Set(TELLING_NAMES.flatMap((pattern) => table.columnNames.filter((name) => pattern.test(name))));
  const usable: ColumnInfo[] = [];
  for (const name of names) {
    const info = table.describe(name);
    if (info && !info.unreadable && info.depth < 2 && info.type !== 'string' && !isInt64(info.type)) usable.push(info);
    if (usable.length === MOST_TRIED) break;
  }
  return usable;
}

/** A value in YAML's flow style, which no `${key}` is read in. */
const quoted = (value: string): string => {
  const escaped = value.replaceAll('${', () => '$${');
  return /^[A-Za-z_/][\w./-]*$/.test(escaped)
    ? escaped
    : stringify(escaped, { defaultStringType: 'QUOTE_SINGLE', lineWidth: 0 }).trim();
};

const expressionOf = (name: string): string =>
  /^[A-Za-z]\w*$/.test(name) && !RESERVED.test(name) ? name : `col(${JSON.stringify(name)})`;
const RESERVED = /^(in|do|if|for|new|var|let|null|true|false|this|case|class|const|default|function|static|void)$/;

async function histogramsOf(table: EventTable): Promise<{ info: ColumnInfo; binning: Binning }[]> {
  const candidates = candidatesOf(table);
  const chosen = [];
  for (const info of table.entries > 0 ? candidates : []) {
    const { values } = await table.read(info.name, 0, Math.min(table.entries, SAMPLED_EVENTS));
    const sorted = Float64Array.from(values as ArrayLike<number>)
      .filter(Number.isFinite)
      .sort();
    const binning = binningOf(sorted, !isFloat(info.type));
    if (binning) chosen.push({ info, binning });
    if (chosen.length === MOST_HISTOGRAMS) break;
  }
  if (chosen.length > 0) return chosen;
  return candidates.slice(0, 3).map((info) => ({ info, binning: { bins: 50, lowerBound: 0, upperBound: 100 } }));
}

/** The text of a YAML analysis that plots the most telling branches of a file. */
export async function fitToFile(location: string, tree: string | undefined, outputs: string): Promise<string> {
  const file = await openInput(location);
  try {
    const table = await file.openTable(tree);
    const histograms = await histogramsOf(table);
    if (histograms.length === 0) {
      throw new EventloomError(`${table.name} has no branch of numbers to plot.`, { place: { file: file.location } });
    }
    const array = histograms.find(({ info }) => info.depth === 1)?.info.name;
    const { info, binning } = histograms[0];
    const cut = array ? `${expressionOf(array)}.length > 0` : `${expressionOf(info.name)} >= ${binning.lowerBound}`;
    const rows = histograms.map(({ info: { name }, binning }, index) => {
      const plain = name.replace(/\W+/g, '_');
      const isTaken = histograms.slice(0, index).some((other) => other.info.name.replace(/\W+/g, '_') === plain);
      const fields = { name: `h_${plain}${isTaken ? index : ''}`, variable: quoted(expressionOf(name)), ...binning };
      const label = expressionOf(name) === name ? [] : [['label', quoted(name)]];
      return `  - { ${[...Object.entries(fields), ...label].map((pair) => pair.join(': ')).join(', ')} }`;
    });
    const isWeighted = table.describe('genWeight')?.depth === 0;
    const isNanoData = !isWeighted && table.describe('luminosityBlock') && !table.describe('nGenJet');
    return [
      '# "eventloom inspect FILE" lists the branches, and "eventloom keys" all that a config can say.',
      `fileList: [${quoted(isRemote(location) ? location : resolve(expandPath(location)))}]`,
      `treeList: ${quoted(tree ?? table.name)}`,
      ...(isNanoData ? ['dtype: data # It has no genWeight. Take this line away if it is simulation.'] : []),
      `metaFile: ${outputs}/histograms.root`,
      `reportFile: ${outputs}/report.html`,
      ...(isWeighted
        ? ['', 'counterWeightBranch: genWeight', 'weightConfig:', '  - { name: generator, value: genWeight }']
        : []),
      '',
      '# The event selection, in order. Take the "#" away to apply this cut.',
      'cutflowConfig:',
      `  # - { name: first, cut: ${quoted(cut)} }`,
      '',
      'histogramConfig:',
      ...rows,
      '',
    ].join('\n');
  } finally {
    await file.close();
  }
}
