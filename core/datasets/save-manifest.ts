import { isAbsolute, relative, resolve } from 'node:path';
import { stringify } from 'yaml';
import { findPath } from '../config/paths.js';
import type { PathPattern } from '../config/schema.js';
import { isRemote } from '../io/sources/location.js';
import type { Dataset, Manifest } from './dataset.js';
import { folderOfPattern, type FileSpec } from './find-files.js';

type Plain = Record<string, unknown>;

const UNIT_FACTORS = ['filter_efficiency', 'kfac', 'extra_scale'];

function withoutEmpty(fields: Plain): Plain {
  const isEmpty = (value: unknown): boolean => value === undefined || (Array.isArray(value) && value.length === 0);
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => !isEmpty(value)));
}

/** A relative path stays relative, to the new manifest's folder. */
async function rebased(pattern: PathPattern, folder: string): Promise<string> {
  const { text, folders, place } = pattern;
  if (isRemote(text) || isAbsolute(text)) return text;
  return relative(folder, findPath(text, folders, place) ?? resolve(await folderOfPattern(pattern), text)) || '.';
}

async function fileFields(
  { fileList = [], fallbacks = [], directory, globs, antiglobs }: FileSpec,
  folder: string,
): Promise<Plain> {
  const files = await Promise.all([...fileList, ...fallbacks].map((pattern) => rebased(pattern, folder)));
  return { files, directory: directory && (await rebased(directory, folder)), globs, antiglobs };
}

async function plainDataset(dataset: Dataset, folder: string, files?: readonly string[]): Promise<Plain> {
  const { name, dtype, fields, das, tags, cut, runRange, variationOf, split } = dataset;
  const friends = dataset.friends.map(async (friend) =>
    withoutEmpty({
      alias: friend.alias,
      tree_name: friend.treeName,
      ...(await fileFields(friend, folder)),
      index_branches: friend.indexBranches,
      defaults: friend.defaults && { ...friend.defaults },
    }),
  );
  return withoutEmpty({
    name,
    dtype,
    ...Object.fromEntries(Object.entries(fields).filter(([key, value]) => !UNIT_FACTORS.includes(key) || value !== 1)),
    tags,
    cut: cut?.text,
    run_range: runRange,
    variation_of: variationOf,
    split,
    das: das.join(',') || undefined,
    ...(files ? { files } : await fileFields(dataset, folder)),
    friend_trees: await Promise.all(friends),
  });
}

/** The manifest as RDFAnalyzerCore's YAML has it, for a file in `folder`. `files` replaces the patterns of some datasets. */
export async function plainManifest(
  manifest: Manifest,
  folder: string,
  files: ReadonlyMap<Dataset, readonly string[]>,
): Promise<Plain> {
  const { lumi, lumiByYear, whitelist, blacklist, treeName, dasCache, dataDriven } = manifest;
  const estimates = Object.entries(dataDriven ?? {}).map(([name, { uses, replaces }]) => [name, { uses, replaces }]);
  return withoutEmpty({
    lumi,
    lumi_by_year: lumiByYear && { ...lumiByYear },
    whitelist,
    blacklist,
    tree: treeName,
    dbcache: dasCache && (relative(folder, dasCache) || '.'),
    datadriven: dataDriven && Object.fromEntries(estimates),
    datasets: await Promise.all(manifest.datasets.map((dataset) => plainDataset(dataset, folder, files.get(dataset)))),
  });
}

export async function manifestYaml(...args: Parameters<typeof plainManifest>): Promise<string> {
  const escaped = (_: string, value: unknown): unknown =>
    typeof value === 'string' ? value.replace(/\$\{(?=[A-Za-z_][\w.-]*\})/g, '$$$&') : value;
  return stringify(await plainManifest(...args), escaped, { lineWidth: 0, aliasDuplicateObjects: false });
}
