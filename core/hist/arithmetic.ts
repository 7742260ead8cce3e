import { EventloomError } from '../errors.js';
import { cellCount, edgesOf, type Axis, type Histogram } from './histogram.js';

/** Edges that were worked out in different ways may differ by this fraction of a bin's width. */
const EDGE_TOLERANCE = 1e-9;

function binningDifference(a: Axis, b: Axis): string | undefined {
  if (a.bins !== b.bins) return `${a.bins} bins against ${b.bins}`;
  if (a.edges || b.edges || a.lower !== b.lower || a.upper !== b.upper) {
    const [ours, theirs] = [edgesOf(a), edgesOf(b)];
    const differs = (edge: number, i: number): boolean => {
      const bin = Math.min(i, a.bins - 1);
      const width = ours[bin + 1] - ours[bin];
      return edge !== theirs[i] && !(Math.abs(edge - theirs[i]) <= (width < Infinity ? EDGE_TOLERANCE * width : 0));
    };
    const i = ours.findIndex(differs);
    if (i >= 0) return `an edge at ${ours[i]} against ${theirs[i]}`;
  }
  for (let bin = 0; (a.binLabels || b.binLabels) && bin < a.bins; bin++) {
    const [ours, theirs] = [a.binLabels?.[bin] ?? '', b.binLabels?.[bin] ?? ''];
    if (ours !== theirs) return `bin ${bin + 1} named "${ours}" against "${theirs}"`;
  }
  return undefined;
}

export function checkSameAxes(a: readonly Axis[], b: readonly Axis[], name: string): void {
  const refuse = (difference: string): never => {
    throw new EventloomError(`Can't add the histograms "${name}": ${difference}.`, {
      hint: 'Only histograms with the same bins can be added.',
    });
  };
  if (a.length !== b.length) refuse(`one has ${a.length} axes and the other ${b.length}`);
  a.forEach((axis, i) => {
    const difference = binningDifference(axis, b[i]);
    if (difference) refuse(`axis ${i + 1} has ${difference}`);
  });
}

/** The histogram with a value for every cell. */
export function toDense(histogram: Histogram): Histogram {
  const { cells, ...rest } = histogram;
  if (!cells) return histogram;
  const [sumw, sumw2] = [new Float64Array(cellCount(rest.axes)), new Float64Array(cellCount(rest.axes))];
  cells.forEach((cell, i) => {
    sumw[cell] = rest.sumw[i];
    sumw2[cell] = rest.sumw2[i];
  });
  return { ...rest, sumw, sumw2 };
}

/** The histogram with only the cells that hold something. */
export function toSparse(histogram: Histogram): Histogram & { readonly cells: Float64Array } {
  const { sumw, sumw2, cells } = histogram;
  if (cells) return { ...histogram, cells };
  const filled: number[] = [];
  for (let cell = 0; cell < sumw.length; cell++) if (sumw[cell] !== 0 || sumw2[cell] !== 0) filled.push(cell);
  return {
    ...histogram,
    cells: Float64Array.from(filled),
    sumw: Float64Array.from(filled, (cell) => sumw[cell]),
    sumw2: Float64Array.from(filled, (cell) => sumw2[cell]),
  };
}

type Contents = Pick<Histogram, 'sumw' | 'sumw2' | 'cells'>;

function addDense(dense: Contents, other: Contents): Contents {
  const [sumw, sumw2] = [dense.sumw.slice(), dense.sumw2.slice()];
  for (let i = 0; i < other.sumw.length; i++) {
    const cell = other.cells ? other.cells[i] : i;
    sumw[cell] += other.sumw[i];
    sumw2[cell] += other.sumw2[i];
  }
  return { sumw, sumw2 };
}

function addSparse(a: Required<Contents>, b: Required<Contents>): Contents {
  const [cells, sumw, sumw2] = [0, 1, 2].map(() => new Float64Array(a.cells.length + b.cells.length));
  let length = 0;
  for (let i = 0, j = 0; i < a.cells.length || j < b.cells.length; length++) {
    const cell = Math.min(i < a.cells.length ? a.cells[i] : Infinity, j < b.cells.length ? b.cells[j] : Infinity);
    cells[length] = cell;
    if (a.cells[i] === cell) {
      sumw[length] += a.sumw[i];
      sumw2[length] += a.sumw2[i++];
    }
    if (b.cells[j] === cell) {
      sumw[length] += b.sumw[j];
      sumw2[length] += b.sumw2[j++];
    }
  }
  return { cells: cells.slice(0, length), sumw: sumw.slice(0, length), sumw2: sumw2.slice(0, length) };
}

/** The part of a histogram that makes it a profile, with other sums. Nothing for any other. */
export function mapProfile(
  { profile }: Histogram,
  change: (sum: number, cell: number, part: 'sumwy' | 'sumwy2') => number,
): Pick<Histogram, 'profile'> {
  if (!profile) return {};
  const [sumwy, sumwy2] = (['sumwy', 'sumwy2'] as const).map((part) =>
    profile[part].map((sum, cell) => change(sum, cell, part)),
  );
  return { profile: { label: profile.label, sumwy, sumwy2 } };
}

/** A new histogram with the titles of `a`, sparse if both are. `name` is for the error that different bins give. */
export function add(a: Histogram, b: Histogram, name = a.title): Histogram {
  checkSameAxes(a.axes, b.axes, name);
  const contents = !a.cells
    ? addDense(a, b)
    : !b.cells
      ? addDense(b, a)
      : addSparse({ ...a, cells: a.cells }, { ...b, cells: b.cells });
  if (!a.profile !== !b.profile) throw new EventloomError(`Can't add the histograms "${name}": only one is a profile.`);
  const profile = mapProfile(a, (sum, cell, part) => sum + b.profile![part][cell]);
  const [ours, theirs] = [a.moments, b.moments];
  const moments = ours && ours.length === theirs?.length && { moments: ours.map((sum, i) => sum + theirs[i]) };
  return {
    kind: 'histogram',
    title: a.title,
    axes: a.axes,
    entries: a.entries + b.entries,
    ...contents,
    ...moments,
    ...profile,
  };
}

/** As if every weight had been multiplied by `factor`. */
export function scale(histogram: Histogram, factor: number): Histogram {
  return {
    ...histogram,
    sumw: histogram.sumw.map((sum) => sum * factor),
    sumw2: histogram.sumw2.map((sum) => sum * factor * factor),
    ...(histogram.moments && { moments: histogram.moments.map((sum) => sum * factor) }),
    ...mapProfile(histogram, (sum) => sum * factor),
  };
}
