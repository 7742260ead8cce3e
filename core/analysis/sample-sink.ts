import { ConfigError, type Place } from '../errors.js';
import { storedPath, type MetaEntry, type MetaObject, type MetaTraits } from '../output/meta-object.js';
import { OutputSink } from '../output/output-sink.js';
import type { StagedFiles } from '../output/staged-files.js';

export type Files = Pick<StagedFiles, 'declare' | 'stagingPath'>;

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

  stagingPath(path: string): string {
    if (!this.files) throw new Error('A file can be written only from merge or finalize.');
    return this.files.stagingPath(path);
  }
}
