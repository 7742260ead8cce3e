// Corrected subjets and the soft-drop mass that they make, after FatJetVariationsCalculator of bamboo's CMSJMECalculators.
import { expr, type Expression } from '../../core/index.js';
import { CorrectedCollection } from '../momentum/corrected-collection.js';
import { scaleShift } from './calibration.js';
import type { JetRow } from './fields.js';
import type { JetCorrections } from './jet-corrections.js';

/**
 * Subjets take a JEC of their own and the large jets' sources, each at its own eta and pt, and are not smeared. Gives
 * the mass of each large jet's pair. A jet without a pair keeps the stored one.
 */
export function massOfSubjets(large: CorrectedCollection, row: JetRow, corrections: JetCorrections): Expression {
  const { subjets: input = 'SubJet', subjetOutput = `Corr${input}` } = row;
  const collection = new CorrectedCollection(large.columns.frame, input, subjetOutput, row.placeOf('subjetJec'));
  const { objects, columns } = collection;
  // NanoAOD stores no area for them, and their JEC has no pileup step to need it.
  const subjets = columns.define('withArea', () =>
    collection.hasField('area') ? objects : expr`${objects}.map(s => ({ ...s, area: 0 }))`,
  );
  const toRaw = expr`1 - ${objects}.rawFactor`;
  const jec = columns.define(
    'jec',
    expr`${toRaw} * ${corrections.ofSubjets()(subjets, expr`${objects}.pt * ${toRaw}`)}`,
  );
  const total = columns.define(
    'factor',
    expr`${jec} * ${scaleShift(columns, corrections, subjets, expr`${objects}.pt * ${jec}`)}`,
  );
  collection.define(() => ({
    pt: expr`${objects}.pt * ${total}`,
    mass: expr`${objects}.mass * ${total}`,
    rawFactor: expr`1 - ${toRaw} / ${total}`,
  }));
  const { corrected } = collection;
  const pairMass = expr`${large.objects}.map(j => j.subJetIdx1 >= 0 && j.subJetIdx2 >= 0
    ? abs((${corrected}[j.subJetIdx1].p4 + ${corrected}[j.subJetIdx2].p4).mass)
    : j.msoftdrop)`;
  return large.columns.define('softDrop', pairMass.at(columns.place));
}
