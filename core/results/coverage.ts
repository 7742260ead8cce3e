// Which events are in it? For each file of a sample, which file it is and which of its entries were read.
import type { FileFacts } from '../datasets/file-facts.js';
import type { SampleDescription } from '../datasets/sample.js';
import type { Origin, Range } from '../datasets/skim-record.js';

export interface CoveredFile extends FileFacts {
  /** In order, and apart. Release 0.1 noted only that `all` or `some` of a file was read. */
  readonly read: readonly Range[] | 'all' | 'some';
  /** Dropped by `skipBadFiles`. */
  readonly isSkipped?: boolean;
}

export interface Coverage {
  /** All of the sample's, read or not. */
  readonly files: readonly CoveredFile[];
  /** Read, before any cut. */
  readonly events: number;
  /** How many files the sample has, where release 0.1 did not name those beyond `maxFilesPerSample`. */
  readonly fileCount?: number;
  /** The entries read, counted through all files, and their number if known. Only they can place `some`. */
  readonly chain?: { readonly read: readonly Range[]; readonly entries?: number };
}

export function unionOf(ranges: readonly Range[]): Range[] {
  const union: [number, number][] = [];
  for (const [first, end] of ranges.filter(([first, end]) => first < end).toSorted(([a], [b]) => a - b)) {
    const last = union.at(-1);
    if (last && first <= last[1]) last[1] = Math.max(last[1], end);
    else union.push([first, end]);
  }
  return union;
}

export const lengthOf = (ranges: readonly Range[]): number => ranges.reduce((sum, [a, b]) => sum + b - a, 0);

export const meet = (ours: readonly Range[], theirs: readonly Range[]): boolean =>
  ours.some(([a, b]) => theirs.some(([c, d]) => Math.max(a, c) < Math.min(b, d)));

/** The share of its entries that was read; NaN if that is not known. A file without entries is read once it is opened. */
export function shareRead({ read, entries, isSkipped }: CoveredFile): number {
  if (typeof read === 'string') return read === 'all' ? 1 : NaN;
  return entries === undefined || isSkipped ? 0 : entries === 0 ? Math.min(read.length, 1) : lengthOf(read) / entries;
}

export const filesRead = ({ files }: Coverage): CoveredFile[] => files.filter((file) => shareRead(file) !== 0);

export const isCutByRange = (coverage: Coverage): boolean => filesRead(coverage).some((file) => shareRead(file) !== 1);

/** Why less than the whole sample was read, if so. */
export function shortfallOf(coverage: Coverage): string | undefined {
  if (isCutByRange(coverage)) return 'only a range of its entries was read';
  const [read, all] = [filesRead(coverage).length, Math.max(coverage.files.length, coverage.fileCount ?? 0)];
  return read < all ? `only ${read} of its ${all} files ${read === 1 ? 'was' : 'were'} read` : undefined;
}

/** The events of the sample; if some files were never opened, only of the others. */
export function availableIn(coverage: Coverage): { events: number; isExact: boolean } {
  if (shortfallOf(coverage) === undefined) return { events: coverage.events, isExact: true };
  const { files, fileCount = 0, events } = coverage;
  const known = files.reduce((sum, { entries = 0 }) => sum + entries, 0);
  const isExact = fileCount <= files.length && files.every(({ entries }) => entries !== undefined);
  return { events: Math.max(known, events), isExact };
}

/** Whether events were dropped before the file was written; nothing if it does not tell. */
export function isPreselected({ generated, entries, isSkim }: FileFacts): boolean | undefined {
  if (generated?.events === undefined) return isSkim || undefined;
  return entries === undefined ? undefined : generated.events !== entries;
}

/** The entries of first-hand files that what was read of this one stands for. */
export function originsOf(file: CoveredFile): readonly Origin[] {
  // Where there is no UUID, the path has to do.
  const { location, uuid = location, tree = '', entries = Infinity, read, origins } = file;
  if (origins && shareRead(file) === 1) return origins;
  if (read === 'some') return [];
  return (read === 'all' ? [[0, entries] as const] : read).map((range) => ({ uuid, tree, entries, range }));
}

