import { commonCuts } from '../../core/results/align-tables.js';
import { addBins, binningOf, type Bins } from '../model/bins.js';
import type { Families } from '../model/families.js';
import { sourcesOf, systematicShifts } from '../model/uncertainty.js';
import { GLOBAL, mapVaried, sumVaried, withRole, type Process, type Varied, type View } from '../model/view.js';
import { verbatim, type RichText } from '../text/tlatex.js';
import type { Quantity, Row, Table } from './table.js';

type Contents = ReadonlyMap<Process, Varied>;

/** A process or a sum of processes, with the names of its bins. Samples may differ in their regions and cuts. */
interface Line {
  readonly label: RichText;
  readonly cells: ReadonlyMap<string, Varied<Bins>>;
  readonly isData?: boolean;
  readonly ruled?: boolean;
}

/** What a process has in a region or at a cut that only others have. */
type Lacking = 'nothing' | 'as before' | 'unknown';

function splitBins(names: readonly string[], bins: Varied<Bins>): Line['cells'] {
  const only = (i: number) => (all: Bins) => ({ values: [all.values[i]], variances: [all.variances[i]] });
  return new Map(names.map((name, i) => [name, mapVaried(bins, only(i))]));
}

function cellsOf(varied: Varied): Line['cells'] {
  const [axis] = varied.nominal.axes;
  return splitBins(axis.binLabels ?? [], mapVaried(varied, binningOf('', axis).apply));
}

/** A cutflow has no event weights, so its variations would give only a part of the systematic uncertainty. */
const nominalCellsOf = ({ nominal }: Varied): Line['cells'] => cellsOf({ nominal, variations: new Map() });

/** One region's cuts, from a histogram of regions against cuts. */
function regionCellsOf({ nominal: { axes, sumw, sumw2 } }: Varied, region: string): Line['cells'] {
  const index = axes[0].binLabels?.indexOf(region) ?? -1;
  const cuts = index < 0 ? [] : (axes[1].binLabels ?? []);
  const column = (cells: Float64Array): number[] => cuts.map((_, j) => cells[(j + 1) * (axes[0].bins + 2) + index + 1]);
  return splitBins(cuts, { nominal: { values: column(sumw), variances: column(sumw2) }, variations: new Map() });
}

/** In the order that all lines share, if there is one. */
function namesIn(lines: readonly Line[]): string[] {
  const lists = lines.map(({ cells }) => [...cells.keys()]);
  return commonCuts(lists) ?? [...new Set(lists.flat())];
}

/** Backgrounds, their total, signals and data. */
function linesOf(contents: Contents, lacking: Lacking, cellsIn: (varied: Varied) => Line['cells'] = cellsOf): Line[] {
  const groups = (['background', 'signal', 'data'] as const).map((role) =>
    withRole(contents, role).map(([{ label }, varied], i) => ({
      label,
      cells: cellsIn(varied),
      isData: role === 'data',
      ruled: i === 0,
    })),
  );
  const names = namesIn(groups.flat());
  const carried = (line: Line): Line => {
    const cells = new Map<string, Varied<Bins>>();
    names.forEach((name, i) => {
      const cell = line.cells.get(name) ?? cells.get(names[i - 1]);
      if (cell) cells.set(name, cell);
    });
    return { ...line, cells };
  };
  const [backgrounds, signals, data] = groups.map((lines) => (lacking === 'as before' ? lines.map(carried) : lines));
  const sums = names.flatMap((name) => {
    const parts = backgrounds.flatMap(({ cells }) => cells.get(name) ?? []);
    const isKnown = lacking === 'unknown' ? parts.length === backgrounds.length : true;
    return isKnown && parts.length > 0 ? [[name, sumVaried(parts, addBins)] as const] : [];
  });
  const label = verbatim(lacking === 'nothing' ? 'Total background' : 'Simulated background');
  const total = { label, cells: new Map(sums), ruled: true };
  return [...backgrounds, ...(backgrounds.length > 1 ? [total] : []), ...signals, ...data];
}

