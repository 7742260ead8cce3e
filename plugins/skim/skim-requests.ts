import { extname, sep } from 'node:path';
import {
  ConfigError,
  suggestName,
  withoutCredentials,
  type Compression,
  type Expression,
  type Place,
  type SettingValues,
} from '../../core/index.js';
import type { Pattern, skimSettings } from './skim-settings.js';

/** One file that the config asks for. */
export interface SkimRequest {
  readonly path: string;
  /** For messages: short, and without a URL's token. */
  readonly shownPath: string;
  readonly format: 'root' | 'parquet';
  readonly tree: string;
  readonly region?: string;
  readonly cut?: Expression;
  readonly columns: readonly Pattern[];
  readonly exclude: readonly Pattern[];
  readonly variations: readonly Pattern[];
  readonly maxEvents?: number;
  readonly compression: Compression;
  readonly place: Place;
}

interface SkimContext {
  readonly sample: string;
  /** Each sample then needs a file of its own. */
  readonly hasManifest: boolean;
  readonly regions: readonly string[];
}

type Values = SettingValues<typeof skimSettings>;
type SkimRow = Partial<Values['skimConfig'][number]> & { readonly file: string; readonly place: Place };

/** The trees that a skim carries over. */
export const RUN_TREES = ['Runs', 'LuminosityBlocks'] as const;

function regionsOf({ file, regions, place }: SkimRow, known: readonly string[]): (string | undefined)[] {
  const isPerRegion = file.includes('{region}');
  if (!regions) {
    if (!isPerRegion) return [undefined];
    if (known.length > 0) return [...known];
    throw new ConfigError('The name of this skim holds {region}, but there are no regions.', {
      place,
      hint: 'Declare them in regionConfig.',
    });
  }
  for (const { value, place } of regions) {
    if (!known.includes(value))
      throw new ConfigError(`Unknown region "${value}".`, { place, hint: suggestName(value, known) });
  }
  if (regions.length === 1 || isPerRegion) return regions.map(({ value }) => value);
  throw new ConfigError('Each region is saved to a file of its own.', {
    place,
    hint: 'Put {region} in the name of the file, as in skims/{region}.root.',
  });
}

function pathOf({ file, place }: SkimRow, region: string | undefined, { sample, hasManifest }: SkimContext): string {
  const extension = extname(file);
  const stem = file.slice(0, file.length - extension.length);
  const template = hasManifest && !file.includes('{sample}') ? `${stem}_{sample}${extension}` : file;
  return template.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = name === 'sample' ? sample : name === 'region' ? region : undefined;
    // The name of a CMS dataset is full of slashes.
    if (value !== undefined) return value.replace(/[/\\]/g, '_');
    throw new ConfigError(`{${name}} means nothing in the name of a skim.`, {
      place,
      hint: `There are {sample} and {region}; a main key is written \${${name}}.`,
    });
  });
}

function shorten(path: string): string {
  const here = process.cwd() + sep;
  return path.startsWith(here) ? path.slice(here.length) : withoutCredentials(path);
}

function treeOf(tree: Pattern | undefined): string {
  if (!tree) return 'Events';
  const parts = tree.value.split('/');
  if (!RUN_TREES.some((name) => name === parts[0]) && parts.every((part) => /^[^;]*[^;.][^;]*$/.test(part))) {
    return tree.value;
  }
  throw new ConfigError(`"${tree.value}" can't be the name of a skim's tree.`, {
    place: tree.place,
    hint: `Choose a name without ";" that is neither ${RUN_TREES.join(' nor ')}.`,
  });
}

function requestsOf(row: SkimRow, main: Values, context: SkimContext): SkimRequest[] {
  const format = /\.(parquet|pq)$/i.test(row.file) ? 'parquet' : 'root';
  const { algorithm, level, place } = row.compression ?? main.saveCompression;
  if (format === 'parquet' && (algorithm === 'lz4' || algorithm === 'lzma')) {
    throw new ConfigError(`Parquet can't be written with ${algorithm}.`, { place, hint: 'Choose zstd, zlib or none.' });
  }
  const files = regionsOf(row, context.regions).map((region) => ({ region, path: pathOf(row, region, context) }));
  return files.map(({ region, path }) => ({
    path,
    shownPath: shorten(path),
    format,
    tree: treeOf(row.tree ?? main.saveTree),
    region,
    cut: row.cut,
    columns: row.columns?.length ? row.columns : main.saveConfig,
    exclude: row.exclude?.length ? row.exclude : main.saveExclude,
    variations: row.variations ?? main.saveVariations ?? [],
    maxEvents: row.maxEvents ?? main.saveMaxEvents,
    compression: { algorithm, level },
    place: row.place,
  }));
}

export function skimRequests(main: Values, context: SkimContext): SkimRequest[] {
  const first = main.saveFile ? [{ file: main.saveFile.value, place: main.saveFile.place }] : [];
  const requests = [...first, ...main.skimConfig].flatMap((row) => requestsOf(row, main, context));
  const again = requests.find(({ path }, i) => requests.findIndex((other) => other.path === path) < i);
  if (!again) return requests;
  throw new ConfigError(`Two skims would be written to ${again.shownPath}.`, {
    place: again.place,
    hint: 'Give each a file of its own.',
  });
}
