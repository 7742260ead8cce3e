import { ConfigError } from '../../core/errors.js';
import { mapProfile } from '../../core/hist/arithmetic.js';
import { edgesOf, type Axis, type Histogram } from '../../core/hist/histogram.js';
import type { BlindRow } from '../settings.js';
import { EDGE_TOLERANCE } from './bins.js';
import { select } from './patterns.js';
import type { Regions } from './regions.js';
import { GLOBAL } from './view.js';

interface Rule {
  readonly regions: ReadonlySet<string>;
  /** Without them, the rule hides everything in its regions. */
  readonly variables?: ReadonlySet<string>;
  readonly lower: number;
  readonly upper: number;
}

/** A histogram may have another variable in another region. */
export type VariablesByName = ReadonlyMap<string, ReadonlySet<string>>;

function ruleOf(row: BlindRow, known: Regions, variableOf: VariablesByName): Rule {
  const { histograms, lowerBound: lower = -Infinity, upperBound: upper = Infinity, place } = row;
  if (lower >= upper) {
    throw new ConfigError(`The blinded range from ${lower} to ${upper} is empty.`, {
      place: row.placeOf('upperBound'),
      hint: 'upperBound must be above lowerBound.',
    });
  }
  // The data of a region would follow from those around it, by subtraction.
  const regions = known.sharingEventsWith(select('region', row.regions, known.names));
  if (row.except?.length) for (const region of select('region', row.except, known.names)) regions.delete(region);
  if (histograms?.length) {
    const names = select('histogram', histograms, variableOf.keys());
    return { regions, lower, upper, variables: new Set(names.flatMap((name) => [...variableOf.get(name)!])) };
  }
  if (upper === Infinity && lower === -Infinity) return { regions, lower, upper };
  throw new ConfigError('This blinded range does not say of which variable.', { place, hint: 'Add histograms.' });
}

/** For each cell of the axis, underflow and overflow included, whether any of it lies in the range. */
function cellsWithin(axis: Axis, { lower, upper }: Rule): boolean[] {
  const edges = [-Infinity, ...edgesOf(axis), Infinity];
  return edges.slice(1).map((high, cell) => {
    const width = high - edges[cell];
    const slack = Number.isFinite(width) ? EDGE_TOLERANCE * width : 0;
    return high - slack > lower && edges[cell] + slack < upper;
  });
}

function withHiddenCells(histogram: Histogram, hides: (indices: number[]) => boolean): Histogram {
  const [sumw, sumw2] = [histogram.sumw.slice(), histogram.sumw2.slice()];
  const indices = histogram.axes.map(() => 0);
  for (let cell = 0; cell < sumw.length; cell++) {
    if (hides(indices)) sumw[cell] = sumw2[cell] = NaN;
    for (let i = 0; i < indices.length && ++indices[i] === histogram.axes[i].bins + 2; i++) indices[i] = 0;
  }
  return {
    ...histogram,
    entries: NaN,
    sumw,
    sumw2,
    ...mapProfile(histogram, (sum, cell) => (Number.isNaN(sumw[cell]) ? NaN : sum)),
  };
}

/** Replaces data by NaN, which every later sum keeps, so that no output can hold what was blinded. */
export class Blinding {
  private readonly rules: readonly Rule[];

  /** `variableOf` gives the variable on the first axis of each histogram. */
  constructor(rows: readonly BlindRow[], regions: Regions, variableOf: VariablesByName) {
    this.rules = rows.map((row) => ruleOf(row, regions, variableOf));
  }

  /** Also true where only a range is blinded, since the total less the side bands is the count in the range. */
  hidesTotal(region = GLOBAL): boolean {
    return this.rules.some(({ regions }) => regions.has(region));
  }

  /** For a dense histogram of data, with the variable of each axis. */
  distribution(histogram: Histogram, region: string, variables: readonly string[]): Histogram {
    const masks = this.rules
      .filter(({ regions }) => regions.has(region))
      .flatMap((rule) =>
        histogram.axes.flatMap((axis, index) =>
          !rule.variables || rule.variables.has(variables[index]) ? [{ index, hidden: cellsWithin(axis, rule) }] : [],
        ),
      );
    if (masks.length === 0) return histogram;
    return withHiddenCells(histogram, (indices) => masks.some(({ index, hidden }) => hidden[indices[index]]));
  }

  /** For a yield or a cutflow of data. Its first axis names the regions if `byRegion`; else it is of the selection. */
  counts(histogram: Histogram, byRegion: boolean): Histogram {
    const regions = byRegion ? histogram.axes[0].binLabels : undefined;
    return withHiddenCells(histogram, ([cell]) => this.hidesTotal(regions?.[cell - 1]));
  }
}
