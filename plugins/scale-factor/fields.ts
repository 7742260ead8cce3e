import {
  columnName,
  ConfigError,
  expression,
  inputPath,
  list,
  map,
  number,
  pairFile,
  text,
  type Field,
  type Place,
  type Row,
  type SettingValues,
} from '../../core/index.js';
import { yearField } from '../support/sample-fields.js';

const luminosity = number().map((value, place) => {
  if (value > 0) return value;
  throw new ConfigError(`The luminosity of a period must be above zero, not ${value}.`, { place });
});

const PERIOD_FIELDS = {
  file: inputPath().describe('The correctionlib file of this period.'),
  lumi: luminosity.optional().describe('Its luminosity, in any unit. Several periods are averaged by it.'),
  year: yearField,
  correctionName: text().optional().describe("Replaces the row's correctionName."),
  strings: map(text()).optional().describe("Adds to the row's strings."),
};

export type Period = Partial<SettingValues<typeof PERIOD_FIELDS>> & { readonly file: string; readonly place: Place };

const period: Field<Period> = inputPath()
  .map((file, place) => ({ file, place }))
  .orMap(pairFile(PERIOD_FIELDS));

export const SCALE_FACTOR_FIELDS = {
  name: columnName().describe('The name of the factor in the event weight.'),
  file: list(period).describe('A correctionlib file, or a list of run periods with one each.'),
  correctionName: text()
    .optional()
    .describe('The correction, unless it is the only one in the file. "none" switches the row off.'),
  inputs: map(expression()).describe("Values by the correction's names for its inputs. Arrays give a product."),
  strings: map(text()).optional().describe("Fixed texts by those names. year is by default the sample's."),
  nominal: list(text())
    .optional()
    .describe('The value of the one string input that is left. Of several, the first that the correction knows.'),
  up: list(text()).optional().describe('The same for the up variation.'),
  down: list(text()).optional().describe('The same for the down variation.'),
  variation: text()
    .optional()
    .describe('Names the variations <variation>Up and Down; by default the name. {year} in it keeps years apart.'),
};

export type ScaleFactorRow = Row<typeof SCALE_FACTOR_FIELDS>;
