// NanoAOD's nine scale weights are eight in the samples that leave the nominal one out, which moves the later ones down.
import { col, expr, formatPlace, type Frame, type Place } from '../../core/index.js';

const BRANCH = 'LHEScaleWeight';
const ELEMENT = new RegExp(`^\\s*${BRANCH}\\[(\\d)\\]\\s*$`);
const NOMINAL = 4;

interface ScaleRow {
  readonly name: string;
  readonly place: Place;
  readonly family?: unknown;
  readonly members?: readonly (readonly { readonly index: number }[])[];
  readonly up?: unknown;
  readonly down?: unknown;
}

function positionsOf({ family, members = [], up, down }: ScaleRow): number[] {
  const chosen = String(family).trim() === BRANCH ? members.flat().map(({ index }) => index) : [];
  return [...chosen, ...[up, down].flatMap((value) => ELEMENT.exec(String(value))?.slice(1).map(Number) ?? [])];
}

/** Books a count of the weights, and gives the warning if the row's positions are those of the other layout. */
export function checkScaleLayout(frame: Frame, row: ScaleRow, column: string): (() => string | undefined) | undefined {
  const positions = positionsOf(row);
  if (!positions.some((position) => position >= NOMINAL) || !frame.has(BRANCH)) return undefined;
  // Opposite choices of the scales lie equally far from the two ends.
  const isForEight = positions.every((position) => positions.includes(7 - position));
  const other = isForEight ? 9 : 8;
  const counts = frame.countIfUsed(column, 2, () => expr`${col(BRANCH)}.length == ${other}`);
  return () =>
    counts()[1] === 0
      ? undefined
      : `${formatPlace(row.place)}: ${row.name} takes the elements ${positions.join(', ')} of ${BRANCH} as if it had ` +
        `${17 - other}, but some events have ${other}. Eight lack the nominal one, so those after ${NOMINAL - 1} stand one place earlier.\n  ` +
        `Give each layout a row with its own sample, or count from the end, as in up: ${BRANCH}.at(-2).`;
}
