// The three kinds of row in a tagger file.
import {
  columnName,
  ConfigError,
  expression,
  list,
  placed,
  stepRows,
  text,
  type Field,
  type Row,
} from '../../core/index.js';

const thresholds = text().map((written, place) => {
  const values = written.split(':').map((part) => (part.trim() === '' ? NaN : Number(part)));
  if (values.every(Number.isFinite)) return values;
  throw new ConfigError(`"${written}" is no threshold.`, { place, hint: 'Write 0.3, or for two scores 0.11:0.3.' });
});

export const TAGGER_ROWS = {
  working_points: {
    taggerColumns: list(expression()).optional(),
    wpNames: list(text()).default([]),
    wpThresholds: list(thresholds).default([]),
  },
  correction: {
    correctionName: text(),
    stringArgs: list(text()).default([]),
    inputColumns: list(expression()).default([]),
    inputCollection: columnName().optional(),
  },
  systematics: { setName: text().optional(), sources: list(placed(text())) },
};

export type TaggerRows = { readonly [Type in keyof typeof TAGGER_ROWS]: readonly Row<(typeof TAGGER_ROWS)[Type]>[] };

export function taggerField(): Field<TaggerRows | undefined> {
  return stepRows(TAGGER_ROWS)
    .map((read) => {
      const all = read({});
      const byType = Object.keys(TAGGER_ROWS).map((type) => [
        type,
        all.filter((step) => step.type === type).map(({ row }) => row),
      ]);
      return Object.fromEntries(byType) as TaggerRows;
    })
    .optional();
}
