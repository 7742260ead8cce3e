/** Bounds on what a config may ask of the reader, each far above real use. */
export const LIMITS = {
  /** Bytes of one file, after decompression. Just under the longest string that V8 holds. */
  fileBytes: 500 * 2 ** 20,
  /** Characters of one config file or manifest. */
  configLength: 64 * 2 ** 20,
  includeDepth: 16,
  /** Files opened for one key. */
  includedFiles: 10_000,
  /** Lists and maps inside each other, and `${key}` inside `${key}`. */
  nesting: 64,
  /** Values that YAML aliases add to one file. */
  aliasedValues: 1_000_000,
  /** Values under one key, with all that it includes and refers to. */
  values: 5_000_000,
  /** Rows that one row's `for` stands for. */
  repeats: 10_000,
  /** Characters of one value after `${key}` is filled in. */
  valueLength: 2 ** 24,
} as const;
