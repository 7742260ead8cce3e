// The toy events as an ATLAS ntuple has them: in MeV, with a branch for each variation of a column.
import type { Candidate } from './detector.js';
import { phiOf, ptOf, type Momentum } from './kinematics.js';
import { collection, scalars, type ToyBranch, type ToyEvent } from './nano-branches.js';

const MEV = 1000;
const JET_SCALES = { NOSYS: 1, JET_JES__1up: 1.03, JET_JES__1down: 0.97 };
const PILEUP_SLOPES = { NOSYS: 0, PRW_DATASF__1up: 0.004, PRW_DATASF__1down: -0.004 };

const energyOf = ({ pt, eta, mass }: Candidate): number => Math.hypot(pt * Math.cosh(eta), mass);
const vectors = (branches: ToyBranch<ToyEvent>[]): ToyBranch<ToyEvent>[] =>
  branches.slice(1).map((branch) => ({ ...branch, counter: undefined }));

function metWith({ detected: { met, jets } }: ToyEvent, scale: number): Pick<Momentum, 'px' | 'py'> {
  const shift = (along: (phi: number) => number): number =>
    (scale - 1) * jets.reduce((sum, { pt, phi }) => sum + pt * along(phi), 0);
  return { px: met.px - shift(Math.cos), py: met.py - shift(Math.sin) };
}

function passes({ detected: { muons, jets } }: ToyEvent, scale: number): boolean {
  return muons.some(({ pt }) => pt > 27) && jets.filter(({ pt }) => scale * pt > 25).length >= 4;
}

export const ATLAS_NTUPLE: readonly ToyBranch<ToyEvent>[] = [
  ...scalars<ToyEvent>({ eventNumber: ['uint64', (e) => e.number], weight_mc_NOSYS: ['float32', (e) => e.genWeight] }),
  ...vectors(
    collection('mu', (e: ToyEvent) => e.detected.muons, {
      _pt_NOSYS: ['float32', (m) => MEV * m.pt],
      _e_NOSYS: ['float32', (m) => MEV * energyOf(m)],
      _eta: ['short', (m) => m.eta],
      _phi: ['short', (m) => m.phi],
      _select_tight_NOSYS: ['int8', (m) => m.quality >= 4 && m.isolation < 0.15],
    }),
  ),
  ...vectors(
    collection('jet', (e: ToyEvent) => e.detected.jets, {
      _eta: ['float32', (j) => j.eta],
      _phi: ['short', (j) => j.phi],
      _isTagged: ['int8', (j) => j.tag > -1],
      _truthFlavour: ['int32', (j) => j.genJet?.hadronFlavour ?? 0],
    }),
  ),
  ...Object.entries(JET_SCALES).flatMap(([ending, scale]) => [
    ...vectors(
      collection('jet', (e: ToyEvent) => e.detected.jets, {
        [`_pt_${ending}`]: ['float32', (j) => MEV * scale * j.pt],
        [`_e_${ending}`]: ['float32', (j) => MEV * scale * energyOf(j)],
      }),
    ),
    ...scalars<ToyEvent>({
      [`met_met_${ending}`]: ['float32', (e) => MEV * ptOf(metWith(e, scale))],
      [`met_phi_${ending}`]: ['short', (e) => phiOf(metWith(e, scale))],
      [`pass_mujets_${ending}`]: ['int8', (e) => passes(e, scale)],
    }),
  ]),
  ...Object.entries(PILEUP_SLOPES).flatMap(([ending, slope]) =>
    scalars<ToyEvent>({ [`weight_pileup_${ending}`]: ['float32', (e) => 1 + slope * (e.detected.pileup - 30)] }),
  ),
];
