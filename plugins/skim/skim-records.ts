import type { Logger, SideTree } from '../../core/index.js';
import { runsTreeOf, UNKNOWN_SUMS, type RunTrees, type WeightSums } from './run-trees.js';
import type { Skim } from './skim.js';

/** What a skim holds beside its events. */
interface SkimRecords {
  readonly texts: Readonly<Record<string, string>>;
  readonly trees: readonly SideTree[];
}

function shareOf({ genEventCount, genEventSumw, genEventSumw2 }: WeightSums, fraction: number): WeightSums {
  return {
    genEventCount: Math.round(fraction * genEventCount),
    genEventSumw: fraction * genEventSumw,
    genEventSumw2: fraction * genEventSumw2,
  };
}

/**
 * The inputs' trees are carried over only where they are true of the skim. Otherwise simulation gets a Runs tree with
 * the sums of weights that its events stand for. `counted` is the sum over all events read, and absent for data.
 */
export function skimRecords(
  { request: { shownPath: path, format }, saved, passed }: Skim,
  inputs: RunTrees,
  counted: WeightSums | undefined,
  logger: Logger,
): SkimRecords {
  const isCapped = saved < passed;
  const known = inputs.sums ?? (inputs.areUnselected ? counted : undefined);
  const sums = counted && (known ? shareOf(known, isCapped ? saved / passed : 1) : UNKNOWN_SUMS);
  if (counted && !known) {
    logger.warn(
      `${path} can't be normalised, and its genEventSumw is NaN: its input is a skim of which only a part was read,` +
        ' or whose sums of weights are not in every file.',
    );
  } else if (counted && isCapped) {
    logger.info(`The sums of weights in ${path} are scaled by the share of events that it keeps, ${saved}/${passed}.`);
  }
  if (format === 'parquet') {
    const texts = Object.entries(sums ?? {}).map(([name, sum]) => [name, String(sum)] as const);
    return { texts: Object.fromEntries(texts), trees: [] };
  }

  const lost = [...inputs.lost, ...(isCapped ? inputs.trees.map(({ name }) => name) : [])];
  if (lost.length > 0) {
    const cause = isCapped || !inputs.isWhole ? 'would speak of events that it lacks' : 'are not in every file';
    logger.warn(`${path} does not carry over the input's ${lost.join(' and ')} entries, which ${cause}.`);
  }
  const trees = isCapped ? [] : inputs.trees;
  const needsRuns = sums && !trees.some(({ name }) => name === 'Runs');
  return { texts: {}, trees: needsRuns ? [...trees, runsTreeOf(sums)] : trees };
}
