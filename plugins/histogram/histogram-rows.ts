import {
  ConfigError,
  count,
  expression,
  label,
  list,
  number,
  pairFile,
  text,
  variationFields,
  type Field,
  type Row,
  type Settings,
} from '../../core/index.js';
import type { AxisOptions, CategoryOptions, HistogramOptions } from './histogram-options.js';

const edge = text().map((written, place) => {
  const value = Number(written.replace(/^([+-]?)\.?inf(inity)?$/i, '$1Infinity').replace('\u2212', '-'));
  if (Number.isNaN(value)) throw new ConfigError(`An edge must be a number, not "${written}".`, { place });
  return value;
});

const axisFields = {
  variable: expression().describe('What to fill. An array fills once per element.'),
  bins: count().optional().describe('The number of equal bins.'),
  lowerBound: number().optional().describe('The lower edge of the first.'),
  upperBound: number().optional().describe('The upper edge of the last.'),
  edges: list(edge).optional().describe('Instead of those three, the edges of all bins.'),
  label: label().optional().describe("The axis title, in ROOT's TLatex. By default the variable."),
  binLabels: list(label())
    .optional()
    .describe('A name for each bin. Without a binning, they are those of 0, 1, 2 and so on.'),
};

const categoryFields = {
  variable: expression().describe("The category's position among the names, counted from 0, or its name."),
  names: list(text()).optional().describe('The folder of each category.'),
  bins: count().optional().describe('The number of categories; by default that of the names.'),
  lowerBound: number().optional().describe('With upperBound, the range that is divided equally among them.'),
  upperBound: number().optional().describe('The end of that range.'),
};

/** A row file has no nesting, so there an axis is spelt `yVariable`, `yBins` and so on. */
const FLAT_AXES = ['y', 'z'];
const FLAT_CATEGORIES = ['channel', 'controlRegion', 'sampleCategory'];

function flatName(prefix: string, field: string): string {
  return prefix + (field === 'names' ? 'Regions' : field[0].toUpperCase() + field.slice(1));
}

function flatFields(prefixes: readonly string[], fields: Settings, kind: string): Settings {
  const entries = prefixes.flatMap((prefix) =>
    Object.entries(fields).map(([name, field]): [string, Field<unknown>] => [
      flatName(prefix, name),
      field.optional().describe(`The ${name} of the ${kind} "${prefix}".`),
    ]),
  );
  return Object.fromEntries(entries);
}

const ownFields = {
  name: text().describe('Its name in the meta file.'),
  ...axisFields,
  weight: expression()
    .optional()
    .describe('Replaces the event weight. It may be an array, with a weight for each element.'),
  cut: expression().optional().describe('A further condition for this histogram alone. An array selects elements.'),
  after: text().optional().describe('Fills it after this cut of the cutflow, or "total", and not after all.'),
  mean: expression().optional().describe('Makes it a profile: the mean of this in each bin.'),
  passed: expression().optional().describe('Makes it an efficiency: the share in each bin that passes this.'),
  regions: list(text()).optional().describe('Fills it in these regions only, and not after the cuts alone.'),
  axes: list(pairFile(axisFields)).default([]).describe('Further axes.'),
  categories: list(pairFile(categoryFields)).default([]).describe('Category axes. Each adds a level of folders.'),
  ...variationFields,
  suffix: text().optional().describe('Accepted from RDFAnalyzerCore configs; it has no effect.'),
};

export const histogramFields: typeof ownFields = {
  ...ownFields,
  ...flatFields(FLAT_AXES, axisFields, 'axis'),
  ...flatFields(FLAT_CATEGORIES, categoryFields, 'category axis'),
};

type HistogramRow = Row<typeof ownFields>;

function unflattened<Options>(row: HistogramRow, prefixes: readonly string[], fields: Settings): Options[] {
  const flat = row as unknown as Record<string, unknown>;
  return prefixes.flatMap((prefix) => {
    const given = Object.keys(fields).filter((name) => flat[flatName(prefix, name)] !== undefined);
    if (given.length === 0) return [];
    if (!given.includes('variable')) {
      throw new ConfigError(`${flatName(prefix, given[0])} needs ${prefix}Variable.`, { place: row.place });
    }
    return {
      name: prefix,
      ...Object.fromEntries(given.map((name) => [name, flat[flatName(prefix, name)]])),
    } as Options;
  });
}

export function optionsOf(row: HistogramRow): HistogramOptions {
  return {
    ...row,
    axes: [...unflattened<AxisOptions>(row, FLAT_AXES, axisFields), ...row.axes],
    categories: [...unflattened<CategoryOptions>(row, FLAT_CATEGORIES, categoryFields), ...row.categories],
  };
}
