import { expr, type Expression } from '../../core/index.js';
import type { CorrectionCalls } from '../correction/correction-calls.js';
import { readCorrectionSet } from '../correction/correction-set.js';
import type { CorrectedCollection } from '../momentum/corrected-collection.js';
import type { JetRow } from './fields.js';
import type { JetId } from './jet-id.js';

// Just inside the maps, whose edges are errors: a stored phi may be π rounded up to single precision.
const LARGEST_ETA = 5.19;
const LARGEST_PHI = 3.1415;
const TIGHT_LEPTON_VETO = 4;

/** CMS's choice for Run 3, as in get_JetVetoMap of PocketCoffea's lib/cut_functions.py. */
function standardCandidates({ input, corrected, columns }: CorrectedCollection, id: JetId | undefined): Expression {
  const hint = 'Set jetId and jetIdFile, or choose the jets that count with vetoCandidates, or set vetoEvents=false.';
  if (input === 'Jet' && !id) columns.standard('Jet_jetId', hint);
  const isGood = id?.leptonVeto ?? expr`(${corrected}.jetId & ${TIGHT_LEPTON_VETO}) != 0`;
  return expr`${isGood} && ${corrected}.map(j => j.pt > 15 && abs(j.eta) < ${LARGEST_ETA} && j.chEmEF + j.neEmEF < 0.9)`;
}

/** Whether each jet lies in the map. Unless told not to, it also cuts on that. */
export function applyVetoMap(
  collection: CorrectedCollection,
  row: JetRow,
  name: string,
  calls: CorrectionCalls,
  id: JetId | undefined,
): Expression {
  const { objects: jets, output, columns } = collection;
  const place = row.placeOf('vetoMap');
  const map = readCorrectionSet(row.vetoMapFile ?? row.file, row.placeOf('vetoMapFile')).get(name, place);
  const eta = expr`max(${-LARGEST_ETA}, min(${jets}.eta, ${LARGEST_ETA}))`;
  const phi = expr`max(${-LARGEST_PHI}, min(${jets}.phi, ${LARGEST_PHI}))`;
  const vetoed = columns.define('vetoed', expr`${calls.byName(map, [row.vetoMapType], { eta, phi }, place)} != 0`);

  if (row.vetoEvents) {
    const { vetoCandidates: candidates = standardCandidates(collection, id) } = row;
    columns.frame.filter(`${output}VetoMap`, expr`!Any(${vetoed} && ${candidates})`.at(place));
  }
  return vetoed;
}
