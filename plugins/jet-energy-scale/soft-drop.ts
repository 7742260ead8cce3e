import { ConfigError, expr, type Deferred, type Expression } from '../../core/index.js';
import type { CorrectedCollection, FieldValues } from '../momentum/corrected-collection.js';
import { radiusOf, type Calibration } from './calibration.js';
import type { JetRow } from './fields.js';
import type { JetCorrections } from './jet-corrections.js';
import { massOfSubjets } from './subjets.js';

/**
 * The soft-drop mass of large-radius jets, after FatJetVariationsCalculator of bamboo's CMSJMECalculators. It is made
 * of subjets, so the jet's own JEC does not apply. Unless they are corrected anew, it follows the jet's smearing and
 * the variations of its scale, as in the calculator's versions that take `jms` and `jmr`.
 */
export function softDropMass(
  collection: CorrectedCollection,
  row: JetRow,
  corrections: JetCorrections,
  { smearing, shift }: Calibration,
  isData: boolean,
): Deferred<FieldValues> {
  const { objects: jets, columns } = collection;
  const start = row.subjetJec ? massOfSubjets(collection, row, corrections) : expr`${jets}.msoftdrop`;
  const ofJet = (value: Expression): Expression => (row.subjetJec ? value : expr`${value} * ${smearing} * ${shift}`);
  const varied = (key: 'jms' | 'jmr'): Expression | undefined => {
    if (isData || !row[key]) return undefined;
    const [nominal, up, down] = row[key].map((value) => expr`${value}`);
    return columns.define(key, nominal, { [`${key}Up`]: up, [`${key}Down`]: down });
  };
  const [scale = expr`1`, resolution] = [varied('jms'), varied('jmr')];

  let mass = start;
  if (resolution) {
    const subjets = expr`${jets}.map((j, i) => (
      SubGenJetAK8.filter(s => deltaR(s, j) < ${radiusOf(row)})[0].p4 +
      SubGenJetAK8.filter(s => deltaR(s, j) < ${radiusOf(row)})[1].p4
    ).mass ?? ${start}[i])`;
    const generated = columns.define('genSoftDrop', subjets.at(row.placeOf('jmr')));
    mass = expr`max(0, ${start} + (${resolution} - 1) * (${start} - ${generated}))`;
  }

  return (): FieldValues => {
    // NanoAOD marks a jet without subjets by a negative mass.
    if (collection.hasField('msoftdrop'))
      return { msoftdrop: expr`Where(${start} > 0, ${ofJet(expr`${mass} * ${scale}`)}, ${start})` };
    const key = row.jms ? 'jms' : row.jmr ? 'jmr' : 'subjetJec';
    if (row[key]) throw new ConfigError(`${key} needs ${collection.input}_msoftdrop.`, { place: row.placeOf(key) });
    return {};
  };
}
