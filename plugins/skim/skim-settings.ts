import {
  count,
  expression,
  flag,
  list,
  listFile,
  outputPath,
  parseCompression,
  placed,
  rows,
  text,
  type Compression,
  type Field,
  type Place,
} from '../../core/index.js';

/** A name or a glob, as the user wrote it. */
export interface Pattern {
  readonly value: string;
  readonly place: Place;
}

const compression = (): Field<Compression & { readonly place: Place }> =>
  text().map((written, place) => ({ ...parseCompression(written, place), place }));

const patterns = (): Field<readonly Pattern[]> => listFile(placed(text()), { firstWord: true });

/** `true` stands for every variation and `false` for none. */
function variations(): Field<readonly Pattern[]> {
  return list(placed(text())).map((names) => {
    const word = names.length === 1 ? names[0].value : '';
    if (/^(true|yes|on|all|1)$/i.test(word)) return [{ value: '*', place: names[0].place }];
    return /^(false|no|off|none|0)$/i.test(word) ? [] : names;
  });
}

export const skimSettings = {
  saveFile: placed(outputPath())
    .optional()
    .describe('The skim: a ROOT file, or Parquet if it ends in .parquet. May hold {sample} and {region}.'),
  saveTree: placed(text()).optional().describe("The name of the skim's tree; Events by default."),
  saveConfig: patterns().describe('The columns, collections and globs to save; all by default.'),
  saveExclude: patterns().describe('Columns, collections and globs to leave out of those.'),
  saveVariations: variations()
    .optional()
    .describe('Variations (globs allowed), or true for all, whose columns and events are saved too.'),
  saveMaxEvents: count().optional().describe('Saves only this many events, the first ones.'),
  saveCompression: compression().default('zstd').describe('zstd, zlib, lz4, lzma or none, with a level as in zstd:5.'),
  enableSkim: flag().optional().describe('false switches every skim off.'),
  skimConfig: rows({
    file: outputPath().describe('As saveFile.'),
    regions: list(placed(text())).optional().describe('Saves the events of a region; several need {region} in file.'),
    cut: expression().optional().describe('A further condition, for this skim alone.'),
    tree: placed(text()).optional().describe('Replaces saveTree.'),
    columns: patterns().describe('Replaces saveConfig.'),
    exclude: patterns().describe('Replaces saveExclude.'),
    variations: variations().optional().describe('Replaces saveVariations.'),
    maxEvents: count().optional().describe('Replaces saveMaxEvents.'),
    compression: compression().optional().describe('Replaces saveCompression.'),
  }).describe('Further skims.'),
};
