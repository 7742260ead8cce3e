import { readRow } from '../config/field.js';
import type { Mapping, Source } from '../config/node.js';
import { parseRows } from '../config/parse-text.js';
import type { Reading } from '../config/reading.js';
import { list, map, text } from '../config/schema.js';
import { datasetSyntax, positive, readDataset, sharedManifestFields, unreadMap, type Manifest } from './dataset.js';

const globalFields = {
  lumi: positive('The luminosity').optional(),
  lumi_by_year: map(positive('The luminosity')).optional(),
  whitelist: list(text()).optional().alias('WL'),
  blacklist: list(text()).optional().alias('BL'),
  ...sharedManifestFields,
};

const yamlFields = { ...globalFields, datasets: list(unreadMap()).default([]) };

export function readYamlManifest({ entries, place }: Mapping, reading: Reading): Manifest {
  const row = readRow(yamlFields, entries, place, reading);
  return {
    place,
    lumi: row.lumi,
    lumiByYear: row.lumi_by_year,
    whitelist: row.whitelist,
    blacklist: row.blacklist,
    treeName: row.tree,
    dasCache: row.dbcache,
    dataDriven: row.datadriven,
    datasets: row.datasets.map(([mapping, inner]) => readDataset(mapping, inner)),
  };
}

const GLOBAL_KEY = /^(lumi|lumi_by_year|WL|BL|whitelist|blacklist|tree)$/;

/** The legacy text form, as the YAML that says the same: a line is a dataset, unless it holds only global keys. */
export function parseLegacyManifest(source: Source): Mapping {
  const lines = parseRows(source, {
    ...datasetSyntax,
    isField: (key) => GLOBAL_KEY.test(key) || datasetSyntax.isField(key),
  });
  const { place } = lines;
  const isGlobal = ({ entries }: Mapping): boolean => entries.every(({ key }) => GLOBAL_KEY.test(key));
  const rows = lines.items as Mapping[];
  const datasets = { kind: 'sequence', items: rows.filter((row) => !isGlobal(row)), place } as const;
  const entries = [...rows.filter(isGlobal).flatMap((row) => row.entries), { key: 'datasets', place, value: datasets }];
  return { kind: 'mapping', entries, place };
}
