import { writeFileSync } from 'node:fs';
import { ConfigError, type Place } from '../errors.js';
import { writeFault } from '../io/write/output-file.js';
import { storedPath, type MetaEntry, type MetaObject, type MetaTraits } from '../output/meta-object.js';
import { OutputSink } from '../output/output-sink.js';
import type { StagedFiles } from '../output/staged-files.js';

export type Files = Pick<StagedFiles, 'declare' | 'stagingPath'>;

interface SharedFile {
  readonly path: string;
  readonly render: unknown;
  readonly parts: unknown[];
}

/** The samples of one run have the same `Files`. */
const sharedFiles = new WeakMap<Files, readonly SharedFile[]>();

/** Collects what one sample's managers put out. */
export class SampleSink extends OutputSink {
  readonly entries: MetaEntry[] = [];
  readonly provenance: Record<string, string> = {};
  readonly summary: string[] = [];
  private readonly taken = new Set<string>();

  /** Workers and batch jobs have no `files`. */
  constructor(private readonly files?: Files) {
    super();
  }

  put(path: string, object: MetaObject, traits: MetaTraits = {}): void {
    const stored = storedPath({ path, ...traits });
    if (this.taken.has(stored)) {
      throw new ConfigError(`Two results would be stored as "${stored}".`, {
        hint: 'Rename a histogram, region or variation. A variation is stored as <histogram>_<variation>.',
      });
    }
    this.taken.add(stored);
    this.entries.push({ ...traits, path, object });
  }

  recordProvenance(key: string, value: string): void {
    this.provenance[key] = value;
  }

  summarize(text: string): void {
    this.summary.push(text);
  }

  declareFile(path: string, place?: Place): void {
    this.files?.declare(path, place);
  }

  shareFile<Part>(path: string, render: (parts: readonly Part[]) => string, place?: Place): (part: Part) => void {
    const known = (this.files && sharedFiles.get(this.files)) ?? [];
    const file = known.find((each) => each.path === path && each.render === render) ?? { path, render, parts: [] };
    if (this.files && !known.includes(file)) {
      this.files.declare(path, place);
      sharedFiles.set(this.files, [...known, file]);
    }
    return (part) => {
      file.parts.push(part);
      const [staging, text] = [this.stagingPath(path), render(file.parts as Part[])];
      try {
        writeFileSync(staging, text);
      } catch (error) {
        throw writeFault(error, path);
      }
    };
  }

  stagingPath(path: string): string {
    if (!this.files) throw new Error('A file can be written only from merge or finalize.');
    return this.files.stagingPath(path);
  }
}
