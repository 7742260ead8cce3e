import {
  choice,
  columnName,
  ConfigError,
  EventloomError,
  expression,
  flag,
  formatPlace,
  inputPath,
  list,
  number,
  readHistogram,
  suggestName,
  text,
  type Logger,
  type Row,
} from '../../core/index.js';
import { readCorrectionSet } from './correction-set.js';
import type { Correction } from './correction.js';
import { histogramCorrection, lacksErrors } from './histogram-correction.js';

export const CORRECTION_FIELDS = {
  file: inputPath().describe('A correctionlib file, plain or gzipped, or a .root file of histograms.'),
  correctionName: text().describe('The correction, compound correction or histogram in that file.'),
  name: columnName().describe('The new column, or without inputVariables the new function.'),
  inputVariables: list(expression()).optional().describe('The numeric inputs, in order.'),
  stringArgs: list(text()).optional().describe('The string inputs, in order.'),
  up: list(text())
    .optional()
    .describe('stringArgs for the up variation, or the one that changes; or another histogram.'),
  down: list(text()).optional().describe('The same for the down variation.'),
  binErrors: flag().default(false).describe('Varies a histogram up and down by its bin errors.'),
  variation: columnName().optional().describe('Names the variations <variation>Up and Down. By default the name.'),
  emptyBins: number().optional().describe("The value of a histogram's bins that were never filled, such as 1."),
  flow: choice('clamp', 'error', 'stored')
    .optional()
    .describe('Outside a histogram: the nearest bin (default), an error, or its flow bins.'),
};

export type CorrectionRow = Row<typeof CORRECTION_FIELDS>;

/** A correction, with its string inputs if they are fixed. */
export interface Choice {
  readonly correction: Correction;
  readonly strings?: readonly string[];
}

export interface Choices {
  readonly nominal: Choice;
  readonly Up?: Choice;
  readonly Down?: Choice;
}

export function isHistogramFile(path: string): boolean {
  return /\.root$/i.test(path);
}

export async function readHistogramRow(row: CorrectionRow, logger: Logger): Promise<Choices> {
  const read = async (field: 'correctionName' | 'up' | 'down', shift: number): Promise<Choice> => {
    const name = String(row[field]);
    const place = row.placeOf(field);
    const histogram = await readHistogram(row.file, name).catch((cause: unknown) => {
      if (!(cause instanceof EventloomError)) throw cause;
      throw new ConfigError(`${row.file}: ${cause.reason}`, { place, hint: cause.hint, cause });
    });
    if (shift > 0 && lacksErrors(histogram)) {
      logger.warn(
        `${formatPlace(row.placeOf('binErrors'))}: "${name}" stores no errors, so binErrors varies each bin by the root ` +
          'of its content.\n  Name histograms of the variations with up and down, or store the errors in it.',
      );
    }
    return {
      correction: histogramCorrection(name, histogram, {
        flow: row.flow ?? 'clamp',
        shift,
        emptyBins: row.emptyBins,
        place,
      }),
      strings: row.stringArgs,
    };
  };
  const nominal = await read('correctionName', 0);
  if (!row.binErrors)
    return { nominal, Up: row.up && (await read('up', 0)), Down: row.down && (await read('down', 0)) };
  if (row.up ?? row.down)
    throw new ConfigError('Give binErrors, or up and down, but not both.', { place: row.placeOf('binErrors') });
  return { nominal, Up: await read('correctionName', 1), Down: await read('correctionName', -1) };
}

/** One string among several replaces the one whose input lists it. */
function variedStrings(
  correction: Correction,
  row: CorrectionRow,
  field: 'up' | 'down',
  given: readonly string[],
): readonly string[] {
  const nominal = row.stringArgs ?? [];
  if (given.length !== 1 || nominal.length <= 1) return given;
  const slots = correction.inputs.flatMap((input, i) => (input.type === 'string' ? [i] : []));
  const keys = slots.map((slot) => correction.keysOf(slot));
  const fitting = keys.flatMap((listed, i) => (listed.has(given[0]) ? [i] : []));
  if (fitting.length === 1) return nominal.with(fitting[0], given[0]);
  const nearest =
    fitting.length === 0
      ? suggestName(
          given[0],
          keys.flatMap((listed) => [...listed]),
        )
      : undefined;
  throw new ConfigError(`"${given[0]}" fits ${fitting.length} of the string inputs of ${correction.signature}.`, {
    place: row.placeOf(field),
    hint: nearest ?? `Give all ${nominal.length} strings in ${field}.`,
  });
}

export function readJsonRow(row: CorrectionRow): Choices {
  const field = (['binErrors', 'flow', 'emptyBins'] as const).find((key) => (row[key] ?? false) !== false);
  if (field) {
    throw new ConfigError(`${field} is for ROOT histograms; a correctionlib file says this itself.`, {
      place: row.placeOf(field),
    });
  }
  const correction = readCorrectionSet(row.file, row.placeOf('file')).get(
    row.correctionName,
    row.placeOf('correctionName'),
  );
  const varied = (field: 'up' | 'down'): Choice | undefined => {
    const given = row[field];
    return given && { correction, strings: variedStrings(correction, row, field, given) };
  };
  return { nominal: { correction, strings: row.stringArgs }, Up: varied('up'), Down: varied('down') };
}
