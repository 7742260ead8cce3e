import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { missingPathHint } from '../config/config-files.js';
import { ambiguousPath, candidatePaths, findPath, realPath } from '../config/paths.js';
import { matchesAnyName } from '../config/sample-patterns.js';
import type { PathPattern } from '../config/schema.js';
import { BadFileError, ConfigError, formatPlace, type EventloomError, type Place } from '../errors.js';
import { isRemote, withoutCredentials } from '../io/sources/location.js';
import type { Logger } from '../logger.js';

/** The ways in which a sample or a friend names its files. */
export interface FileSpec {
  readonly place: Place;
  readonly fileList?: readonly PathPattern[];
  /** The first of these that matches anything is taken. */
  readonly fallbacks?: readonly PathPattern[];
  readonly directory?: PathPattern;
  readonly globs?: readonly string[];
  readonly antiglobs?: readonly string[];
}

interface FindOptions {
  readonly logger: Logger;
  /** Leaves it to the run to find that a file is missing, and to skip it. */
  readonly keepMissing?: boolean;
}

const WILDCARD = /[*?[{]/;

export function namesFiles({ fileList, fallbacks, directory }: FileSpec): boolean {
  return Boolean(fileList?.length || fallbacks?.length || directory);
}

async function globFiles(pattern: string, cwd: string): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  // Round brackets are part of a folder's name far more often than of a pattern.
  const found = await glob(pattern.replace(/[()]/g, '\\$&'), { cwd, absolute: true, expandDirectories: false });
  return found.map((path) => resolve(path)).sort();
}

/** Where a relative pattern has its matches; beside the file that names it if it has none. */
export async function folderOfPattern({ text, folders }: PathPattern): Promise<string> {
  for (const folder of folders) if ((await globFiles(text, folder)).length > 0) return folder;
  return folders[0];
}

async function matchesOf({ text, folders, place }: PathPattern): Promise<string[]> {
  if (isRemote(text)) {
    if (!text.split('?')[0].includes('*')) return [text];
    throw new ConfigError(`Wildcards work only for local files, not in ${withoutCredentials(text)}.`, {
      place,
      hint: 'List the URLs one by one.',
    });
  }
  const literal = findPath(text, folders, place);
  if (literal !== undefined) {
    if (!statSync(literal).isDirectory()) return [literal];
    throw new ConfigError(`"${text}" is a folder.`, {
      place,
      hint: `Write "${text.replace(/\/$/, '')}/*.root", or use the key directory.`,
    });
  }
  if (!WILDCARD.test(text)) return [];
  const hits = (await Promise.all(folders.map((folder) => globFiles(text, folder)))).filter(
    (files) => files.length > 0,
  );
  if (hits.length > 1 && hits[0].map(realPath).join() !== hits[1].map(realPath).join()) {
    throw ambiguousPath(text, candidatePaths(text, folders), place);
  }
  return hits[0] ?? [];
}

function nothingFound(patterns: readonly PathPattern[]): EventloomError {
  const [{ text, place }] = patterns;
  const hasBlank = /\.root\s+\S/.test(text);
  const hint = hasBlank
    ? 'Separate files with commas.'
    : missingPathHint(patterns.flatMap((one) => candidatePaths(one.text, one.folders)));
  if (patterns.length === 1 && !WILDCARD.test(text))
    return new BadFileError(`There is no file "${text}".`, { place, hint });
  return new ConfigError(`No file matches "${patterns.map((one) => one.text).join('" or "')}".`, { place, hint });
}

async function filesInDirectory(
  directory: PathPattern,
  { globs = [], antiglobs = [] }: FileSpec,
  logger: Logger,
): Promise<string[]> {
  const { text, place, folders } = directory;
  if (isRemote(text))
    throw new ConfigError(`A remote folder cannot be listed: ${withoutCredentials(text)}.`, {
      place,
      hint: 'List the URLs of its files.',
    });
  const folder = findPath(text, folders, place);
  if (folder === undefined || !statSync(folder).isDirectory()) {
    throw new BadFileError(`There is no folder "${text}".`, {
      place,
      hint: missingPathHint(candidatePaths(text, folders)),
    });
  }
  const fits = (pattern: string, part: string, path: string): boolean =>
    part.includes(pattern) || matchesAnyName(pattern, [basename(path), part]);
  const included = (await globFiles('**/*.root*', folder)).filter(
    (path) => globs.length === 0 || globs.some((glob) => fits(glob, basename(path), path)),
  );
  const files = included.filter((path) => !antiglobs.some((antiglob) => fits(antiglob, path, path)));
  if (files.length < included.length)
    logger.info(
      `antiglobs (${antiglobs.join(', ')}) leaves out ${included.length - files.length} of the files in ${text}.`,
    );
  if (files.length > 0) return files;
  throw new ConfigError(`No ROOT file in "${text}" passes globs and antiglobs.`, {
    place,
    hint: `Looked in ${folder} and the folders below it.`,
  });
}

/** Absolute paths and URLs, in the order written; each pattern's matches in alphabetical order. */
export async function findFiles(spec: FileSpec, { logger, keepMissing }: FindOptions): Promise<string[]> {
  const { fileList = [], fallbacks = [], directory } = spec;
  for (const pattern of fallbacks) {
    const files = await matchesOf(pattern);
    if (files.length > 0) return files;
  }
  if (fallbacks.length > 0) throw nothingFound(fallbacks);
  if (directory && fileList.length === 0) return filesInDirectory(directory, spec, logger);
  if (directory) logger.info(`${formatPlace(directory.place)}: The list of files is used, and not this directory.`);
  const found: string[][] = [];
  for (const pattern of fileList) {
    const matches = await matchesOf(pattern);
    if (matches.length === 0 && (!keepMissing || WILDCARD.test(pattern.text))) throw nothingFound([pattern]);
    found.push(matches.length > 0 ? matches : [resolve(pattern.folders[0], pattern.text)]);
  }
  return found.flat();
}
