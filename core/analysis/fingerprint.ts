// Takes the identity of an analysis from its config, its code and the files that they name.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { spellingsOf, type Settings } from '../config/field.js';
import { compacted, type Traced } from '../config/trace.js';
import { CERTIFICATION_FIELD, type SampleDescription } from '../datasets/sample.js';
import { friendSettings } from '../datasets/settings.js';
import { variationSettings } from '../frame/variation-choice.js';
import { CODE_KEY, SCRIPT_KEY, type Identity, type Part } from '../results/identity.js';
import { runSettings } from '../run/settings.js';
import { sha256 } from '../sha256.js';
import type { Analysis } from './analysis.js';

const digestOf = (value: unknown): string => sha256(JSON.stringify(value) ?? '').slice(0, 16);

function contentOf(path: string): unknown {
  try {
    if (!statSync(path).isDirectory()) return sha256(readFileSync(path));
    return readdirSync(path)
      .sort()
      .map((name) => [name, contentOf(join(path, name))]);
  } catch {
    return 'absent';
  }
}

/** The keys that decide what a run fills. */
function decidingSettings({ activeManagers }: Analysis): Settings {
  const ofManagers = activeManagers.flatMap(({ type, settings }) => (type.onlyWritesFiles ? [] : [settings]));
  return Object.assign(
    { treeList: runSettings.treeList },
    friendSettings,
    variationSettings,
    ...ofManagers,
  ) as Settings;
}

export const decidingKeys = (analysis: Analysis): string[] =>
  Object.entries(decidingSettings(analysis)).flatMap((entry) => spellingsOf(...entry));

const labelsIn = (item: Traced): string[] =>
  item.kind === 'row' ? item.items.flatMap(labelsIn) : item.kind === 'label' ? [item.text] : [];

/** The place of a call is only for messages. */
const withoutPlaces = (source: string): string =>
  source.replace(/\["(file|line|column)"\]: ("(\\.|[^"\\])*"|\d+)/g, '');

/** The part of an identity that is the same for all samples. */
export type Fingerprint = Pick<Identity, 'parts' | 'labels'>;

/** It reads the files, so take it when the run begins. */
export async function fingerprintOf(analysis: Analysis): Promise<Fingerprint> {
  const { config, host } = analysis;
  const traces = Object.entries(decidingSettings(analysis)).map(([key, field]) => ({
    key,
    items: config.trace(key, field),
  }));
  const contents = new Map<string, unknown>();
  const visit = async (item: Traced): Promise<void> => {
    if (item.kind === 'row') for (const inner of item.items) await visit(inner);
    if (item.kind !== 'file' || contents.has(item.path)) return;
    contents.set(item.path, [item.path, ...(await host.filesNamedBy(item.path))].map(contentOf));
  };
  for (const item of traces.flatMap(({ items }) => items)) await visit(item);
  const meaningOf = (item: Traced): unknown[] => {
    if (item.kind === 'row') return [[item.name, item.items.flatMap(meaningOf)]];
    return item.kind === 'file'
      ? [[item.name, contents.get(item.path)]]
      : item.kind === 'value'
        ? [[item.name, item.text]]
        : [];
  };
  const ofKeys = traces.flatMap(({ key, items }) =>
    items
      .filter(({ kind }) => kind !== 'label')
      // Rows have an order, and definitions have none.
      .sort((a, b) => (a.kind === 'row' || b.kind === 'row' || a.name === b.name ? 0 : a.name < b.name ? -1 : 1))
      .map((item): Part => ({
        key,
        name: item.name,
        digest: digestOf(meaningOf(item)),
        ...(item.kind === 'row' && item.samples && { samples: item.samples }),
      })),
  );
  const ofCode = [...analysis.sourceFiles(), ...analysis.libraries()]
    .map((path): Part => ({ key: CODE_KEY, name: basename(path), digest: digestOf(contentOf(path)) }))
    .sort((a, b) => (a.digest < b.digest ? -1 : 1));
  const script = analysis.scriptText();
  const ofScript = script === '' ? [] : [{ key: SCRIPT_KEY, digest: digestOf(withoutPlaces(script)) }];
  const labels = digestOf(traces.flatMap(({ items }) => items.flatMap(labelsIn)));
  return { parts: [...ofKeys, ...ofCode, ...ofScript], labels };
}

/** Digests of these keys, but for those that Eventloom or a manager declares. */
export function ownKeyDigests(analysis: Analysis, keys: Iterable<string>): Identity['ownKeys'] {
  const { config, settings } = analysis;
  const declared = new Set(settings.flatMap((one) => Object.entries(one).flatMap((entry) => spellingsOf(...entry))));
  return Object.fromEntries([...keys].flatMap((key) => (declared.has(key) ? [] : [[key, digestOf(config.peek(key))]])));
}

/** Digests of what chooses a sample's events, and of these of its fields. */
export function sampleDigests(
  { dtype, cuts = [], weight, runRange, treeName, fields }: Omit<SampleDescription, 'files' | 'friends'>,
  fieldsRead: Iterable<string>,
): Identity['ofSample'] {
  const certified = fields[CERTIFICATION_FIELD];
  const values = {
    ...Object.fromEntries([...fieldsRead].map((name) => [name, fields[name]])),
    dtype,
    cut: cuts.map(({ condition, inPlaceOf }) => [compacted(condition.text), inPlaceOf]),
    'transfer factor': weight && compacted(weight.text),
    run_range: runRange,
    'tree name': treeName,
    [CERTIFICATION_FIELD]: certified && contentOf(String(certified)),
  };
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, digestOf(value)]));
}
