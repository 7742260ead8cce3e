import type { Logger, SideTree, SkimNotes } from '../../core/index.js';
import { UNKNOWN_SUMS, withSums, type RunTrees, type WeightSums } from './run-trees.js';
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

/** What the events that were read stand for, if that can be told. */
function sumsOfInputs(
  inputs: RunTrees,
  counted: WeightSums,
  { sumOfWeights, isOfSkim }: SkimNotes,
): WeightSums | undefined {
  const isCountable = inputs.areUnselected && (inputs.areCounted || !isOfSkim);
  if (sumOfWeights === undefined) return inputs.sums ?? (isCountable ? counted : undefined);
  const model = inputs.sums ?? counted;
  if (Number.isNaN(sumOfWeights)) return undefined;
  if (sumOfWeights === model.genEventSumw) return model;
  // How many were generated can only be estimated, from the typical weight.
  const growth = sumOfWeights / model.genEventSumw;
  return {
    ...shareOf(model.genEventSumw > 0 ? model : counted, growth > 0 && growth < Infinity ? growth : 1),
    genEventSumw: sumOfWeights,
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
  notes: SkimNotes,
  logger: Logger,
): SkimRecords {
  const isCapped = saved < passed;
  const kept = isCapped ? saved / passed : 1;
  const known = counted && sumsOfInputs(inputs, counted, notes);
  const sums = counted && (known ? shareOf(known, kept) : UNKNOWN_SUMS);
  const further = Object.fromEntries(Object.entries(notes.sums).map(([name, sum]) => [name, sum * kept]));
  if (counted && !known) {
    logger.warn(
      `${path} can't be normalised, and its genEventSumw is NaN: its input is preselected, and only a part was read,` +
        ' or its sums of weights are not in every file.',
    );
  } else if (counted && isCapped) {
    logger.info(`The sums of weights in ${path} are scaled by the share of events that it keeps, ${saved}/${passed}.`);
  }
  if (format === 'parquet') {
    const texts = Object.entries({ ...sums, ...further }).map(([name, sum]) => [name, String(sum)] as const);
    return { texts: { ...notes.texts, ...Object.fromEntries(texts) }, trees: [] };
  }

  const lost = [...inputs.lost, ...(isCapped ? inputs.trees.map(({ name }) => name) : [])];
  if (lost.length > 0) {
    const cause = isCapped || !inputs.isWhole ? 'would speak of events that it lacks' : 'are not in every file';
    logger.warn(`${path} does not carry over the input's ${lost.join(' and ')} entries, which ${cause}.`);
  }
  const trees = isCapped ? [] : inputs.trees;
  const copied = trees.find(({ name }) => name === 'Runs');
  const isCopyTrue = copied !== undefined && known !== undefined && known === inputs.sums;
  const changes = { ...(!isCopyTrue && sums), ...further };
  if (Object.keys(changes).length === 0) return { texts: notes.texts, trees };
  return { texts: notes.texts, trees: [...trees.filter((tree) => tree !== copied), withSums(copied, changes)] };
}
