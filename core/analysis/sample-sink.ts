// Collects what one sample's managers put out.
import { writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { ConfigError, suggestName, type Place } from '../errors.js';
import { toSparse } from '../hist/arithmetic.js';
import { writeFault } from '../io/write/output-file.js';
import { OutputSink } from '../output/output-sink.js';
import type { StagedFiles } from '../output/staged-files.js';
import type { Derivation, Quotient } from '../results/derive.js';
import { RULES, storedPath, type MetaEntry, type MetaObject, type MetaTraits } from '../results/entry.js';
import type { SampleResults } from '../results/results.js';
import { skimNotesOf, type SkimNotes } from '../results/skim-notes.js';

/** A larger histogram is held by its filled cells, if they are few, since it may have hundreds of variations. */
const MOST_CELLS_HELD = 2 ** 16;

export interface Output {
  readonly entries: MetaEntry[];
  readonly derivations: Derivation[];
  readonly provenance: Record<string, string>;
  readonly summary: string[];
}

export type Covered = Pick<SampleResults, 'sample' | 'coverage'>;

function compact(object: MetaObject): MetaObject {
  if (object.kind === 'text' || object.profile || object.sumw.length <= MOST_CELLS_HELD) return object;
  const sparse = toSparse(object);
  return 2 * sparse.cells.length < object.sumw.length ? sparse : object;
}

function checkRule(path: string, object: MetaObject, { combine, weighted }: MetaTraits): void {
  const refuse = (reason: string, hint?: string): never => {
    throw new ConfigError(`"${path}" can't be combined as ${combine}: ${reason}.`, { hint });
  };
  if (combine === undefined || combine === 'equal') return;
  if (!RULES.includes(combine)) refuse('there is no such rule', suggestName(String(combine), RULES));
  if (weighted && combine !== 'sum') refuse('only a sum is scaled to the cross-section');
  if (combine === 'statistics' && (object.kind === 'text' || object.sumw.length !== 6))
    refuse('it must have four bins');
  if (object.kind === 'text' && String(Number(object.text)) === 'NaN' && object.text !== 'NaN')
    refuse('its text is no number');
}

export type Files = Pick<StagedFiles, 'declare' | 'stagingPath'>;

interface SharedFile {
  readonly path: string;
  readonly render: unknown;
  readonly parts: unknown[];
}

/** The samples of one run have the same `Files`. */
const sharedFiles = new WeakMap<Files, readonly SharedFile[]>();

export class SampleSink extends OutputSink {
  private output: Output = { entries: [], derivations: [], provenance: {}, summary: [] };
  private taken = new Set<string>();
  private covered?: Covered;
  private isRehearsing = false;

  /** Workers and batch jobs have no `files`. */
  constructor(private readonly files?: Files) {
    super();
  }

  /** All that has been put by the time `finalize` ends. A rehearsal writes no file, and leaves nothing behind. */
  async gather(covered: Covered, finalize: () => Promise<void>, isRehearsal = false): Promise<Output> {
    const { output, taken } = this;
    const { entries, derivations, provenance, summary } = output;
    this.output = {
      entries: [...entries],
      derivations: [...derivations],
      provenance: { ...provenance },
      summary: [...summary],
    };
    [this.taken, this.covered, this.isRehearsing] = [new Set(taken), covered, isRehearsal];
    try {
      await finalize();
      return this.output;
    } finally {
      [this.output, this.taken, this.isRehearsing] = [output, taken, false];
    }
  }

  put(path: string, object: MetaObject, traits: MetaTraits = {}): void {
    this.take(storedPath({ path, ...traits }));
    checkRule(path, object, traits);
    this.output.entries.push({ ...traits, path, object: traits.role ? object : compact(object) });
  }

  derive(path: string, quotient: Quotient): void {
    this.take(path);
    this.output.derivations.push({ ...quotient, path });
  }

  skimNotes(selection: string): SkimNotes {
    if (!this.covered) throw new Error('The events have not been read yet. Ask from finalize.');
    return skimNotesOf({ ...this.covered, entries: this.output.entries }, selection);
  }

  recordProvenance(key: string, value: string): void {
    this.output.provenance[key] = value;
  }

  summarize(text: string): void {
    this.output.summary.push(text);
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
      if (this.isRehearsing) return;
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
    return this.isRehearsing ? devNull : this.files.stagingPath(path);
  }

  private take(stored: string): void {
    if (this.taken.size < this.taken.add(stored).size) return;
    throw new ConfigError(`Two results would be stored as "${stored}".`, {
      hint: 'Rename a histogram, region or variation. A variation is stored as <histogram>_<variation>.',
    });
  }
}
