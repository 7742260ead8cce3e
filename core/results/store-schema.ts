// The index of a meta file, version 2, as it stands in JSON. A change to any of these shapes is a new version.
// The shapes are spelt out here, and not borrowed, so that a change to a type in memory fails to compile instead.

export const INDEX_VERSION = 2;

type Range = readonly [first: number, end: number];

interface StoredPlace {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

interface StoredExpression {
  readonly text: string;
  readonly place?: StoredPlace;
}

export interface StoredDescription {
  readonly name: string;
  readonly dtype: 'mc' | 'data';
  readonly fields: Readonly<Record<string, string | number | boolean>>;
  readonly aliases?: readonly string[];
  readonly treeName?: string;
  readonly cuts?: readonly {
    readonly name: string;
    readonly condition: StoredExpression;
    readonly inPlaceOf?: string;
  }[];
  readonly runRange?: readonly number[];
  readonly weight?: StoredExpression;
  readonly friends: readonly {
    readonly alias: string;
    readonly files: readonly string[];
    readonly uuids?: Readonly<Record<string, string>>;
    readonly indexBranches: readonly string[];
  }[];
  readonly dataset?: {
    readonly name: string;
    readonly group: string;
    readonly place: StoredPlace;
    readonly isNormalized: boolean;
    readonly lumiFrom?: string;
    readonly countedWeight?: string;
    readonly alternativeTo?: readonly string[];
    readonly estimateSign?: 1 | -1;
    readonly replacedBy?: string;
    readonly needs?: readonly string[];
  };
}

export interface StoredFile {
  readonly location: string;
  readonly read: readonly Range[] | 'all' | 'some';
  readonly isSkipped?: boolean;
  readonly uuid?: string;
  readonly tree?: string;
  readonly entries?: number;
  readonly isSkim?: boolean;
  /** `null` is NaN, which JSON lacks. */
  readonly generated?: {
    readonly source?: string;
    readonly events?: number;
    readonly sumOfWeights?: number | null;
    readonly sumOfSquares?: number;
    readonly isObject?: boolean;
    readonly rates?: Readonly<Record<string, number | null>>;
  };
  readonly origins?: readonly {
    readonly uuid: string;
    readonly tree: string;
    readonly entries: number;
    readonly range: Range;
    readonly cuts?: string;
  }[];
}

export interface StoredEntry {
  readonly path: string;
  /** Where its unscaled object stands in the file. */
  readonly at: string;
  readonly variation?: string;
  readonly weighted?: boolean;
  readonly combine?: 'sum' | 'least' | 'greatest' | 'equal' | 'statistics';
  readonly perSample?: boolean;
  readonly role?: string;
  readonly booked?: {
    readonly name: string;
    readonly region?: string;
    readonly categories?: readonly string[];
    readonly categoryAxes?: readonly string[];
    readonly variables?: readonly string[];
    readonly part?: 'passed' | 'total' | 'efficiency';
  };
}

export interface StoredSample {
  readonly sample: StoredDescription;
  readonly entries: readonly StoredEntry[];
  readonly derivations: readonly {
    readonly path: string;
    readonly as: 'ratio' | 'efficiency' | 'mean';
    readonly numerator: string;
    readonly denominator: string;
  }[];
  readonly coverage: {
    readonly files: readonly StoredFile[];
    readonly events: number;
    readonly fileCount?: number;
    readonly chain?: { readonly read: readonly Range[]; readonly entries?: number };
  };
  readonly identity?: {
    /** Its position in the index's `analyses`. */
    readonly analysis: number;
    readonly cuts?: readonly string[];
    readonly ownKeys: Readonly<Record<string, string>>;
    readonly ofSample: Readonly<Record<string, string>>;
    readonly labels: string;
  };
}

export interface Index {
  readonly version: typeof INDEX_VERSION;
  readonly samples: readonly StoredSample[];
  readonly analyses: readonly (readonly {
    readonly key: string;
    readonly name?: string;
    readonly digest: string;
    readonly samples?: readonly string[];
  }[])[];
  readonly regionSums: readonly {
    readonly name: string;
    readonly regions: readonly string[];
    readonly sample?: readonly string[];
  }[];
  readonly layout: 'regions' | 'rdfanalyzer';
  /** Their texts stand at `provenance/<key>`. */
  readonly provenanceKeys: readonly string[];
  readonly warnings: readonly string[];
}