function quantityOf({ cells, isData }: Line, name: string, exact = false): Quantity | undefined {
  const cell = cells.get(name);
  if (!cell) return undefined;
  const { values, variances } = cell.nominal;
  if (isData || exact) return { value: values[0] };
  const { up, down } = systematicShifts(cell);
  const syst = cell.variations.size > 0 ? { up: up[0], down: down[0] } : undefined;
  return { value: values[0], stat: Math.sqrt(variances[0]), syst };
}

function yieldTable(lines: readonly Line[]): Table {
  const regions = namesIn(lines);
  return {
    name: 'yields',
    title: 'Yields, with statistical and then systematic uncertainties',
    columns: ['Process', ...regions].map(verbatim),
    rows: lines.map((line) => ({ ...line, cells: regions.map((region) => quantityOf(line, region)) })),
  };
}

function variationTable(all: readonly Line[]): Table {
  const lines = all.filter(({ isData }) => !isData);
  const regions = namesIn(lines);
  const rows = lines.flatMap(({ label, cells }) => {
    const names = new Set([...cells.values()].flatMap(({ variations }) => [...variations.keys()]));
    return [...sourcesOf(names).values()].flat().map((name, i): Row => {
      const change = (cell?: Varied<Bins>): Quantity | undefined => {
        if (!cell || cell.nominal.values[0] === 0) return undefined;
        const ratio = (cell.variations.get(name) ?? cell.nominal).values[0] / cell.nominal.values[0];
        return { value: 100 * (ratio - 1), decimals: 2 };
      };
      return {
        label: [...label, ...verbatim(`: ${name}`)],
        cells: regions.map((r) => change(cells.get(r))),
        ruled: i === 0,
      };
    });
  });
  const title = 'Change of the yields under each variation, in per cent';
  return { name: 'variations', title, columns: ['Variation', ...regions].map(verbatim), rows };
}

function cutflowTable(name: string, title: string, lines: readonly Line[], exact: boolean): Table {
  return {
    name,
    title,
    columns: [verbatim('Cut'), ...lines.map(({ label }) => label)],
    rows: namesIn(lines).map((cut) => ({
      label: verbatim(cut),
      cells: lines.map((line) => quantityOf(line, cut, exact)),
    })),
  };
}

const CUTFLOWS = [
  ['cutflow', 'cutflow', 'Events after each cut, unweighted', true, 'as before'],
  [
    'weightedCutflow',
    'cutflow_weighted',
    'Events after each cut, with generator weights and normalisation',
    false,
    'as before',
  ],
  ['nMinusOne', 'cutflow_nminus1', 'Events that pass all cuts but this one, unweighted', true, 'unknown'],
] as const;

function ofEra({ era }: View, tables: readonly Table[]): Table[] {
  const filled = tables.filter(({ rows }) => rows.length > 0);
  if (era === undefined) return filled;
  return filled.map((table) => ({ ...table, name: `eras/${era}/${table.name}`, title: `${era}: ${table.title}` }));
}

export function yieldTables(view: View, families: Families): Table[] {
  const lines = linesOf(view.counts.get('yields') ?? new Map(), 'nothing').map((line) => ({
    ...line,
    cells: new Map([...line.cells].map(([region, cell]) => [region, families.combine(cell)])),
  }));
  return ofEra(view, [yieldTable(lines), variationTable(lines)]);
}

export function cutflowTables(view: View): Table[] {
  const plain = CUTFLOWS.flatMap(([role, name, title, exact, lacking]) => {
    const contents = view.counts.get(role);
    return contents ? [cutflowTable(name, title, linesOf(contents, lacking, nominalCellsOf), exact)] : [];
  });
  const byRegion: Contents = view.counts.get('weightedRegionCutflow') ?? new Map();
  const regions = new Set([...byRegion.values()].flatMap(({ nominal }) => nominal.axes[0].binLabels ?? []));
  regions.delete(GLOBAL);
  const regional = [...regions].map((region) => {
    const lines = linesOf(byRegion, 'as before', (varied) => regionCellsOf(varied, region));
    const title = `Events in ${region} after each cut, with generator weights and normalisation`;
    return cutflowTable(`regions/${region}/cutflow_weighted`, title, lines, false);
  });
  return ofEra(view, [...plain, ...regional]);
}
