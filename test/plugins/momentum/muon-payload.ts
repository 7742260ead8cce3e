import { category, correction } from '../correction/builders.js';
import { correctionFile } from '../support/columns.js';

const byWord = (name, inputs, values) => correction(name, { ...inputs, word: 'string' }, category('word', values));
const byNumber = (name, values) =>
  correction(name, { u: 'real', v: 'real', index: 'int' }, category('index', [...values.entries()]));
const DIRECTION = { u: 'real', v: 'real' };

/**
 * Data's pt becomes 1 / (1 / pt + charge / 200) and simulation's pt / 0.8. That is then smeared by 0.75 (± 0.25) times
 * pt / 1000 times a Crystal Ball of this mean and width.
 */
export const muonPayload = ({ mean = 1, width = 0, kData = 1.25 } = {}) =>
  correctionFile([
    byWord('a_data', DIRECTION, { nom: 0.005 }),
    byWord('m_data', DIRECTION, { nom: 1 }),
    byWord('a_mc', DIRECTION, { nom: 0, stat: 1e-4 }),
    byWord('m_mc', DIRECTION, { nom: 0.8, stat: 0.02, rho_stat: 1 }),
    byNumber('cb_params', [mean, width, 4, 1.5]),
    byNumber('poly_params', [0, 0.001, 0]),
    byWord('k_data', { u: 'real' }, { nom: kData }),
    byWord('k_mc', { u: 'real' }, { nom: 1, stat: 0.25 }),
  ]);

/** One event for each list of [pt, charge]. */
export function muonEvents(events) {
  const each = (valueOf) => events.map((muons) => muons.map(valueOf));
  return {
    'event:uint64': events.map((_, index) => BigInt(index)),
    Muon_pt: each(([pt]) => pt),
    'Muon_charge:int32': each(([, charge]) => charge),
    Muon_eta: each((_, index) => index / 2),
    Muon_phi: each(() => 0),
    'Muon_nTrackerLayers:int32': each(() => 10),
    MET_pt: events.map(() => 100),
    MET_phi: events.map(() => 0),
  };
}
