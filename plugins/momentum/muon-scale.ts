// CMS's Run 3 muon scale and resolution, after MuonScaRe.py of the Muon POG's muonscarekit (pt_scale, pt_resol and
// their _var functions). The resolution's variation shifts the residual k, as RDFAnalyzerCore's MuonRochesterManager does.
import { expr, type Expression, type ExpressionPart } from '../../core/index.js';
import type { CorrectionCalls } from '../correction/correction-calls.js';
import { readCorrectionSet } from '../correction/correction-set.js';
import { crystalBallQuantile } from './crystal-ball.js';
import type { PrivateColumns } from './private-columns.js';

/** The pt is left as it is outside this range, in which the corrections were measured. */
const [LOWEST_PT, HIGHEST_PT] = [26, 200];
/** A draw that would change the pt by more than these factors is dropped. */
const [LEAST_SMEARING, MOST_SMEARING] = [0.1, 2];

/** Arrays with a value for each muon. */
export type Muons = Readonly<Record<'pt' | 'eta' | 'phi' | 'charge' | 'layers', Expression>>;

/** Up, nominal or down. */
export type Side = 1 | 0 | -1;

/** Gives the corrected pt, with the scale and the resolution each moved to one side. Data has no sides. */
export function muonScaleOf(
  columns: PrivateColumns,
  calls: CorrectionCalls,
  { pt, eta, phi, charge, layers }: Muons,
  { file, isData, event }: { readonly file: string; readonly isData: boolean; readonly event?: string },
): (scale: Side, resolution: Side) => Expression {
  const set = readCorrectionSet(file, columns.place);
  // By position, since the files' names for the inputs are not fixed.
  const lookUp = (name: string, ...values: ExpressionPart[]): Expression =>
    calls.byPosition(set.get(name, columns.place), values, columns.place);
  const isMeasured = (value: Expression): Expression => expr`${value} >= ${LOWEST_PT} && ${value} <= ${HIGHEST_PT}`;

  const [a, m] = ['a', 'm'].map((name) => lookUp(`${name}_${isData ? 'data' : 'mc'}`, eta, phi, 'nom'));
  const scaled = columns.define('scaled', expr`Where(${isMeasured(pt)}, 1 / (${m} / ${pt} + ${charge} * ${a}), ${pt})`);
  if (isData) return () => scaled;

  const absEta = expr`abs(${eta})`;
  const [mean, width, n, alpha] = [0, 1, 2, 3].map((index) => lookUp('cb_params', absEta, layers, index));
  const [p0, p1, p2] = [0, 1, 2].map((index) => lookUp('poly_params', absEta, layers, index));
  const quantile = columns.defineFunction('quantile', {
    parameters: ['u', 'alpha', 'n'].map((name) => ({ name, type: 'number' })),
    bind: () => crystalBallQuantile,
    fingerprint: () => 'Crystal Ball',
  });
  const uniform = columns.random('random', 'muonScale', eta, phi, event);
  const draw = expr`${mean} + ${width} * ${quantile}(${uniform}, abs(${alpha}), ${n})`;
  const step = columns.define('step', expr`max(0, ${p0} + ${p1} * ${scaled} + ${p2} * ${scaled} ** 2) * ${draw}`);
  const [kData, kMc] = ['k_data', 'k_mc'].map((name) => lookUp(name, absEta, 'nom'));
  const k = columns.define('k', expr`Where(${kMc} < ${kData}, sqrt(${kData} ** 2 - ${kMc} ** 2), 0)`);

  const isKept = (strength: Expression): Expression =>
    expr`1 + ${strength} * ${step} >= ${LEAST_SMEARING} && 1 + ${strength} * ${step} <= ${MOST_SMEARING}`;
  const smeared = (side: Side): Expression => {
    const strength = side === 0 ? k : expr`${k} + ${side} * ${lookUp('k_mc', absEta, 'stat')}`;
    const applies = expr`${k} > 0 && ${isMeasured(scaled)} && ${isKept(k)} && ${isKept(strength)}`;
    return expr`Where(${applies}, ${scaled} * (1 + ${strength} * ${step}), ${scaled})`;
  };
  const nominal = columns.define('smeared', smeared(0));

  return (scale, resolution) => {
    const start = resolution === 0 ? nominal : smeared(resolution);
    if (scale === 0) return start;
    const [ofM, ofA] = [lookUp('m_mc', eta, phi, 'stat'), expr`${lookUp('a_mc', eta, phi, 'stat')} * ${start}`];
    const variance = expr`${ofM} ** 2 + ${ofA} ** 2 + 2 * ${charge} * ${lookUp('m_mc', eta, phi, 'rho_stat')} * ${ofM} * ${ofA}`;
    return expr`${start} * (1 + ${scale} * sqrt(max(0, ${variance})))`;
  };
}
