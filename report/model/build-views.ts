import { contains, periodName, periodsAmong, separablePeriods, type Period } from '../../core/datasets/periods.js';
import { booksOf, type Books } from '../../core/results/books.js';
import { familiesOf } from '../../core/results/combine.js';
import { plainParts } from '../../core/results/region-sums.js';
import { sumResults, type Combination, type Group } from '../../core/results/sum.js';
import { ConfigError } from '../../core/errors.js';
import { toDense } from '../../core/hist/arithmetic.js';
import { edgesOf, type Axis, type Histogram } from '../../core/hist/histogram.js';
import type { Logger } from '../../core/logger.js';
import type { MetaEntry, Role } from '../../core/results/entry.js';
import type { RunResults } from '../../core/results/results.js';
import type { ReportSettings } from '../settings.js';
import { projectOnto } from './bins.js';
import { Blinding } from './blinding.js';
import { Families, warnOfLooseMembers } from './families.js';
import { processesOf } from './processes.js';
import { Regions } from './regions.js';
import { GLOBAL, mapVaried, type Distribution, type Process, type Varied, type View } from './view.js';

/** No manifest can give a group this name. */
const DATA_GROUP = 'the data, summed';

/** The yields and cutflows, and whether their first axis names the regions. */
const COUNTS: Partial<Record<Role, boolean>> = {
  yields: true,
  cutflow: false,
  weightedCutflow: false,
  nMinusOne: false,
  weightedRegionCutflow: true,
};

type Booking = NonNullable<MetaEntry['booked']>;

interface Stored extends Varied {
  readonly path: string;
  readonly booked?: Booking;
  readonly role?: Role;
}

function withDataAsOneGroup(results: RunResults): RunResults {
  const samples = results.samples.map((one) => {
    const { dtype, dataset, fields } = one.sample;
    if (dtype !== 'data' || dataset?.estimateSign !== undefined) return one;
    return { ...one, sample: { ...one.sample, fields: { ...fields, group: DATA_GROUP } } };
  });
  return { ...results, samples };
}

function familiesIn({ entries, isData }: Group): Stored[] {
  return [...familiesOf(entries)].flatMap(([path, { nominal, variations }]) => {
    if (nominal?.object.kind !== 'histogram') return [];
    const varied = [...variations].flatMap(([name, { object }]) =>
      object.kind === 'histogram' && !isData ? [[name, object] as const] : [],
    );
    return [{ path, booked: nominal.booked, role: nominal.role, nominal: nominal.object, variations: new Map(varied) }];
  });
}

/** The two sums of an efficiency are one histogram here. */
function histogramsOf(group: Group): Stored[] {
  const all = new Map(familiesIn(group).map((stored) => [stored.path, stored]));
  return [...all.values()].flatMap((stored) => {
    const { path, booked } = stored;
    if (booked?.part !== 'efficiency') return booked?.part ? [] : stored;
    const [total, passed] = [all.get(`${path}_total`)!, all.get(`${path}_passed`)!].map((part) =>
      mapVaried(part, toDense),
    );
    const joined = (variation?: string): Histogram => {
      const [whole, { sumw, sumw2 }] = [total, passed].map((part) => part.variations.get(variation!) ?? part.nominal);
      return { ...whole, profile: { label: '', sumwy: sumw, sumwy2: sumw2 } };
    };
    return {
      ...stored,
      nominal: joined(),
      variations: new Map([...stored.variations.keys()].map((name) => [name, joined(name)])),
    };
  });
}

/** What tells a variable from another, however its expression is spaced. */
function variablesOf({ name, variables }: Booking, axes: number): string[] {
  return Array.from({ length: axes }, (_, i) => variables?.[i]?.replace(/\s+/g, '') ?? `axis ${i} of ${name}`);
}

export function blindingFor(results: RunResults, rows: ReportSettings['blindConfig']): [Blinding, Regions] {
  const variables = new Map<string, Set<string>>();
  for (const booked of results.samples.flatMap(({ entries }) => entries.flatMap(({ booked }) => booked ?? []))) {
    variables.set(booked.name, (variables.get(booked.name) ?? new Set<string>()).add(variablesOf(booked, 1)[0]));
  }
  const regions = new Regions(results, plainParts(results.regionSums));
  return [new Blinding(rows, regions, variables), regions];
}

/** The histogram itself, or with three axes or more its sum onto each of them. */
function piecesOf(stored: Stored, booked: Booking): { path: string; varied: Varied; variables: string[] }[] {
  const { path, nominal } = stored;
  const variables = variablesOf(booked, nominal.axes.length);
  if (variables.length <= 2) return [{ path, varied: mapVaried(stored, toDense), variables }];
  return variables.map((variable, i) => ({
    path: `${path}_axis${i + 1}`,
    varied: mapVaried(stored, (histogram) => projectOnto(histogram, i)),
    variables: [variable],
  }));
}

