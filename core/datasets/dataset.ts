import { basename, resolve } from 'node:path';
import { Field, namesBySpelling, readField, readRow, wrongKind } from '../config/field.js';
import { refuseRepeatedKeys } from '../config/list-fields.js';
import { isSlipOf } from '../config/main-keys.js';
import type { Entry, Mapping } from '../config/node.js';
import { findPath } from '../config/paths.js';
import { plainValue } from '../config/plain-value.js';
import type { Reading } from '../config/reading.js';
import {
  choice,
  expression,
  flag,
  integer,
  label,
  list,
  listFile,
  map,
  number,
  pairFile,
  pathPattern,
  text,
  type PathPattern,
} from '../config/schema.js';
import { parseNumber } from '../config/value-fields.js';
import { ConfigError, nearestName, type Place } from '../errors.js';
import { isRemote } from '../io/sources/location.js';
import type { FileSpec } from './find-files.js';
import { directoryFields, friendRows, type FriendSpec } from './friends.js';
import type { SampleField, WrittenExpression } from './sample.js';

/** One entry of a manifest, in whichever format it was written. */
export interface Dataset extends FileSpec {
  readonly name: string;
  readonly dtype: 'mc' | 'data';
  readonly fields: Readonly<Record<string, SampleField>>;
  /** Those of `fields` that mean nothing to Eventloom. */
  readonly ownFields: readonly string[];
  readonly das: readonly string[];
  readonly tags: readonly string[];
  readonly friends: readonly FriendSpec[];
  readonly cut?: WrittenExpression;
  readonly runRange?: readonly number[];
  readonly variationOf?: readonly string[];
  /** The number of batch jobs if positive, of files in a job if negative. */
  readonly split?: number;
}

export interface Manifest {
  readonly place: Place;
  readonly datasets: readonly Dataset[];
  readonly lumi?: number;
  readonly lumiByYear?: Readonly<Record<string, number>>;
  readonly whitelist?: readonly string[];
  readonly blacklist?: readonly string[];
  readonly treeName?: string;
  readonly dasCache?: string;
  readonly dataDriven?: Readonly<
    Record<string, { readonly uses: readonly string[]; readonly replaces: readonly string[] }>
  >;
}

export function positive(what: string): Field<number> {
  return number().map((value, place) => {
    if (value > 0) return value;
    throw new ConfigError(`${what} must be above zero, not ${value}.`, { place });
  });
}

/** The top-level keys that the two YAML formats have in common. */
export const sharedManifestFields = {
  tree: text().optional(),
  dbcache: pathPattern()
    .map(({ folders, text: path }) => resolve(folders[0], path))
    .optional(),
  datadriven: map(pairFile({ uses: list(text()), replaces: list(text()).default([]) })).optional(),
};

/** A name that becomes a folder of the meta file. */
export function folderName(): Field<string> {
  return text().map((name, place) => {
    if (!/[/;,]|^(\.\.?|provenance|eventloom)$/.test(name)) return name;
    throw new ConfigError(`"${name}" cannot name a sample, process or group.`, {
      place,
      hint: 'It becomes a folder of the meta file. Leave out "/", ";" and ","; "provenance" and "eventloom" are taken. Use label for the text in plots.',
    });
  });
}

export const styleFields = {
  label: label().optional().alias('legend').describe("The group's name in plots and tables."),
  color: label().optional().alias('colour', 'fill-color').describe("The group's colour in plots."),
  signal: flag().optional().describe('Draws the group as a line, and makes it a signal in fits.'),
};

/** Those that expressions and queries see as they are. */
const plainFields = {
  year: text().map(typedValue).optional(),
  era: text().optional(),
  campaign: text().optional(),
  process: folderName().optional(),
  group: folderName().optional(),
  stitch_id: integer().optional(),
  sample_type: integer().optional(),
  parent: text().optional(),
  xsec: number({ min: 0 }).optional().alias('cross-section'),
  filter_efficiency: number({ min: 0, max: 1 }).default(1).alias('filterEfficiency', 'branching-ratio'),
  kfac: number({ min: 0 }).default(1).alias('kfactor'),
  extra_scale: number().default(1).alias('extraScale', 'scale'),
  sum_weights: positive('The sum of weights').optional().alias('norm'),
  sum_weights_branch: text().optional(),
  lumi: positive('The luminosity').optional(),
  variation: folderName().optional(),
  certified_lumi_file: pathPattern().optional(),
  ...styleFields,
};

const datasetFields = {
  name: folderName(),
  dtype: choice('mc', 'data').optional(),
  type: text().optional(),
  files: listFile(pathPattern()).alias('fileList'),
  ...directoryFields,
  das: list(text()).default([]).alias('db'),
  friend_trees: friendRows(),
  tags: list(text()).default([]),
  cut: expression().optional(),
  run_range: list(integer({ min: 0 })).optional(),
  variation_of: list(text()).optional(),
  split: integer().optional(),
  'generated-events': text().optional(),
  ...plainFields,
};

const NAMES = namesBySpelling(datasetFields);
export const DATASET_FIELD_NAMES = Object.keys(datasetFields);

export const datasetSyntax = {
  isField: (key: string): boolean => NAMES.has(key),
  isLabel: (key: string): boolean => ['label', 'color'].includes(NAMES.get(key) ?? ''),
};

