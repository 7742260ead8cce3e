// MET from corrected jets. Type-1 follows Type1METVariationsCalculator of bamboo's CMSJMECalculators.
import { col, ConfigError, expr, Expression, type Logger } from '../../core/index.js';
import type { CorrectedCollection } from '../momentum/corrected-collection.js';
import type { CorrectedMet } from '../momentum/met-manager.js';
import type { PrivateColumns } from '../momentum/private-columns.js';
import {
  cartesian,
  difference,
  kept,
  momentumChange,
  sum,
  vectorOf,
  vectorSum,
  type Vector,
} from '../momentum/vector.js';
import { scaleShift, smear, type Calibration } from './calibration.js';
import type { JetRow } from './fields.js';
import { MET_THRESHOLD } from './formulas.js';
import type { JetCorrections } from './jet-corrections.js';

const LARGEST_EM_FRACTION = 0.9;
const LARGEST_ETA = 5.2;
const LOW_PT_JETS = 'CorrT1METJet';

interface MetSources {
  readonly row: JetRow;
  readonly collection: CorrectedCollection;
  readonly corrections: JetCorrections;
  readonly calibration: Calibration;
  readonly logger: Logger;
  readonly isData: boolean;
}

interface Type1Jets {
  readonly name: string;
  readonly rawPt: Expression;
  readonly jec: Expression;
  /** Which of them may be smeared at random; all by default. */
  readonly noisy?: Expression;
  readonly emFractions: readonly string[];
  /** An absent field counts as 0. These get a warning; the others only newer NanoAOD stores. */
  readonly expected: readonly string[];
}

/** What the JEC beyond its pileup step adds to these jets. Their muons are measured well, and stay as they are. */
function type1Sum(columns: PrivateColumns, { row, corrections, logger, isData }: MetSources, input: Type1Jets): Vector {
  const { name, rawPt, jec, noisy } = input;
  const jets = col(name);
  const optional = (field: string): Expression =>
    columns.define(field, () => {
      if (columns.fieldsOf(name).includes(field)) return new Expression(`$0.${field}`, undefined, [jets]);
      if (input.expected.includes(field)) logger.warn(`${name} has no ${field}; Type-1 MET takes it as 0.`);
      return expr`0`;
    });

  const muonPt = expr`${rawPt} * ${optional('muonSubtrFactor')}`;
  const hadronPt = columns.define('hadronPt', expr`${rawPt} - ${muonPt}`);
  const pileup = corrections.pileup()?.(jets, rawPt) ?? 1;
  const before = columns.define('before', expr`${hadronPt} * ${pileup} + ${muonPt}`);
  const after = columns.define('after', expr`${hadronPt} * ${jec} + ${muonPt}`);
  const emFraction = input.emFractions.map(optional).reduce((a, b) => expr`${a} + ${b}`);
  const counts = expr`${hadronPt} * ${jec} > ${MET_THRESHOLD} && abs(${jets}.eta) < ${LARGEST_ETA} && ${emFraction} < ${LARGEST_EM_FRACTION}`;
  const smearing = row.metSmearing && !isData ? smear(columns, row, corrections, { jets, pt: after, noisy }).varied : 1;
  // CMS adds the smearing and the shift of the scale, and does not multiply them.
  const factor = expr`${smearing} + ${scaleShift(columns, corrections, jets, after)} - 1`;
  return vectorSum(
    columns,
    expr`${after} * ${factor} - ${before}`,
    expr`${jets}.phi + ${optional('muonSubtrDeltaPhi')}`,
    counts,
  );
}

