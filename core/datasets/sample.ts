import type { Place } from '../errors.js';

export type SampleField = string | number | boolean;

export interface FriendDescription {
  readonly alias: string;
  readonly files: readonly string[];
  readonly treeName?: string;
  /** Match events by these columns; by position when there are none. */
  readonly indexBranches: readonly string[];
  /** Values of the friend's columns for events that it lacks. */
  readonly defaults?: Readonly<Record<string, number>>;
  readonly place?: Place;
}

/** A sample as plain data, which can be sent to a worker or a batch job. */
export interface SampleDescription {
  readonly name: string;
  readonly dtype: 'mc' | 'data';
  /** Paths and URLs, with patterns already expanded. */
  readonly files: readonly string[];
  readonly friends: readonly FriendDescription[];
  /** All else that is known of it, by the manifest's names (`year`, `process`, `group`, `xsec`, ...). */
  readonly fields: Readonly<Record<string, SampleField>>;
}

/** The sample that a manager is working on. Expressions see it as `sample.name`, `sample.year` and so on. */
export class Sample {
  readonly name: string;
  readonly isData: boolean;
  readonly files: readonly string[];
  readonly fields: Readonly<Record<string, SampleField>>;

  constructor({ name, dtype, files, fields }: SampleDescription) {
    this.name = name;
    this.isData = dtype === 'data';
    this.files = files;
    this.fields = { ...fields, name, dtype };
  }
}
