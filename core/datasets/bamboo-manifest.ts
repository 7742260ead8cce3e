import { readRow, type Row, type Settings } from '../config/field.js';
import { refuseRepeatedKeys } from '../config/list-fields.js';
import type { Mapping } from '../config/node.js';
import type { Reading } from '../config/reading.js';
import { label, map, pairs } from '../config/schema.js';
import { ConfigError, nearestName, suggestName } from '../errors.js';
import {
  definedFields,
  positive,
  readDataset,
  sharedManifestFields,
  unreadMap,
  type Dataset,
  type Manifest,
} from './dataset.js';

/** bamboo's files also hold what is meant for plotIt and for the user's module. */
function readKnown<S extends Settings>(fields: S, [{ entries, place }, reading]: [Mapping, Reading]): Row<S> {
  return readRow(
    fields,
    entries.filter(({ key }) => Object.hasOwn(fields, key)),
    place,
    reading,
  );
}

const eraFields = { luminosity: positive('The luminosity') };
const groupFields = { legend: label().optional(), 'fill-color': label().optional(), 'line-color': label().optional() };
const plotItFields = { groups: map(unreadMap().map((group) => readKnown(groupFields, group))).optional() };

const topFields = {
  ...sharedManifestFields,
  eras: map(unreadMap().map((era) => readKnown(eraFields, era).luminosity)),
  samples: pairs(unreadMap()),
  plotIt: unreadMap()
    .map((section) => readKnown(plotItFields, section))
    .optional(),
};

export function readBambooManifest(document: Mapping, reading: Reading): Manifest {
  refuseRepeatedKeys(document.entries, 'the manifest');
  for (const { key, place } of document.entries) {
    const nearest = nearestName(key, Object.keys(topFields));
    if (nearest !== undefined && nearest !== key)
      throw new ConfigError(`Unknown key "${key}".`, { place, hint: `Did you mean "${nearest}"?` });
  }
  const { tree, dbcache, eras, samples, datadriven, plotIt } = readKnown(topFields, [document, reading]);
  const datasets = samples.map(({ name, place, value: [{ entries }, inner] }): Dataset => {
    const nameEntry = { key: 'name', place, value: { kind: 'scalar', text: name, place } } as const;
    const dataset = readDataset({ entries: [nameEntry, ...entries], place }, inner);
    const known = Object.keys(eras);
    const era = dataset.fields.era?.toString() ?? (known.length === 1 ? known[0] : '');
    if (era === '') throw new ConfigError(`The sample ${name} has no era.`, { place, hint: suggestName(era, known) });
    const style = plotIt?.groups?.[String(dataset.fields.group)];
    const color = style?.['fill-color'] ?? style?.['line-color'] ?? dataset.fields['line-color'];
    // Only then can expressions compare and order them as years.
    const year = [...known, era].every((one) => /^\d{4}$/.test(one)) ? Number(era) : undefined;
    return {
      ...dataset,
      fields: definedFields({ label: style?.legend, color, year, lumi: eras[era], ...dataset.fields, era }),
    };
  });
  return {
    place: document.place,
    datasets,
    lumiByYear: eras,
    treeName: tree,
    dasCache: dbcache,
    dataDriven: datadriven,
  };
}
