import { col, expr, type Expression } from '../../core/index.js';
import type { CorrectionCalls } from '../correction/correction-calls.js';
import { readCorrectionSet } from '../correction/correction-set.js';
import type { CorrectedCollection } from '../momentum/corrected-collection.js';
import type { JetRow } from './fields.js';

// Just inside the maps, whose edges are errors: a stored phi may be π rounded up to single precision.
const LARGEST_ETA = 5.19;
const LARGEST_PHI = 3.1415;

/** Whether each jet lies in the map. Unless told not to, it also cuts on that. */
export function applyVetoMap(
  { objects: jets, output, columns }: CorrectedCollection,
  row: JetRow,
  name: string,
  calls: CorrectionCalls,
): Expression {
  const place = row.placeOf('vetoMap');
  const map = readCorrectionSet(row.vetoMapFile ?? row.file, row.placeOf('vetoMapFile')).get(name, place);
  const eta = expr`max(${-LARGEST_ETA}, min(${jets}.eta, ${LARGEST_ETA}))`;
  const phi = expr`max(${-LARGEST_PHI}, min(${jets}.phi, ${LARGEST_PHI}))`;
  const vetoed = columns.define('vetoed', expr`${calls.byName(map, [row.vetoMapType], { eta, phi }, place)} != 0`);

  if (row.vetoEvents) {
    const candidates =
      row.vetoCandidates ??
      expr`${col(output)}.map(j =>
      j.pt > 15 && (j.jetId & 2) != 0 && j.chEmEF + j.neEmEF < 0.9 &&
      !Muon.some(m => m.isPFcand && deltaR(m, j) < 0.2))`;
    columns.frame.filter(`${output}VetoMap`, expr`!Any(${vetoed} && ${candidates})`.at(place));
  }
  return vetoed;
}
