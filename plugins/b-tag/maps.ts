// What one run measures for the next, and its form as correctionlib JSON.
import { ConfigError, expr, type Accumulator, type Expression, type Place } from '../../core/index.js';
import type { Tagger, WorkingPoint } from './tagger.js';

const FLAVOURS = [0, 4, 5];
/** Events with more jets share the last bin of the normalization. */
const MOST_JETS = 12;

interface EfficiencyLayout {
  readonly points: readonly WorkingPoint[];
  readonly absEtaEdges: readonly number[];
  readonly ptEdges: readonly number[];
}

/** One sample's share of a map. */
export interface MapPart {
  readonly name: string;
  readonly place: Place;
  /** Unset for the normalization of a shape weight. */
  readonly layout?: EfficiencyLayout;
  readonly sums: Float64Array;
}

export const thresholdsName = (map: string): string => `${map}_wp_values`;

function addTo(total: Float64Array, part: Float64Array): Float64Array {
  part.forEach((value, i) => (total[i] += value));
  return total;
}

/** A value beyond the edges counts in the nearest bin, as it does when the map is read. */
function binOf(value: number, edges: readonly number[]): number {
  let bin = 0;
  while (bin < edges.length - 2 && value >= edges[bin + 1]) bin++;
  return bin;
}

export function layoutOf({ points, row: { absEtaEdges, ptEdges } }: Tagger): EfficiencyLayout {
  return { points, absEtaEdges, ptEdges };
}

/** Jets by flavour, |eta|, pt and the number of working points passed, which varies fastest. */
export function jetCounts(tagger: Tagger): Accumulator<Float64Array> {
  const { points, absEtaEdges, ptEdges } = layoutOf(tagger);
  const [etaBins, ptBins, categories] = [absEtaEdges.length - 1, ptEdges.length - 1, points.length + 1];
  const { jets } = tagger.row;
  return {
    inputs: [expr`${jets}.hadronFlavour`, expr`abs(${jets}.eta)`, expr`${jets}.pt`, tagger.categoriesOf(jets)],
    fingerprint: () => ['jet counts', categories, absEtaEdges, ptEdges],
    create: () => new Float64Array(FLAVOURS.length * etaBins * ptBins * categories),
    fill(counts, { size, columns }) {
      const [flavours, etas, pts, passed] = columns.map(({ values }) => values as Float64Array);
      const offsets = columns[0].offsets!;
      for (let i = offsets[0]; i < offsets[size]; i++) {
        const flavour = FLAVOURS.indexOf(flavours[i]);
        if (flavour < 0) {
          throw new ConfigError(`A jet has the hadronFlavour ${flavours[i]}, where 0, 4 or 5 is expected.`, {
            place: jets.place,
          });
        }
        const cell = (flavour * etaBins + binOf(etas[i], absEtaEdges)) * ptBins + binOf(pts[i], ptEdges);
        counts[cell * categories + passed[i]]++;
      }
    },
    merge: (total, part) => void addTo(total, part),
  };
}

/** For each number of jets, the events and the sum of their shape weights. */
export function shapeSums({ row }: Tagger, weight: Expression): Accumulator<Float64Array> {
  return {
    inputs: [
      expr`min(required(${row.jets}.length, "The number of jets"), ${MOST_JETS})`,
      expr`required(${weight}, "The shape weight")`,
    ],
    fingerprint: () => 'shape sums',
    create: () => new Float64Array(2 * (MOST_JETS + 1)),
    fill(sums, { size, columns }) {
      const [jets, weights] = columns.map(({ values }) => values as Float64Array);
      for (let i = 0; i < size; i++) {
        sums[2 * jets[i]]++;
        sums[2 * jets[i] + 1] += weights[i];
      }
    },
    merge: (total, part) => void addTo(total, part),
  };
}

const sumOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

function chunks(values: Float64Array, size: number): Float64Array[] {
  return Array.from({ length: values.length / size }, (_, i) => values.slice(i * size, (i + 1) * size));
}

/**
 * A weight divides by the share of each category but the tightest. Where one of those is empty, the bin gets one more
 * jet, which is spread over the categories as `shares` says.
 */
