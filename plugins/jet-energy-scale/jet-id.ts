// The jet ID where the stored one is absent (NanoAOD v15) or wrong (v12), after compute_jetId in PocketCoffea's lib/jets.py.
import { ConfigError, expr, Expression } from '../../core/index.js';
import type { CorrectionCalls } from '../correction/correction-calls.js';
import { readCorrectionSet } from '../correction/correction-set.js';
import type { CorrectedCollection } from '../momentum/corrected-collection.js';
import type { JetRow } from './fields.js';

const MENDED = 'nanoV12';
const LEPTON_VETO = 'LeptonVeto';

/** Masks over the jets. */
export interface JetId {
  readonly chosen: Expression;
  /** The tight ID with the lepton veto, which the veto map asks for. */
  readonly leptonVeto: Expression;
}

function mended(jets: Expression): JetId {
  const chosen = expr`${jets}.map(j =>
    (j.jetId & 2) != 0 && (abs(j.eta) <= 2.7 || (abs(j.eta) <= 3 ? j.neHEF < 0.99 : j.neEmEF < 0.4)))`;
  return {
    chosen,
    leptonVeto: expr`${chosen} && ${jets}.map(j => abs(j.eta) > 2.7 || (j.muEF < 0.8 && j.chEmEF < 0.8))`,
  };
}

export function jetIdOf(
  { objects: jets }: CorrectedCollection,
  row: JetRow,
  calls: CorrectionCalls,
): JetId | undefined {
  const { jetId, jetIdFile } = row;
  if (jetId === undefined) return undefined;
  if (jetId === MENDED && !jetIdFile) return mended(jets);
  const place = row.placeOf('jetId');
  const set = readCorrectionSet(jetIdFile ?? row.file, row.placeOf('jetIdFile'));
  const passing = (name: string): Expression => {
    const correction = set.get(name, place);
    const values = correction.inputs.map(({ name: field }) => {
      if (field === 'multiplicity') return expr`${jets}.chMultiplicity + ${jets}.neMultiplicity`;
      if (/^\w+$/.test(field)) return new Expression(`$0.${field}`, place, [jets]);
      throw new ConfigError(`${correction.signature} takes "${field}", which can be no field of a jet.`, { place });
    });
    return expr`${calls.withAll(correction, values, place)} != 0`;
  };
  return {
    chosen: passing(jetId),
    leptonVeto: passing(set.names.includes(jetId + LEPTON_VETO) ? jetId + LEPTON_VETO : jetId),
  };
}