function checkSameBins({ path, axes, contents }: Distribution, others: readonly Axis[], process: Process): void {
  const [first] = contents.keys();
  if (!first || JSON.stringify(axes.map(edgesOf)) === JSON.stringify(others.map(edgesOf))) return;
  throw new ConfigError(`The histogram "${path}" has other bins in ${process.name} than in ${first.name}.`, {
    hint: 'Give its rows the same bins, or different names.',
  });
}

function viewOf(
  { groups, lumi }: Combination,
  processes: ReadonlyMap<string, Process>,
  blinding: Blinding,
): Omit<View, 'period'> {
  const distributions = new Map<string, Distribution & { contents: Map<Process, Varied> }>();
  const counts = new Map<Role, Map<Process, Varied>>();
  for (const group of groups) {
    const process = processes.get(group.name);
    if (!process) continue;
    for (const stored of histogramsOf(group)) {
      const { booked, role } = stored;
      const byRegion = role && COUNTS[role];
      if (booked) {
        const { name, region = GLOBAL, categories = [] } = booked;
        const isProjection = stored.nominal.axes.length > 2;
        for (const { path, varied, variables } of piecesOf(stored, booked)) {
          const key = `${stored.path}\0${path}`;
          const { axes } = varied.nominal;
          const known: Distribution & { contents: Map<Process, Varied> } = distributions.get(key) ?? {
            path,
            name,
            region,
            categories,
            axes,
            isProjection,
            quantity: booked.part ? 'efficiency' : varied.nominal.profile && 'mean',
            contents: new Map(),
          };
          checkSameBins(known, axes, process);
          const blinded = (one: Histogram): Histogram => blinding.distribution(one, region, variables);
          known.contents.set(process, group.isData ? mapVaried(varied, blinded) : varied);
          distributions.set(key, known);
        }
      } else if (role && byRegion !== undefined) {
        // Before its last cut an estimate is no prediction but the data themselves, which may be blinded.
        if (group.dataDriven && role !== 'yields') continue;
        const shown = mapVaried(stored, (one) => (group.isData ? blinding.counts(one, byRegion) : one));
        counts.set(role, (counts.get(role) ?? new Map<Process, Varied>()).set(process, shown));
      }
    }
  }
  return { lumi, distributions: [...distributions.values()], counts };
}

export interface Views {
  /** All eras together, and then each year and each era by itself. */
  readonly views: readonly View[];
  readonly regions: Regions;
  /** All of the run, with the two sides of each family for its members. */
  readonly variations: readonly string[];
  readonly families: Families;
  /** Whether the number of selected events in data must not be shown. */
  readonly hidesTotal: boolean;
  readonly normalisations: Combination['normalisations'];
  readonly books?: Books;
}

/** The only way from results to plots, tables and fit inputs, so that none of them can see what is blinded. */
export function buildViews(results: RunResults, settings: ReportSettings, logger: Logger, isRehearsal = false): Views {
  const grouped = withDataAsOneGroup(results);
  // What there is to say of these sums has been said of those in the meta file.
  const sumOf = (period: Period): Combination => sumResults(grouped, () => undefined, { period, isRehearsal });
  const all = sumOf([]);
  const [blinding, regions] = blindingFor(results, settings.blindConfig);
  const made = new Set(all.groups.flatMap(({ entries }) => entries.flatMap(({ variation }) => variation ?? [])));
  const families = new Families(settings.familyConfig, made);
  const variations = families.namesAfter(made);
  warnOfLooseMembers(variations, logger);
  const processes = processesOf(all.groups, settings.plotStyleConfig?.palette, logger);
  const samples = results.samples.map(({ sample }) => sample);
  const [periodOf, periods] = [periodsAmong(samples), samples[0].dataset ? separablePeriods(samples) : []];
  const views: View[] = [{ ...viewOf(all, processes, blinding), period: [] }];
  const sizeOf = (period: Period): number => samples.filter((sample) => contains(period, periodOf(sample))).length;
  for (const period of periods) {
    const same = views.find((wider) => contains(wider.period, period) && sizeOf(wider.period) === sizeOf(period));
    const isAmbiguous = periods.some((other) => other !== period && other.at(-1) === period.at(-1));
    const era = isAmbiguous ? periodName(period).replace(' ', '') : period.at(-1);
    views.push({ ...(same ?? viewOf(sumOf(period), processes, blinding)), era, period, isRepeat: same !== undefined });
  }
  return {
    views,
    books: booksOf(results, all, (region) => blinding.hidesTotal(region)),
    regions,
    variations,
    families,
    hidesTotal: blinding.hidesTotal(),
    normalisations: all.normalisations,
  };
}
