import { ConfigError, type Place } from '../errors.js';
import { cellCount, type Axis } from './histogram.js';

const MOST_BINS = 1_000_000;
/** Up to three axes, a histogram is stored with every cell. */
const MOST_DENSE_CELLS = 30_000_000;

/** Of one sample's histograms, with all their variations. Each takes 16 bytes, several times over while it is summed. */
const MOST_CELLS_IN_ALL = 250_000_000;

function faultOf({ bins, lower, upper, edges }: Axis): string | undefined {
  if (!Number.isInteger(bins) || bins < 1) return 'An axis needs at least one bin, and so two edges';
  if (bins > MOST_BINS) return `An axis of ${bins} bins is past the limit of ${MOST_BINS}`;
  if (edges) {
    const falling = edges.findIndex((edge, i) => i > 0 && !(edge > edges[i - 1]));
    if (falling > 0) return `The edges must rise, but ${edges[falling]} follows ${edges[falling - 1]}`;
    return edges.length === bins + 1 ? undefined : `An axis of ${bins} bins needs ${bins + 1} edges`;
  }
  if (!(lower < upper) || !Number.isFinite(upper - lower)) return `An axis can't run from ${lower} up to ${upper}`;
  const isResolved = (upper - lower) / bins > 1e-10 * Math.max(Math.abs(lower), Math.abs(upper));
  return isResolved ? undefined : 'The bins are too narrow to be told apart';
}

export function checkAxes(axes: readonly Axis[], place: Place | undefined): void {
  for (const fault of axes.map(faultOf)) if (fault) throw new ConfigError(`${fault}.`, { place });
  const [cells, limit] = [cellCount(axes), axes.length > 3 ? Number.MAX_SAFE_INTEGER : MOST_DENSE_CELLS];
  if (cells > limit) throw new ConfigError(`A histogram of ${cells} cells is past the limit of ${limit}.`, { place });
}

/** Gives the number of cells with those of one more histogram, of which there are so many versions. */
export function withCellsOf(axes: readonly Axis[], versions: number, before: number, place: Place | undefined): number {
  const total = before + (axes.length > 3 ? 0 : cellCount(axes) * versions);
  if (total <= MOST_CELLS_IN_ALL) return total;
  throw new ConfigError(
    `With this one, the histograms and their variations have ${total} cells, which is past the limit of ${MOST_CELLS_IN_ALL}.`,
    { place, hint: 'Use fewer bins, or give large histograms fewer regions or variations.' },
  );
}

/** The edges of a uniform axis as its user thinks of them: the fourth of ten bins on [0, 1] begins at 0.3 exactly. */
export function uniformEdges({ bins, lower, upper }: Axis): number[] {
  const scale = Math.max(Math.abs(lower), Math.abs(upper));
  const decimals = Math.min(Math.max(13 - Math.floor(Math.log10(scale)), 0), 100);
  return Array.from({ length: bins + 1 }, (_, i) => {
    if (i === 0 || i === bins) return i === 0 ? lower : upper;
    const edge = lower + ((upper - lower) * i) / bins;
    const decimal = Number(edge.toFixed(decimals));
    return Math.abs(decimal - edge) <= 3 * Number.EPSILON * scale ? decimal : edge;
  });
}
