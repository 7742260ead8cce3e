// A manifest in a script's hands, to build, query and save.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isYamlPath } from '../core/config/config-files.js';
import { Config } from '../core/config/config.js';
import { expandPath } from '../core/config/paths.js';
import { DATASET_FIELD_NAMES, dtypeOf, type Dataset, type Manifest } from '../core/datasets/dataset.js';
import { manifestField } from '../core/datasets/manifest.js';
import { lumiOf, planSamples } from '../core/datasets/plan-samples.js';
import { filesOfDataset } from '../core/datasets/resolve-samples.js';
import { manifestYaml, plainManifest } from '../core/datasets/save-manifest.js';
import { ConfigError, suggestName } from '../core/errors.js';
import { SILENT } from '../core/logger.js';
import { sha256 } from '../core/sha256.js';
import { writeOutput } from './write-output.js';

type Single = string | number | boolean;

/** A dataset, with the fields that a manifest in YAML has. Any further one is the user's own. */
export interface DatasetEntry {
  name: string;
  dtype?: 'mc' | 'data';
  files?: string[];
  year?: number | string;
  era?: string;
  process?: string;
  group?: string;
  xsec?: number;
  kfac?: number;
  filter_efficiency?: number;
  extra_scale?: number;
  sum_weights?: number;
  tags?: string[];
  [field: string]: unknown;
}

export interface ManifestContent {
  datasets?: DatasetEntry[];
  /** In inverse picobarns. */
  lumi?: number;
  lumi_by_year?: Record<string, number>;
  [key: string]: unknown;
}

function read(source: string | ManifestContent): [Manifest, Config] {
  const config = Config.fromObject({ datasetManifest: source });
  return [config.get('datasetManifest', manifestField()), config];
}

function faultsOf(check: () => unknown): string[] {
  try {
    check();
    return [];
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    return [[error.reason, error.hint].join(' ').trim()];
  }
}

/** Relative paths in it count from the working directory. An `Analyzer`'s config takes it as `datasetManifest`. */
export class DatasetManifest {
  datasets: DatasetEntry[];
  /** All but the datasets, such as `lumi`. */
  readonly settings: ManifestContent;

  constructor({ datasets = [], ...settings }: ManifestContent = {}) {
    this.datasets = [...datasets];
    this.settings = settings;
  }

  /** From any of the formats that `datasetManifest` takes. */
  static async load(path: string): Promise<DatasetManifest> {
    const [manifest, config] = read(path);
    const files = new Map<Dataset, string[]>();
    for (const dataset of manifest.datasets.filter(({ fallbacks = [] }) => fallbacks.length > 1))
      files.set(dataset, await filesOfDataset(dataset, manifest, config, SILENT));
    const loaded = new DatasetManifest(await plainManifest(manifest, process.cwd(), files));
    loaded.datasets = loaded.datasets.map((entry) => ({ filter_efficiency: 1, kfac: 1, extra_scale: 1, ...entry }));
    return loaded;
  }

  /** The SHA-256 of a file, to record which manifest was used. */
  static fileHash(path: string): string {
    return sha256(readFileSync(expandPath(path)));
  }

  byName(name: string): DatasetEntry | undefined {
    return this.datasets.find((entry) => entry.name === name);
  }

  /** The datasets in which each of these fields has the value, or one of those in a list. */
  query(wanted: Readonly<Record<string, Single | readonly Single[]>>): DatasetEntry[] {
    const known = new Set([...DATASET_FIELD_NAMES, ...this.datasets.flatMap(Object.keys)]);
    const unknown = Object.keys(wanted).find((field) => !known.has(field));
    if (unknown) throw new ConfigError(`No dataset has the field "${unknown}".`, { hint: suggestName(unknown, known) });
    const textsOf = (values: unknown): string[] => [values ?? []].flat().map(String);
    return this.datasets.filter((entry) =>
      Object.entries(wanted).every(([field, values]) =>
        textsOf(field === 'dtype' ? dtypeOf({ ...entry, type: entry.type?.toString() }) : entry[field]).some((own) =>
          textsOf(values).includes(own),
        ),
      ),
    );
  }

  /** The different values of a field, such as `group` or `era`, sorted. With `among`, in the datasets that fit that query. */
  valuesOf(field: string, among: Parameters<DatasetManifest['query']>[0] = {}): Single[] {
    const values = this.query(among).flatMap((entry) => (entry[field] ?? []) as Single | Single[]);
    return [...new Set(values)].sort((a, b) => String(a).localeCompare(String(b), 'en', { numeric: true }));
  }

  /** The luminosity that a dataset of this year and era is scaled to. */
  lumiFor(year?: number | string, era?: string): number | undefined {
    return lumiOf({ year, era }, { lumi: this.settings.lumi, lumiByYear: this.settings.lumi_by_year })[0];
  }

  /** What is wrong with it; nothing if it is sound. No file of events is opened. */
  validate(): string[] {
    const own = this.datasets.flatMap((entry) => {
      const hasParent = entry.parent === undefined || entry.parent === null || this.byName(String(entry.parent));
      const faults = [
        ...faultsOf(() => read({ datasets: [entry] })),
        ...(hasParent ? [] : [`Its parent ${String(entry.parent)} is not in the manifest.`]),
        ...(['files', 'fileList', 'directory', 'das', 'db'].some((field) => String(entry[field] ?? ''))
          ? []
          : ['It has no files, directory or das.']),
      ];
      return faults.map((fault) => `${entry.name}: ${fault}`);
    });
    return own.length > 0 ? own : faultsOf(() => planSamples(read(this.toJSON())[1], SILENT));
  }

  /** As YAML, with its paths counted from the new file's folder. It refuses a manifest that could not be read again. */
  async save(path: string): Promise<void> {
    const target = resolve(expandPath(path));
    if (!isYamlPath(target)) throw new ConfigError(`The name of the new manifest must end in .yaml: ${path}.`);
    await writeOutput(target, await manifestYaml(read(this.toJSON())[0], dirname(target), new Map()), []);
  }

  toJSON(): ManifestContent {
    return { ...this.settings, datasets: this.datasets };
  }

  [Symbol.iterator](): Iterator<DatasetEntry> {
    return this.datasets.values();
  }
}