function withoutGaps(counts: Float64Array, shares: Float64Array): Float64Array {
  const total = sumOf(shares);
  return counts.subarray(0, -1).includes(0) ? counts.map((count, i) => count + shares[i] / total) : counts;
}

const variable = (name: string, type: string): object => ({ name, type });

function category(input: string, entries: readonly (readonly [string | number, unknown])[]): object {
  return { nodetype: 'category', input, content: entries.map(([key, value]) => ({ key, value })) };
}

function efficiencyCorrections(
  name: string,
  { points, absEtaEdges, ptEdges }: EfficiencyLayout,
  sums: Float64Array,
): object[] {
  const flavours = chunks(sums, sums.length / FLAVOURS.length).map((counts) => {
    const bins = chunks(counts, points.length + 1);
    const none = new Float64Array(points.length + 1);
    const overall = withoutGaps(
      bins.reduce(addTo, none.slice()),
      none.map(() => 1),
    );
    return bins.map((bin) => withoutGaps(bin, overall));
  });
  const mapOf = (bins: readonly Float64Array[], point: number): object => ({
    nodetype: 'multibinning',
    inputs: ['abseta', 'pt'],
    edges: [absEtaEdges, ptEdges],
    content: bins.map((bin) => sumOf(bin.subarray(point + 1)) / sumOf(bin)),
    flow: 'clamp',
  });
  const byPoint = (valueOf: (point: WorkingPoint, index: number) => unknown): object =>
    category(
      'working_point',
      points.map((point, index) => [point.name, valueOf(point, index)]),
    );
  const workingPoint = variable('working_point', 'string');
  return [
    {
      name,
      description: `Tagging efficiencies, from ${sumOf(sums)} simulated jets.`,
      version: 1,
      inputs: [workingPoint, variable('flavor', 'int'), variable('abseta', 'real'), variable('pt', 'real')],
      output: variable('efficiency', 'real'),
      data: byPoint((_, point) =>
        category(
          'flavor',
          flavours.map((bins, i) => [FLAVOURS[i], mapOf(bins, point)]),
        ),
      ),
    },
    {
      name: thresholdsName(name),
      description: 'The thresholds that those efficiencies were measured with.',
      version: 1,
      inputs: [workingPoint],
      output: variable('threshold', 'real'),
      data: byPoint(({ threshold }) => threshold),
    },
  ];
}

function normalizationCorrection(name: string, sums: Float64Array): object {
  const content = chunks(sums, 2).map(([events, weights]) => (weights > 0 ? events / weights : 1));
  const edges = { n: content.length, low: 0, high: content.length };
  return {
    name,
    description: 'Undoes the change of the yield that the shape weights make.',
    version: 1,
    inputs: [variable('jets', 'real')],
    output: variable('weight', 'real'),
    data: { nodetype: 'binning', input: 'jets', edges, content, flow: 'clamp' },
  };
}

/** correctionlib takes 30.0 for a real number, but not 30. */
function withDecimalPoints(json: string): string {
  return json.replace(/"(?:edges|content|value|low|high)":[-+\d.e,[\]]+/g, (member) =>
    member.replace(/(?<=[:,[])-?\d+(?![\d.e])/g, '$&.0'),
  );
}

/** The parts of one name are summed. */
export function renderMaps(parts: readonly MapPart[]): string {
  const maps = new Map<string, MapPart>();
  for (const part of parts) {
    const { name, place, layout, sums } = part;
    const total = maps.get(name);
    if (total && JSON.stringify(total.layout) !== JSON.stringify(layout)) {
      throw new ConfigError(`Rows with different methods, working points or bins fill the map "${name}".`, {
        place,
        hint: 'Give each its own mapName.',
      });
    }
    maps.set(name, { ...part, sums: total ? addTo(total.sums, sums) : sums.slice() });
  }
  const corrections = [...maps.values()].flatMap(({ name, layout, sums }) =>
    layout ? efficiencyCorrections(name, layout, sums) : [normalizationCorrection(name, sums)],
  );
  const lines = corrections.map((correction) => withDecimalPoints(JSON.stringify(correction))).join(',\n');
  return `{"schema_version":2,"corrections":[\n${lines}\n]}\n`;
}
