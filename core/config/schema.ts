// The builders that managers declare their keys with.
export { Field, type Row, type Settings, type SettingValues } from './field.js';
export { list, listFile, map } from './list-fields.js';
export { stepRows } from './step-rows.js';
export { pairFile, pairs, rows, type Pair } from './table-fields.js';
export {
  choice,
  columnName,
  count,
  expression,
  flag,
  inputPath,
  integer,
  label,
  number,
  outputPath,
  pathPattern,
  placed,
  text,
  type PathPattern,
} from './value-fields.js';
