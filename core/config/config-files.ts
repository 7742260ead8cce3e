import { readdirSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { ConfigError, nearestName, type Place } from '../errors.js';
import { LIMITS } from './limits.js';
import type { ConfigNode, Scalar, Source } from './node.js';
import { parsePairs } from './parse-text.js';
import { parseYaml } from './parse-yaml.js';
import { candidatePaths, displayPath, findPath } from './paths.js';
import { readTextFile } from './text-file.js';

/** All that was learnt from the disk, as plain data. */
export interface DiskRecord {
  readonly cwd: string;
  /** By absolute path. */
  readonly texts: Readonly<Record<string, string>>;
  /** What each input path was found to mean; null for nothing. */
  readonly lookups: Readonly<Record<string, string | null>>;
}

export function isYamlPath(path: string): boolean {
  return /\.ya?ml(\.gz)?$/i.test(path);
}

/** The disk as a config sees it: each path is looked up once and each file read once, and the answers are kept. */
export class ConfigFiles {
  readonly cwd: string;
  private readonly texts: Map<string, string>;
  private readonly lookups: Map<string, string | null>;
  private readonly documents = new Map<string, ConfigNode>();

  constructor({ cwd, texts, lookups }: DiskRecord = { cwd: process.cwd(), texts: {}, lookups: {} }) {
    this.cwd = cwd;
    this.texts = new Map(Object.entries(texts));
    this.lookups = new Map(Object.entries(lookups));
  }

  record(): DiskRecord {
    return { cwd: this.cwd, texts: Object.fromEntries(this.texts), lookups: Object.fromEntries(this.lookups) };
  }

  /** Those that were looked for in vain. */
  absentPaths(): string[] {
    return [...this.lookups].flatMap(([question, answer]) => {
      const [folder, text] = JSON.parse(question) as [string, string?];
      return answer === null && text !== undefined ? candidatePaths(text, [folder, this.cwd]) : [];
    });
  }

  foldersOf({ folder }: Scalar): string[] {
    return [...new Set([folder ?? this.cwd, this.cwd])];
  }

  private remember(question: readonly string[], answer: () => string | undefined): string | undefined {
    const key = JSON.stringify(question);
    if (!this.lookups.has(key)) this.lookups.set(key, answer() ?? null);
    return this.lookups.get(key) ?? undefined;
  }

  private tryFind(name: Scalar): string | undefined {
    const folders = this.foldersOf(name);
    return this.remember([folders[0], name.text], () => findPath(name.text, folders, name.place));
  }

  /** Whether the value names a file, as opposed to a folder or nothing. */
  isFile(name: Scalar): boolean {
    const path = this.tryFind(name);
    return (
      path !== undefined && this.remember([path], () => (statSync(path).isFile() ? path : undefined)) !== undefined
    );
  }

  /** The absolute path of an input that must exist. */
  find(name: Scalar): string {
    const path = this.tryFind(name);
    if (path !== undefined) return path;
    const hint = missingPathHint(candidatePaths(name.text, this.foldersOf(name)));
    throw new ConfigError(`There is no file "${name.text}".`, { place: name.place, hint });
  }

  source(path: string, place?: Place): Source {
    let text = this.texts.get(path);
    if (text === undefined) {
      // Text pasted from a web page or a slide brings blanks that only look like blanks.
      text = readTextFile(path, place)
        .replace(/[\u00a0\u2007\u2009\u202f]/g, ' ')
        .replaceAll('\u200b', '');
      if (text.length > LIMITS.configLength) {
        throw new ConfigError(`${path} is larger than the limit of ${LIMITS.configLength / 2 ** 20} MB for a config.`, {
          place,
        });
      }
      this.texts.set(path, text);
    }
    return { text, file: displayPath(path, this.cwd), folder: dirname(path) };
  }

  /** `trail` holds the files that led to this one. */
  yaml(path: string, place?: Place, trail: readonly string[] = []): ConfigNode {
    let document = this.documents.get(path);
    if (document === undefined) {
      document = parseYaml(this.source(path, place), (include) => {
        const included = this.find(include);
        this.checkTrail([...trail, path], included, include.place);
        return this.pairs(included, include.place, [...trail, path]);
      });
      this.documents.set(path, document);
    }
    return document;
  }

  /** A file of main keys, in either syntax. */
  pairs(path: string, place?: Place, trail: readonly string[] = []): ConfigNode {
    return isYamlPath(path) ? this.yaml(path, place, trail) : parsePairs(this.source(path, place));
  }

  checkTrail(trail: readonly string[], next: string, place: Place): void {
    if (trail.includes(next)) {
      const cycle = [...trail.slice(trail.indexOf(next)), next].map((path) => displayPath(path, this.cwd));
      throw new ConfigError(`These files include each other: ${cycle.join(' -> ')}.`, { place });
    }
    if (trail.length >= LIMITS.includeDepth) {
      throw new ConfigError(`Files are included deeper than the limit of ${LIMITS.includeDepth}.`, { place });
    }
  }
}

export function missingPathHint(candidates: readonly string[]): string {
  const looked = `Looked for ${candidates.join(' and ')}.`;
  if (candidates[0].includes('\\')) return `${looked} Separate folders with "/".`;
  const nearest = nearestName(
    basename(candidates[0]),
    candidates.flatMap((path) => namesIn(dirname(path))),
  );
  return nearest === undefined ? looked : `${looked} Did you mean "${nearest}"?`;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
