import { matchesAnyName, namesOfSample } from '../config/sample-patterns.js';
import type { Place } from '../errors.js';

export type SampleField = string | number | boolean;

export interface FriendDescription {
  readonly alias: string;
  readonly files: readonly string[];
  /** Of the local ones, by path, as they were when the run began. */
  readonly uuids?: Readonly<Record<string, string>>;
  readonly treeName?: string;
  /** Match events by these columns; by position when there are none. */
  readonly indexBranches: readonly string[];
  /** Values of the friend's columns for events that it lacks. */
  readonly defaults?: Readonly<Record<string, number>>;
  readonly place?: Place;
}

/** An expression as plain data. */
export interface WrittenExpression {
  readonly text: string;
  readonly place?: Place;
}

/** A cut that only this sample has. */
export interface SampleCut {
  readonly name: string;
  readonly condition: WrittenExpression;
  /** The cut, or the column, that it stands in for. Without one it comes before all other cuts. */
  readonly inPlaceOf?: string;
  /** Set on the cut of a part: the sample that is split, and the conditions of all its parts. */
  readonly split?: { readonly of: string; readonly conditions: readonly WrittenExpression[] };
}

/** A sample as plain data, which can be sent to a worker or a batch job. */
export interface SampleDescription {
  readonly name: string;
  readonly dtype: 'mc' | 'data';
  /** Paths and URLs, with patterns already expanded. */
  readonly files: readonly string[];
  /** Those that `maxFilesPerSample` leaves out. */
  readonly furtherFiles?: readonly string[];
  readonly friends: readonly FriendDescription[];
  /** All else that is known of it, by the manifest's names (`year`, `process`, `group`, `xsec`, ...). */
  readonly fields: Readonly<Record<string, SampleField>>;
  /** The tree that the manifest names, for when `treeList` names none. */
  readonly treeName?: string;
  /** The manifest's wish for this sample's batch jobs. */
  readonly filesPerJob?: number;
  /** Further words that `sample=` may call it by: its tags, and the names of the sample that it derives from. */
  readonly aliases?: readonly string[];
  readonly cuts?: readonly SampleCut[];
  /** The first and the last run to take. */
  readonly runRange?: readonly number[];
  /** A further factor of the event weight. */
  readonly weight?: WrittenExpression;
  /** Set if it comes from a manifest, and its results are therefore scaled and grouped. */
  readonly dataset?: DatasetFacts;
}

export interface DatasetFacts {
  /** Of the manifest's entry, whose name and group a part or a data-driven estimate does not keep. */
  readonly name: string;
  readonly group: string;
  readonly place: Place;
  /** False with `normalize=false`. */
  readonly isNormalized: boolean;
  /** The datasets that this one stands in for in the variation `fields.variation`. */
  readonly alternativeTo?: readonly string[];
  /** Where `fields.lumi` is from, as the manifest calls it. */
  readonly lumiFrom?: string;
  /** The samples without which it would make a wrong estimate, or a wrong variation. */
  readonly needs?: readonly string[];
  /** Set on a data-driven estimate; -1 on the simulation that is subtracted from it. */
  readonly estimateSign?: 1 | -1;
  /** The data-driven estimate that takes its place in the sums. */
  readonly replacedBy?: string;
  /** Only in runs that release 0.1 began: how many files the dataset has, before `maxFilesPerSample`. */
  readonly fileCount?: number;
  /** `counterWeightBranch` at the time of the run. */
  readonly countedWeight?: string;
}

/** The sample that a manager is working on. Expressions see it as `sample.name`, `sample.year` and so on. */
export class Sample {
  readonly name: string;
  readonly isData: boolean;
  readonly files: readonly string[];
  readonly fields: Readonly<Record<string, SampleField>>;
  /** The cuts that the manifest, a split or an estimate from data gives this sample alone. */
  readonly cuts: readonly SampleCut[];
  /** The transfer factor of an estimate from data. */
  readonly weight?: WrittenExpression;
  /** The first and the last run to take, if the manifest says. */
  readonly runRange?: readonly number[];
  /** @internal The fields that something has looked at, and that the results may therefore depend on. */
  readonly fieldsRead = new Set<string>();
  private readonly names: readonly string[];

  /** @internal */
  constructor(description: SampleDescription) {
    const { name, dtype, files, fields, cuts = [], weight, runRange } = description;
    this.names = namesOfSample(description);
    this.runRange = runRange;
    this.cuts = cuts;
    this.weight = weight;
    this.name = name;
    this.isData = dtype === 'data';
    this.files = files;
    this.fields = {};
    for (const [key, value] of Object.entries({ ...fields, name, dtype })) {
      const get = (): SampleField => (this.fieldsRead.add(key), value);
      Object.defineProperty(this.fields, key, { get, enumerable: true });
    }
  }

  /** Whether `sample=` with this name or glob would choose it. */
  matches(pattern: string): boolean {
    return matchesAnyName(pattern, this.names);
  }
}

/** The folder that a manifest's sample is summed into. */
export function groupOf({ name, fields }: Pick<SampleDescription, 'name' | 'fields'>): string {
  return String(fields.group ?? fields.process ?? name);
}

/** The one field that names a file. */
export const CERTIFICATION_FIELD = 'certified_lumi_file';

/** With that file where it is now, which is elsewhere once a run has frozen it. */
export function withPresentFiles(sample: SampleDescription, presentPath: (path: string) => string): SampleDescription {
  const file = sample.fields[CERTIFICATION_FIELD];
  return file === undefined
    ? sample
    : { ...sample, fields: { ...sample.fields, [CERTIFICATION_FIELD]: presentPath(String(file)) } };
}
