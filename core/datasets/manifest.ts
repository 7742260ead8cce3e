import { Field, readField, wrongKind } from '../config/field.js';
import { duplicateError } from '../config/main-keys.js';
import type { ConfigNode, Source } from '../config/node.js';
import type { Reading } from '../config/reading.js';
import { text } from '../config/schema.js';
import { ConfigError, type Place } from '../errors.js';
import { readBambooManifest } from './bamboo-manifest.js';
import { readDatasetList } from './dataset-list.js';
import type { Manifest } from './dataset.js';
import { parseLegacyManifest, readYamlManifest } from './rdfanalyzer-manifest.js';

function isLegacyForm({ text }: Source): boolean {
  return /^[ \t]*name[ \t]*=|^[ \t]*\w+=.*[ \t]name=/m.test(text);
}

function readManifest(node: ConfigNode, reading: Reading): Manifest {
  if (node.kind === 'sequence') {
    return readManifest(
      { kind: 'mapping', entries: [{ key: 'datasets', place: node.place, value: node }], place: node.place },
      reading,
    );
  }
  if (node.kind === 'mapping') {
    const isBamboo = node.entries.some(({ key }) => key === 'samples' || key === 'eras');
    return isBamboo ? readBambooManifest(node, reading) : readYamlManifest(node, reading);
  }
  if (node.text === '') return { place: node.place, datasets: [] };
  if (node.layout !== undefined || node.text.includes('='))
    throw wrongKind(node, reading, 'a map with "datasets" or "samples"');
  const source = reading.sourceOf(node);
  if (source && !isLegacyForm(source)) {
    const machine = reading.state.keys.get('machine');
    return readDatasetList(
      source,
      reading,
      machine && readField(text().optional(), machine.value, reading.of('machine')),
    );
  }
  return readManifest(...reading.open(node, parseLegacyManifest));
}

/** A manifest in any of the formats, as a file or inline. */
export function manifestField(): Field<Manifest> {
  const field = new Field({
    type: 'manifest',
    schema: { type: ['string', 'object', 'array'] },
    parseText: parseLegacyManifest,
    parse: readManifest,
  });
  return field.map((manifest) => {
    if (manifest.datasets.length === 0)
      throw new ConfigError('The manifest has no datasets.', { place: manifest.place });
    const places = new Map<string, Place>();
    for (const { name, place } of manifest.datasets) {
      const first = places.get(name);
      if (first) throw duplicateError(`The dataset "${name}"`, place, first, 'Rename one of them.');
      places.set(name, place);
    }
    return manifest;
  });
}
