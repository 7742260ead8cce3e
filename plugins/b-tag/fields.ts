import {
  choice,
  columnName,
  ConfigError,
  expression,
  flag,
  inputPath,
  list,
  map,
  number,
  text,
  type Field,
  type Row,
} from '../../core/index.js';
import { yearField } from '../support/sample-fields.js';

type Thresholds = Readonly<Record<string, number | undefined>>;

const workingPoints: Field<Thresholds> = list(columnName())
  .map((names): Thresholds => Object.fromEntries(names.map((name) => [name, undefined])))
  .orMap(map(number()), (written) => written.includes(':'));

const edges = list(number({ min: 0 })).map((values, place) => {
  if (values.length > 1 && values.every((value, i) => i === 0 || value > values[i - 1])) return values;
  throw new ConfigError('Edges are two or more numbers that rise.', { place });
});

export const B_TAG_FIELDS = {
  name: columnName().default('btag').describe('Begins the names of the columns and variations, and names the weight.'),
  year: yearField,
  jets: expression().describe('The jets that the analysis may tag, before any cut on the score.'),
  score: columnName().describe('Their field that holds the discriminant, such as btagDeepFlavB.'),
  workingPoints: workingPoints
    .optional()
    .describe('Names with thresholds, or names that <tagger>_wp_values knows. Each gives the mask <name>_<point>.'),
  method: choice('1a', 'shape', 'none').optional().describe('How simulation is weighted. Required with file.'),
  file: inputPath().optional().describe('The correctionlib file of scale factors.'),
  tagger: text().optional().describe('What the names of the corrections in file begin with, such as deepJet.'),
  heavyCorrection: text().optional().describe('For 1a: of b and c jets. By default <tagger>_comb.'),
  lightCorrection: text().optional().describe('For 1a: of light jets. By default <tagger>_light or <tagger>_incl.'),
  decorrelateYears: flag()
    .default(false)
    .describe("Gives the statistical uncertainties the sample's year as a suffix."),
  sources: list(text())
    .optional()
    .describe("The uncertainties, by the file's names without up_. For 1a they replace the total of heavy jets."),
  ties: map(text())
    .optional()
    .describe('Variations of the analysis, each with the source that moves with it, as in pileup: pileup.'),
  mapFile: inputPath()
    .later()
    .optional()
    .describe('The efficiencies for 1a, or the normalization for shape, as measureBTagMaps writes them.'),
  mapName: text()
    .optional()
    .describe('The map in that file; <name>_{group}, and _{year} if there is one. Samples of one name share a map.'),
  measureAfter: text()
    .optional()
    .describe('Maps are measured after this cut, which must come before any cut on tags. By default on all events.'),
  ptEdges: edges
    .default([20, 30, 50, 70, 100, 140, 200, 300, 600, 1000])
    .describe('The bins of measured efficiencies.'),
  absEtaEdges: edges.default([0, 2.5]).describe('The same in |eta|.'),
};

export type BTagRow = Row<typeof B_TAG_FIELDS>;
type Key = keyof typeof B_TAG_FIELDS;

/** Refuses a row that lacks what its method needs, or has a field that would have no effect. */
export function checkRow(row: BTagRow): void {
  const { method = 'none', place } = row;
  const need = (key: Key, by: string): void => {
    if (row[key] === undefined) throw new ConfigError(`${by} needs ${key}.`, { place, hint: B_TAG_FIELDS[key].help });
  };
  if (row.file) for (const key of ['method', 'tagger'] as const) need(key, 'file');
  if (method !== 'none') need('file', `The method ${method}`);
  if (method !== 'shape') need('workingPoints', `The method ${method}`);
  // The total would count the tied source again.
  if (method === '1a' && row.ties) need('sources', 'With ties, the method 1a');
  const idle = (['heavyCorrection', 'lightCorrection'] as const).find((key) => method === 'shape' && row[key]);
  if (idle) throw new ConfigError(`${idle} is only for the method 1a.`, { place: row.placeOf(idle) });
}
