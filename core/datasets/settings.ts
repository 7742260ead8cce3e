import {
  choice,
  count,
  expression,
  flag,
  list,
  map,
  outputPath,
  pathPattern,
  placed,
  rows,
  text,
  type Row,
} from '../config/schema.js';
import { withoutSample } from '../config/table-fields.js';
import type { Place } from '../errors.js';
import { folderName, styleFields } from './dataset.js';
import { directoryFields, friendRows, friendTriples } from './friends.js';
import { manifestField } from './manifest.js';

export const plainSettings = {
  fileList: list(pathPattern()).optional().describe('The input files: paths, globs or URLs.'),
  ...directoryFields,
  antiglobs: directoryFields.antiglobs.default(['FAIL']),
  dtype: choice('mc', 'data').optional().describe('Whether the input is simulation, which is the default, or data.'),
  type: text().optional().describe("The analysis's own code for the sample, which triggerConfig chooses by."),
  primaryDataset: text()
    .optional()
    .yielding()
    .describe('MC for simulation, or the primary dataset of data, which triggerConfig chooses by.'),
};

export const friendSettings = {
  friendConfig: friendRows().describe('Further trees whose branches join the events.'),
  friendTreeConfig: friendTriples().describe('A friend as alias,treeName,fileGlob. The key may be repeated.'),
};

const splitFields = {
  name: folderName().describe('The process and group of this part.'),
  sample: list(placed(text())).describe('The sample, process or group names to split (globs allowed).'),
  cut: expression().describe('The events that belong to this part.'),
  ...styleFields,
};

const dataDrivenFields = {
  name: folderName().describe('The group of the estimate.'),
  uses: list(placed(text()))
    .optional()
    .describe('The samples to estimate from; by default those of the manifest\'s "datadriven" block, or else data.'),
  subtracts: list(placed(text())).default([]).describe('Simulation that is treated in the same way, and subtracted.'),
  replaces: list(placed(text())).optional().describe('The samples that the estimate takes the place of.'),
  cut: expression().describe('The condition of the control region.'),
  inPlaceOf: text().describe('The cut of cutflowConfig, or the defined column, that this condition stands in for.'),
  weight: expression().optional().describe('The transfer factor.'),
  ...styleFields,
};

export type Patterns = readonly { readonly value: string; readonly place: Place }[];
export type SplitRow = Row<typeof splitFields>;
export type DataDrivenRow = Row<typeof dataDrivenFields>;

/** The keys that mean something only with a manifest. */
export const manifestOnlySettings = {
  datasetQuery: map(list(placed(text())))
    .optional()
    .describe('Runs the datasets whose fields have these values: year:2018|2022,dtype:mc.'),
  sumWeightsBranch: text()
    .optional()
    .describe(
      'Where each file has its sum of weights: a leaf of the Runs tree such as genEventSumw, a TParameter, or histogram[bin].',
    ),
  normalize: flag().default(true).describe('Scales simulation to cross-section times luminosity.'),
  machine: text().optional().describe("The machine block of a dataset-list.txt; by default this computer's name."),
  dasCache: outputPath().optional().describe('The folder that keeps the answers of DAS; by default .cache/das.'),
  dasRedirector: text()
    .default('root://cms-xrd-global.cern.ch/')
    .describe('What is put before the file names that DAS gives.'),
  splitConfig: rows(splitFields, { repeatNames: true }).describe('Splits samples into processes by an expression.'),
  dataDrivenConfig: withoutSample(rows(dataDrivenFields), 'uses').describe(
    'Backgrounds that are estimated from a control region.',
  ),
};

export const selectionSettings = {
  sample: list(placed(text()))
    .optional()
    .describe("The sample's name. With a manifest: the sample, process or group names to run (globs allowed)."),
  maxFilesPerSample: count().optional().describe('Reads only the first files of each sample.'),
};

export const manifestSettings = {
  datasetManifest: manifestField().optional().describe('Runs over the datasets of this manifest, instead of fileList.'),
  ...selectionSettings,
  ...manifestOnlySettings,
};

export const sampleSettings = { ...plainSettings, ...friendSettings, ...manifestSettings };
