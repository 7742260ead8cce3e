import { col, expr, type Expression } from '../../../core/index.js';
import type { PrivateColumns } from '../private-columns.js';
import { readRochesterTables, rochesterFunction } from './rochester.js';

interface RochesterOptions {
  readonly file: string;
  readonly isData: boolean;
  /** The matched generator pt of each muon; NanoAOD's match by default. */
  readonly genPt?: Expression;
  readonly variation: string;
}

const PARAMETERS = ['charge', 'pt', 'eta', 'phi', 'genPt', 'layers', 'u'];

/** The factor on each muon's pt, varied by its total uncertainty. */
export function rochesterFactor(columns: PrivateColumns, muons: Expression, options: RochesterOptions): Expression {
  const { file, isData, variation } = options;
  const tables = readRochesterTables(file, columns.place);
  const values = [expr`${muons}.charge`, expr`${muons}.pt`, expr`${muons}.eta`, expr`${muons}.phi`];
  if (!isData) {
    const hint =
      'Give the matched generator pt as genPt, or set genPt=0 to smear every muon at random. Data needs dtype=data.';
    const { genPt = expr`${col(columns.standard('GenPart_pt', hint))}[${muons}.genPartIdx]` } = options;
    values.push(
      columns.define('genPt', expr`${genPt} ?? 0`),
      expr`${muons}.nTrackerLayers`,
      columns.random('random', 'rochester', expr`${muons}.eta`, expr`${muons}.phi`),
    );
  }
  const parameters = values.map((_, i) => ({ name: PARAMETERS[i], type: 'number' as const }));
  const [factor, uncertainty] = (['factor', 'uncertainty'] as const).map((gives) => {
    const callee = columns.defineFunction(`${gives}Of`, {
      parameters,
      bind: () => rochesterFunction(tables, isData, gives),
      fingerprint: () => ['Rochester', tables, isData, gives],
    });
    return columns.define(gives, expr`${callee}(${values})`);
  });
  return columns.define('varied', factor, {
    [`${variation}Up`]: expr`${factor} + ${uncertainty}`,
    [`${variation}Down`]: expr`${factor} - ${uncertainty}`,
  });
}