/** A number or a flag where the text is one. */
export function typedValue(written: string): SampleField {
  if (/^(true|false)$/i.test(written)) return /^t/i.test(written);
  const value = parseNumber(written);
  return Number.isFinite(value) && !/^0\d|_/.test(written) ? value : written;
}

/** A misspelt `kfac` must not pass for a field of the user's own. */
function refuseNearMiss({ key, place }: Entry): void {
  if (key === 'syst') {
    throw new ConfigError('"syst" is not read, so this dataset would be added to the nominal ones.', {
      place,
      hint: 'An alternative sample takes variation (such as tuneUp) and variation_of (the nominal sample).',
    });
  }
  const nearest = nearestName(key, NAMES.keys());
  if (nearest === undefined || !isSlipOf(key, nearest)) return;
  throw new ConfigError(`A dataset has no field "${key}".`, { place, hint: `Did you mean "${NAMES.get(nearest)}"?` });
}

function ownValue({ key, value }: Entry, reading: Reading): [string, SampleField][] {
  const read = readField(plainValue(), value, reading.of(key));
  if (typeof read === 'string') return read === '' ? [] : [[key, typedValue(read)]];
  return [[key, JSON.stringify(read)]];
}

/** `type` is `mc` or `data` in the legacy form, also `signal` in bamboo's, and otherwise a code of the analysis. */
export function dtypeOf(
  row: { dtype?: 'mc' | 'data'; type?: string; group?: string; xsec?: number },
  place?: Place,
): 'mc' | 'data' {
  const type = row.type?.toLowerCase();
  if ((type === 'mc' || type === 'data') && row.dtype !== undefined && row.dtype !== type) {
    throw new ConfigError(`dtype is ${row.dtype}, but type is ${type}.`, { place, hint: 'Keep one of them.' });
  }
  const isData = type === 'data' || (type !== 'mc' && row.group?.toLowerCase() === 'data' && row.xsec === undefined);
  return row.dtype ?? (isData ? 'data' : 'mc');
}

export function readDataset({ entries, place }: Pick<Mapping, 'entries' | 'place'>, reading: Reading): Dataset {
  refuseRepeatedKeys(entries, 'a dataset');
  const own = entries.filter(({ key }) => !NAMES.has(key));
  own.forEach(refuseNearMiss);
  const row = readRow(
    datasetFields,
    entries.filter(({ key }) => NAMES.has(key)),
    place,
    reading,
  );
  const refuse = (field: keyof typeof datasetFields, reason: string): ConfigError =>
    new ConfigError(reason, { place: row.placeOf(field) });
  if (row.run_range && (row.run_range.length !== 2 || row.run_range[0] > row.run_range[1])) {
    throw refuse('run_range', 'run_range takes the first and the last run.');
  }
  if (row.run_range && dtypeOf(row, place) === 'mc') {
    throw refuse('run_range', 'run_range is for data. Set dtype to data, or give the simulation a cut.');
  }
  if ((row.variation === undefined) !== (row.variation_of === undefined)) {
    throw refuse(
      'name',
      'An alternative sample needs both variation (such as tuneUp) and variation_of (the nominal sample).',
    );
  }
  const generated = row['generated-events'] === undefined ? undefined : typedValue(row['generated-events']);
  if (typeof generated === 'number' && generated <= 0)
    throw refuse('generated-events', `The sum of weights must be above zero, not ${generated}.`);
  const fields = {
    ...Object.fromEntries(own.flatMap((entry) => ownValue(entry, reading))),
    ...Object.fromEntries(Object.keys(plainFields).map((name) => [name, row[name as keyof typeof plainFields]])),
    ...(generated !== undefined && {
      [typeof generated === 'number' ? 'sum_weights' : 'sum_weights_branch']: generated,
    }),
    type: row.type === undefined ? undefined : typedValue(row.type),
    signal: row.signal ?? (row.type === 'signal' || undefined),
    certified_lumi_file: row.certified_lumi_file && locate(row.certified_lumi_file, reading),
  };
  return {
    name: row.name,
    place,
    dtype: dtypeOf(row, place),
    fields: definedFields(fields),
    ownFields: own.map(({ key }) => key),
    fileList: row.files,
    directory: row.directory,
    globs: row.globs,
    antiglobs: row.antiglobs,
    das: row.das.map((name) => name.replace(/^das:/, '')),
    tags: row.tags,
    friends: row.friend_trees,
    cut: row.cut && { text: row.cut.text, place: row.cut.place },
    runRange: row.run_range,
    variationOf: row.variation_of,
    split: row.split,
  };
}

/** A URL stands for its download, if that is at hand. The file need not exist until the dataset is run. */
function locate({ text, folders, place }: PathPattern, reading: Reading): string {
  const path = findPath(isRemote(text) ? basename(text) : text, folders, place);
  if (path !== undefined) return reading.input({ kind: 'scalar', text: path, place });
  return isRemote(text) ? text : resolve(folders[0], text);
}

export function definedFields(fields: Readonly<Record<string, unknown>>): Record<string, SampleField> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Record<
    string,
    SampleField
  >;
}

/** A map that is handed on unread, with the circumstances to read it in. */
export function unreadMap(): Field<[Mapping, Reading]> {
  return new Field({
    type: 'map',
    schema: { type: 'object' },
    parse(node, reading) {
      if (node.kind !== 'mapping') throw wrongKind(node, reading, 'a map of fields');
      return [node, reading];
    },
  });
}