/** Whether these are skims that leave out some entries of a file which they were made from. */
export function lacksOrigins(files: readonly CoveredFile[]): boolean {
  const byFile = new Map<string, Origin[]>();
  for (const origin of files.flatMap(({ origins = [] }) => origins)) {
    byFile.set(origin.uuid, [...(byFile.get(origin.uuid) ?? []), origin]);
  }
  return [...byFile.values()].some((parts) => lengthOf(unionOf(parts.map(({ range }) => range))) < parts[0].entries);
}

/** The friends that the two descriptions have at one path, but that are other files. */
export function replacedFriends(a: SampleDescription, b: SampleDescription): string[] {
  const [ours, theirs] = [a, b].map(
    ({ friends }) => new Map(friends.flatMap(({ uuids = {} }) => Object.entries(uuids))),
  );
  return [...ours].flatMap(([path, uuid]) => ((theirs.get(path) ?? uuid) === uuid ? [] : path));
}

function uniteFiles(a: CoveredFile, b: CoveredFile): CoveredFile {
  const [rest, read] = shareRead(a) === 0 ? [a, b] : [b, a];
  const known = { ...rest, ...Object.fromEntries(Object.entries(read).filter(([, value]) => value !== undefined)) };
  if (shareRead(read) === 0) return known;
  const [ours, theirs] = [read.read, rest.read];
  if (shareRead(rest) === 0 || shareRead(read) === 1) return { ...known, isSkipped: undefined };
  return {
    ...known,
    read: typeof ours === 'string' || typeof theirs === 'string' ? 'some' : unionOf([...ours, ...theirs]),
  };
}

export interface United {
  readonly coverage: Coverage;
  /** The files of which both have read the same entries. */
  readonly twice: readonly string[];
  /** Those of which that can't be told. */
  readonly unsure: readonly string[];
}

/** A file is the same by its path, or by its UUID if it was moved or copied in between. */
export function uniteCoverages(a: Coverage, b: Coverage): United {
  const files = [...a.files];
  const [twice, unsure]: string[][] = [[], []];
  const listOf = ({ files }: Coverage): string => files.map(({ location }) => location).join('\n');
  const chains = a.chain && b.chain && listOf(a) === listOf(b) ? [a.chain, b.chain] : undefined;
  const byLocation = new Map(files.map(({ location }, at) => [location, at]));
  const listed = new Set(b.files.map(({ location }) => location));
  const byUuid = new Map(
    files.flatMap(({ location, uuid, tree, entries }, at) =>
      uuid && entries !== 0 && !listed.has(location) ? [[uuid + tree, at]] : [],
    ),
  );
  for (const file of b.files) {
    const at = byLocation.get(file.location) ?? byUuid.get(`${file.uuid}${file.tree}`);
    if (at === undefined) {
      files.push(file);
      continue;
    }
    const pair = [files[at], file];
    const [ours, theirs] = pair.map(({ read }) => (read === 'all' ? [[0, Infinity] as const] : read));
    if (pair.every((one) => shareRead(one) !== 0 && one.entries !== 0)) {
      const isReplaced = pair.every(({ uuid }) => uuid) && pair[0].uuid !== file.uuid;
      if (ours !== 'some' && theirs !== 'some') {
        if (meet(ours, theirs)) twice.push(file.location);
        else if (isReplaced) unsure.push(file.location);
      } else if (!chains) unsure.push(file.location);
      else if (meet(chains[0].read, chains[1].read)) twice.push(file.location);
    }
    files[at] = uniteFiles(files[at], file);
  }
  const chain = chains && {
    read: unionOf(chains.flatMap(({ read }) => read)),
    entries: chains[0].entries ?? chains[1].entries,
  };
  const isChainWhole = chain !== undefined && lengthOf(chain.read) === chain.entries;
  const placed = files.map((file) => (isChainWhole && file.read === 'some' ? { ...file, read: 'all' as const } : file));
  const fileCount = Math.max(a.fileCount ?? 0, b.fileCount ?? 0) || undefined;
  return { coverage: { files: placed, events: a.events + b.events, fileCount, chain }, twice, unsure };
}
