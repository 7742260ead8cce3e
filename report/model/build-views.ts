import type { Config } from '../../core/config/public.js';
import { combineSamples, erasOf, type Combination, type Group } from '../../core/datasets/combine.js';
import { familiesOf } from '../../core/datasets/sum-entries.js';
import { ConfigError } from '../../core/errors.js';
import { toDense } from '../../core/hist/arithmetic.js';
import { edgesOf, type Axis, type Histogram } from '../../core/hist/histogram.js';
import type { Logger } from '../../core/logger.js';
import type { MetaEntry } from '../../core/output/meta-object.js';
import type { RunResults } from '../../core/output/run-results.js';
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
const COUNTS = new Map([
  ['yields', true],
  ['cutflow', false],
  ['cutflow_weighted', false],
  ['cutflow_nminus1', false],
  ['cutflow_regions_weighted', true],
]);

type Booking = NonNullable<MetaEntry['booked']>;

interface Stored extends Varied {
  readonly path: string;
  readonly booked?: Booking;
}

function withDataAsOneGroup(results: RunResults): RunResults {
  const samples = results.samples.map((one) => {
    const { dtype, dataset, fields } = one.sample;
    if (dtype !== 'data' || dataset?.estimateSign !== undefined) return one;
    return { ...one, sample: { ...one.sample, fields: { ...fields, group: DATA_GROUP } } };
  });
  return { ...results, samples };
}

function histogramsOf({ entries, isData }: Group): Stored[] {
  return [...familiesOf(entries)].flatMap(([path, { nominal, variations }]) => {
    if (nominal?.object.kind !== 'histogram') return [];
    const varied = [...variations].flatMap(([name, { object }]) =>
      object.kind === 'histogram' && !isData ? [[name, object] as const] : [],
    );
    return [{ path, booked: nominal.booked, nominal: nominal.object, variations: new Map(varied) }];
  });
}

/** What tells a variable from another, however its expression is spaced. */
function variablesOf({ name, variables }: Booking, axes: number): string[] {
  return Array.from({ length: axes }, (_, i) => variables?.[i]?.replace(/\s+/g, '') ?? `axis ${i} of ${name}`);
}

function firstVariables({ samples }: RunResults): Map<string, string> {
  const bookings = samples.flatMap(({ entries }) => entries.flatMap(({ booked }) => booked ?? []));
  return new Map(bookings.map((booked) => [booked.name, variablesOf(booked, 1)[0]]));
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

function viewOf({ groups, lumi }: Combination, processes: ReadonlyMap<string, Process>, blinding: Blinding): View {
  const distributions = new Map<string, Distribution & { contents: Map<Process, Varied> }>();
  const counts = new Map<string, Map<Process, Varied>>();
  for (const group of groups) {
    const process = processes.get(group.name);
    if (!process) continue;
    for (const stored of histogramsOf(group)) {
      const { booked } = stored;
      const byRegion = COUNTS.get(stored.path);
      if (booked) {
        const { name, region = GLOBAL, categories = [] } = booked;
        const isProjection = stored.nominal.axes.length > 2;
        for (const { path, varied, variables } of piecesOf(stored, booked)) {
          const key = `${stored.path}\0${path}`;
          const { axes } = varied.nominal;
          const known = distributions.get(key) ?? {
            path,
            name,
            region,
            categories,
            axes,
            isProjection,
            contents: new Map(),
          };
          checkSameBins(known, axes, process);
          const blinded = (one: Histogram): Histogram => blinding.distribution(one, region, variables);
          known.contents.set(process, group.isData ? mapVaried(varied, blinded) : varied);
          distributions.set(key, known);
        }
      } else if (byRegion !== undefined) {
        // Before its last cut an estimate is no prediction but the data themselves, which may be blinded.
        if (group.dataDriven && stored.path !== 'yields') continue;
        const shown = mapVaried(stored, (one) => (group.isData ? blinding.counts(one, byRegion) : one));
        counts.set(stored.path, (counts.get(stored.path) ?? new Map<Process, Varied>()).set(process, shown));
      }
    }
  }
  return { lumi, distributions: [...distributions.values()], counts };
}

export interface Views {
  /** All eras together, and then each by itself. */
  readonly views: readonly View[];
  readonly regions: Regions;
  /** All of the run, with the two sides of each family for its members. */
  readonly variations: readonly string[];
  readonly families: Families;
  /** Whether the number of selected events in data must not be shown. */
  readonly hidesTotal: boolean;
  readonly normalisations: Combination['normalisations'];
}

/** The only way from results to plots, tables and fit inputs, so that none of them can see what is blinded. */
export function buildViews(results: RunResults, config: Config, settings: ReportSettings, logger: Logger): Views {
  const grouped = withDataAsOneGroup(results);
  const all = combineSamples(grouped, config, logger);
  const regions = new Regions(results, all.regionParts);
  const blinding = new Blinding(settings.blindConfig, regions, firstVariables(results));
  const eras = erasOf(results);
  const byEra = eras.map((era) => (eras.length > 1 ? combineSamples(grouped, config, logger, era) : all));
  for (const { name, samples, entries } of all.groups) {
    const paths = new Set(entries.map(({ path }) => path));
    for (const path of COUNTS.keys()) {
      if (!samples.some((sample) => paths.has(`${path}_${sample.name}`))) continue;
      logger.warn(`The table ${path} leaves out ${name}, whose samples differ in their cuts or regions.`);
    }
  }
  const made = new Set(all.groups.flatMap(({ entries }) => entries.flatMap(({ variation }) => variation ?? [])));
  const families = new Families(settings.familyConfig, made);
  const variations = families.namesAfter(made);
  warnOfLooseMembers(variations, logger);
  const processes = processesOf(all.groups, settings.plotStyleConfig?.palette, logger);
  return {
    views: [
      viewOf(all, processes, blinding),
      ...eras.map((era, i) => ({ ...viewOf(byEra[i], processes, blinding), era })),
    ],
    regions,
    variations,
    families,
    hidesTotal: blinding.hidesTotal(),
    normalisations: all.normalisations,
  };
}
