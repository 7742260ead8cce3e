import {
  choice,
  columnName,
  ConfigError,
  expression,
  flag,
  inputPath,
  list,
  number,
  placed,
  text,
  type Row,
} from '../../core/index.js';
import { MET_FIELDS } from '../momentum/met-manager.js';

const nominalUpDown = list(number({ min: 0 })).map((values, place) => {
  if (values.length === 3) return values;
  throw new ConfigError(`This takes three numbers, not ${values.length}.`, { place, hint: 'Write nominal, up, down.' });
});

export const JET_FIELDS = {
  file: inputPath().describe('The correctionlib file of jet corrections.'),
  collection: columnName().default('Jet').describe('The stored jets.'),
  output: columnName().optional().describe('The corrected jets; Corr<collection> by default.'),
  rho: expression().optional().describe('The pileup density, for corrections that take Rho.'),
  jec: text().optional().describe('The correction of the raw pt and mass. Without it the stored pt stays.'),
  jecData: text().optional().describe('Replaces jec in data. {era} in a name is that field of the sample.'),
  uncertainty: text().optional().describe('The name of the uncertainties, with {source} in it.'),
  sources: list(placed(text()))
    .optional()
    .describe('Each gives jes<source>Up and Down. "regrouped" and "full" are sets.'),
  jerResolution: text().optional().describe('The pt resolution, for smearing simulation.'),
  jerScaleFactor: text().optional().describe('Its scale factor, which gives jerUp and jerDown.'),
  jerUncertainty: text()
    .optional()
    .describe(
      'Its relative uncertainty, or none, if it takes no systematic. By default the SFUncertainty of its name.',
    ),
  genJets: columnName()
    .optional()
    .describe('The generator jets for smearing, or none. GenJet or GenJetAK8 by default.'),
  jerNoise: expression()
    .optional()
    .describe('The mask of the jets that get random smearing if they have no match. By default all.'),
  radius: number({ min: 0 })
    .optional()
    .describe('Generator jets match within half of it. 0.8 for FatJet or AK8, else 0.4.'),
  subjetJec: text().optional().describe('The JEC of the subjets, from which the soft-drop mass is then made anew.'),
  subjetJecData: text().optional().describe('Replaces subjetJec in data.'),
  subjetFile: inputPath().optional().describe('The file of subjetJec, if it is not file.'),
  subjets: columnName().optional().describe('The stored subjets; SubJet by default.'),
  subjetOutput: columnName().optional().describe('The corrected ones; Corr<subjets> by default.'),
  jms: nominalUpDown.optional().describe('The scale of the soft-drop mass in simulation: nominal, up, down.'),
  jmr: nominalUpDown.optional().describe('The scale factor of its resolution: nominal, up, down.'),
  ...MET_FIELDS,
  metMethod: choice('type1', 'shift')
    .optional()
    .describe('type1 (default with jec) starts from the raw MET; shift from the stored one.'),
  rawMet: columnName().optional().describe('For type1; Raw<met> by default.'),
  lowPtJets: columnName()
    .optional()
    .describe('For type1: the jets below the storage threshold, or none. CorrT1METJet by default.'),
  jecL1: text().optional().describe('For type1: the pileup step of jec, or none. By default the first of its stack.'),
  metSmearing: flag().default(false).describe('For type1: carries the smearing into MET too.'),
  unclustered: flag().default(false).describe('Adds unclusteredUp and unclusteredDown from the stored shifts of met.'),
  jetId: text()
    .optional()
    .describe(
      'The correction that gives the field passesJetId, or nanoV12 to mend the stored tight ID of that version.',
    ),
  jetIdFile: inputPath().optional().describe('The file of jetId, if it is not file.'),
  vetoMap: text().optional().describe('The veto map. It gives the jets the field vetoed.'),
  vetoMapFile: inputPath().optional().describe('The file of vetoMap, if it is not file.'),
  vetoMapType: text().default('jetvetomap').describe('Which of its maps.'),
  vetoEvents: flag().default(true).describe('Adds a cut against events with a candidate jet in the map.'),
  vetoCandidates: expression().optional().describe('The mask of those candidates. By default the Run 3 recipe.'),
};

export type JetRow = Row<typeof JET_FIELDS>;
type Key = keyof typeof JET_FIELDS;

const NEEDS: readonly (readonly [Key, Key])[] = [
  ['uncertainty', 'sources'],
  ['sources', 'uncertainty'],
  ['jerResolution', 'jerScaleFactor'],
  ['jerScaleFactor', 'jerResolution'],
  ['genJets', 'jerResolution'],
  ['jerNoise', 'jerResolution'],
  ['metSmearing', 'jerResolution'],
  ['jerUncertainty', 'jerScaleFactor'],
  ['subjetJecData', 'subjetJec'],
  ['subjetFile', 'subjetJec'],
  ['subjets', 'subjetJec'],
  ['subjetOutput', 'subjetJec'],
  ['jetIdFile', 'jetId'],
  ['vetoMapFile', 'vetoMap'],
  ['vetoCandidates', 'vetoMap'],
];

/** Refuses a key that would have no effect. */
export function checkCompanions(row: JetRow): void {
  for (const [key, needed] of NEEDS) {
    if (row[key] && !row[needed]) throw new ConfigError(`${key} needs ${needed}.`, { place: row.placeOf(key) });
  }
}
