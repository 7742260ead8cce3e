import { col, expr, type Expression } from '../../core/index.js';
import type { CorrectedCollection } from '../momentum/corrected-collection.js';
import type { PrivateColumns } from '../momentum/private-columns.js';
import { oppositeFactors } from '../momentum/uncertainty.js';
import type { JetRow } from './fields.js';
import { MATCH_RESOLUTIONS, smearingFactor } from './formulas.js';
import type { JetCorrections } from './jet-corrections.js';

/** The steps from the stored to the corrected jets, each an array of factors. */
export interface Calibration {
  /** On the raw pt, when there is a new JEC. */
  readonly jec?: Expression;
  /** On the pt after the JEC, with the variations of the resolution. */
  readonly smearing: Expression;
  /** On the smeared pt: 1, except in the variations of the scale. */
  readonly shift: Expression;
  /** All steps, on the stored pt. */
  readonly total: Expression;
  /** The corrected pt, which the variations of these jets leave alone. */
  readonly nominalPt: Expression;
}

export function radiusOf({ radius, collection, jerResolution }: JetRow): number {
  return radius ?? (/^FatJet|AK8/.test(collection) || jerResolution?.includes('AK8') ? 0.8 : 0.4);
}

/** A factor for each jet that is 1, except in the variations `jes<source>Up` and `Down`. */
export function scaleShift(
  columns: PrivateColumns,
  { sources }: JetCorrections,
  jets: Expression,
  pt: Expression,
): Expression {
  const variations: Record<string, Expression> = {};
  for (const [source, uncertainty] of sources) {
    const { up, down } = oppositeFactors(columns.define(`delta_${source}`, uncertainty(jets, pt)));
    variations[`jes${source}Up`] = up;
    variations[`jes${source}Down`] = down;
  }
  return columns.define('shift', expr`${jets}.map(j => 1)`, variations);
}

/** The jets to smear, and their pt after the JEC. Only those in `noisy` are smeared at random if they have no match. */
interface Unsmeared {
  readonly jets: Expression;
  readonly pt: Expression;
  readonly noisy?: Expression;
}

/** The factor for each jet: as it is nominally, and with the variations `jerUp` and `jerDown`. */
export function smear(
  columns: PrivateColumns,
  row: JetRow,
  corrections: JetCorrections,
  { jets, pt, noisy }: Unsmeared,
): Record<'nominal' | 'varied', Expression> {
  const radius = radiusOf(row);
  const hint =
    'Name the generator jets with genJets, or set genJets=none to smear every jet at random. Data needs dtype=data.';
  const { genJets = columns.standard(radius > 0.6 ? 'GenJetAK8' : 'GenJet', hint) } = row;
  const gaussian = columns.random('gaussian', 'jer', expr`${jets}.eta`, expr`${jets}.phi`);
  const resolution = columns.define('resolution', corrections.named('jerResolution')(jets, pt));
  const window = columns.define('window', expr`${MATCH_RESOLUTIONS} * ${resolution} * ${pt}`);
  const nearestPt = expr`${jets}.map((j, i) => ${col(genJets)}
    .filter(g => abs(g.pt - ${pt}[i]) < ${window}[i] && deltaR(j, g) < ${radius / 2})
    .minBy(g => deltaR(j, g)).pt ?? 0)`;
  const inputs = {
    pt,
    resolution,
    eta: expr`${jets}.eta`,
    genPt: genJets === 'none' ? expr`0` : columns.define('genPt', nearestPt.at(row.placeOf('genJets'))),
    gaussian: noisy ? expr`Where(${noisy}, ${gaussian}, 0)` : gaussian,
  };
  const factor = (systematic: string): Expression =>
    columns.define(
      `smearing_${systematic}`,
      smearingFactor(inputs, corrections.resolutionFactor(jets, pt, systematic)),
    );
  const nominal = factor('nom');
  if (row.jerUncertainty === 'none') return { nominal, varied: nominal };
  return { nominal, varied: columns.define('smearing', nominal, { jerUp: factor('up'), jerDown: factor('down') }) };
}

export function calibrate(
  collection: CorrectedCollection,
  row: JetRow,
  corrections: JetCorrections,
  isData: boolean,
): Calibration {
  const { objects: jets, columns } = collection;
  const toRaw = expr`1 - ${jets}.rawFactor`;
  const jec = corrections.jec && columns.define('jec', corrections.jec(jets, expr`${jets}.pt * ${toRaw}`));
  const recalibration = jec ? expr`${toRaw} * ${jec}` : expr`1`;
  const calibratedPt = columns.define('calibratedPt', expr`${jets}.pt * ${recalibration}`);

  const unsmeared = { jets, pt: calibratedPt, noisy: row.jerNoise };
  const smeared = !isData && row.jerResolution ? smear(columns, row, corrections, unsmeared) : undefined;
  const smearing = smeared?.varied ?? expr`1`;
  const nominalPt = smeared ? columns.define('nominalPt', expr`${calibratedPt} * ${smeared.nominal}`) : calibratedPt;

  const shift = scaleShift(columns, corrections, jets, nominalPt);
  const total = columns.define('factor', expr`${recalibration} * ${smearing} * ${shift}`);
  return { jec, smearing, shift, total, nominalPt };
}