function type1Change(met: CorrectedMet, sources: MetSources): Vector {
  const { row, collection, corrections, calibration, logger } = sources;
  const { objects: jets, columns } = collection;
  if (!corrections.jec || !calibration.jec) {
    throw new ConfigError('metMethod=type1 needs jec.', {
      place: row.placeOf('metMethod'),
      hint: 'Without a new JEC, use metMethod=shift.',
    });
  }
  const stored = type1Sum(columns.within('type1'), sources, {
    name: collection.input,
    rawPt: expr`${jets}.pt * (1 - ${jets}.rawFactor)`,
    jec: calibration.jec,
    noisy: row.jerNoise,
    emFractions: ['chEmEF', 'neEmEF'],
    expected: ['muonSubtrFactor', 'chEmEF', 'neEmEF'],
  });
  const { rawMet = columns.standard(`Raw${met.input}`, 'Name the raw MET with rawMet, or set metMethod=shift.') } = row;
  const toRaw = kept(columns.within('toRaw'), difference(vectorOf(met.input), vectorOf(rawMet)));
  const change = sum(toRaw, stored);

  const { lowPtJets: name = LOW_PT_JETS } = row;
  if (name === 'none') return change;
  if (!row.lowPtJets && !columns.frame.has(name)) {
    logger.warn(
      `There is no ${name}, so Type-1 MET lacks the jets below the storage threshold. lowPtJets=none accepts that.`,
    );
    return change;
  }
  const low = columns.within('lowPt', row.placeOf('lowPtJets'));
  const rawPt = expr`${col(name)}.rawPt`;
  const jec = low.define('jec', corrections.jec(col(name), rawPt));
  return sum(
    change,
    type1Sum(low, sources, {
      name,
      rawPt,
      jec,
      // The mask is one of the stored jets, and says nothing of these.
      noisy: row.jerNoise && expr`false`,
      emFractions: ['EmEF'],
      expected: ['muonSubtrFactor'],
    }),
  );
}

/** NanoAOD stores the shift as a vector, or the shifted MET itself. */
function unclusteredChange({ columns: outer, input }: CorrectedMet, row: JetRow): Vector {
  const columns = outer.within('stored', row.placeOf('unclustered'));
  const met = col(input);
  const lowering = (direction: 'Up' | 'Down'): Vector => {
    const fields = columns.fieldsOf(input);
    if (fields.includes('ptUnclusteredUp')) {
      const shifted =
        direction === 'Up'
          ? cartesian(expr`${met}.ptUnclusteredUp`, expr`${met}.phiUnclusteredUp`)
          : cartesian(expr`${met}.ptUnclusteredDown`, expr`${met}.phiUnclusteredDown`);
      return difference(vectorOf(input), shifted);
    }
    if (!fields.includes('MetUnclustEnUpDeltaX')) {
      throw new ConfigError(`${input} has neither ptUnclusteredUp nor MetUnclustEnUpDeltaX.`, {
        place: columns.place,
        hint: 'Remove unclustered.',
      });
    }
    const sign = direction === 'Up' ? -1 : 1;
    return { x: expr`${sign} * ${met}.MetUnclustEnUpDeltaX`, y: expr`${sign} * ${met}.MetUnclustEnUpDeltaY` };
  };
  const along = (axis: 'x' | 'y'): Expression =>
    columns.define(axis, expr`0`, {
      unclusteredUp: columns.define(`${axis}Up`, () => lowering('Up')[axis]),
      unclusteredDown: columns.define(`${axis}Down`, () => lowering('Down')[axis]),
    });
  return { x: along('x'), y: along('y') };
}

export function propagateToMet(met: CorrectedMet, sources: MetSources): void {
  const { row, collection, calibration } = sources;
  const { metMethod = calibration.jec ? 'type1' : 'shift' } = row;
  const idle = (['rawMet', 'lowPtJets', 'jecL1'] as const).find((key) => row[key]);
  if (idle && metMethod === 'shift') {
    throw new ConfigError(`${idle} is only for metMethod=type1.`, { place: row.placeOf(idle) });
  }
  const counts = expr`${calibration.nominalPt} > ${MET_THRESHOLD}`;
  const change =
    metMethod === 'type1'
      ? type1Change(met, sources)
      : momentumChange(collection.columns, collection.objects, calibration.total, counts);
  met.subtract('jets', change, row.placeOf('met'));
  if (row.unclustered) met.subtract('unclustered', unclusteredChange(met, row), row.placeOf('unclustered'));
}
