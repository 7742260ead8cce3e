import { ConfigError, expr, type Deferred, type Expression } from '../../core/index.js';
import type { CorrectedCollection, FieldValues } from '../momentum/corrected-collection.js';
import { radiusOf, type Calibration } from './calibration.js';
import type { JetRow } from './fields.js';

/**
 * The soft-drop mass of large-radius jets. It is made of calibrated subjets, so the jet's own JEC does not apply,
 * but it follows the smearing and the variations of the scale.
 */
export function softDropMass(
  collection: CorrectedCollection,
  row: JetRow,
  { smearing, shift }: Calibration,
  isData: boolean,
): Deferred<FieldValues> {
  const { objects: jets, columns } = collection;
  const stored = expr`${jets}.msoftdrop`;
  const varied = (key: 'jms' | 'jmr'): Expression | undefined => {
    if (isData || !row[key]) return undefined;
    const [nominal, up, down] = row[key].map((value) => expr`${value}`);
    return columns.define(key, nominal, { [`${key}Up`]: up, [`${key}Down`]: down });
  };
  const [scale = expr`1`, resolution] = [varied('jms'), varied('jmr')];

  let mass = stored;
  if (resolution) {
    const subjets = expr`${jets}.map(j => (
      SubGenJetAK8.filter(s => deltaR(s, j) < ${radiusOf(row)})[0].p4 +
      SubGenJetAK8.filter(s => deltaR(s, j) < ${radiusOf(row)})[1].p4
    ).mass ?? j.msoftdrop)`;
    const generated = columns.define('genSoftDrop', subjets.at(row.placeOf('jmr')));
    mass = expr`max(0, ${stored} + (${resolution} - 1) * (${stored} - ${generated}))`;
  }

  return (): FieldValues => {
    // NanoAOD marks a jet without subjets by a negative mass.
    if (collection.hasField('msoftdrop'))
      return { msoftdrop: expr`Where(${stored} > 0, ${mass} * ${scale} * ${smearing} * ${shift}, ${stored})` };
    const key = row.jms ? 'jms' : 'jmr';
    if (row[key]) throw new ConfigError(`${key} needs ${collection.input}_msoftdrop.`, { place: row.placeOf(key) });
    return {};
  };
}
