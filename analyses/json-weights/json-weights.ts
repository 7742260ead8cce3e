// A whole plugin: columns of weights that are looked up in a JSON file, by pt and eta.
import {
  columnName,
  ConfigError,
  expression,
  inputPath,
  list,
  NamedObjectManager,
  number,
  readJsonFile,
  rows,
  suggestName,
  text,
  type Row,
} from 'eventloom';

const fields = {
  name: columnName().describe('The new column.'),
  file: inputPath().describe('A JSON file of tables.'),
  weightKey: text().describe('The table. Its keys are <pt / 10>_<eta * 10>, both rounded towards 0.'),
  inputVariables: list(expression()).describe('pt and eta.'),
  otherwise: number().default(1).describe('The weight of a cell that the table lacks.'),
};

type WeightRow = Row<typeof fields>;
type Table = Readonly<Record<string, number>>;

export class JsonWeightManager extends NamedObjectManager<Table, WeightRow> {
  static readonly role = 'jsonWeights';
  static readonly settings = { jsonWeightConfig: rows(fields).describe('Weights from JSON tables.') };

  protected load({ file, weightKey }: WeightRow): Table {
    const tables = readJsonFile(file) as Record<string, Table>;
    if (Object.hasOwn(tables, weightKey)) return tables[weightKey];
    throw new ConfigError(`There is no table "${weightKey}".`, { hint: suggestName(weightKey, Object.keys(tables)) });
  }

  protected override apply(table: Table, { name, inputVariables, otherwise }: WeightRow): void {
    const weight = (pt: number, eta: number): number =>
      table[`${Math.trunc(pt / 10)}_${Math.trunc(eta * 10)}`] ?? otherwise;
    this.frame.define(name, weight, inputVariables);
  }
}
