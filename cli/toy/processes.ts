import { decay, fromRapidity, massless, ptOf, type Momentum } from './kinematics.js';
import type { Random } from './random.js';

export const PDG = {
  down: 1,
  up: 2,
  strange: 3,
  charm: 4,
  bottom: 5,
  electron: 11,
  neutrino: 12,
  muon: 13,
  tau: 15,
  gluon: 21,
};

export interface Particle {
  readonly id: number;
  readonly momentum: Momentum;
}

/** What a collision gives before the detector sees it. */
export interface Collision {
  readonly particles: readonly Particle[];
  /** The transverse momentum of the hard process. */
  readonly recoil: number;
}

export interface Process {
  readonly name: string;
  /** In pb. */
  readonly crossSection: number;
  /** The number of simulated events. */
  readonly events: number;
  readonly negativeWeightFraction: number;
  collide(random: Random): Collision;
}

export const Z = { mass: 91.19, width: 2.5 };
const W = { mass: 80.38, width: 2.09 };
const TOP = { mass: 172.5, width: 1.4 };
const SIGNAL = { mass: 150, width: 2 };
const BOTTOM_MASS = 4.8;
const W_TO_EACH_LEPTON = 0.108;

/** Makes a system of this mass, recoiling against a number of jets, and lets it decay. */
export function produce(
  random: Random,
  mass: number,
  meanJets: number,
  decayOf: (system: Momentum) => Particle[],
): Collision {
  const jets: Particle[] = [];
  let [px, py] = [random.normal(0, 6), random.normal(0, 6)];
  for (let n = random.poisson(meanJets); n > 0; n--) {
    const pt = Math.min(1000, 15 + random.exponential(mass / 10) / Math.sqrt(random.uniform(0.02)));
    const momentum = massless(pt, random.normal(0, 1.9), random.angle());
    const id = random.chance(0.03) ? PDG.bottom : random.chance(0.06) ? PDG.charm : PDG.gluon;
    jets.push({ id, momentum });
    px -= momentum.px;
    py -= momentum.py;
  }
  const system = fromRapidity(px, py, random.normal(0, 0.3 * Math.log(13000 / mass)), mass);
  return { particles: [...decayOf(system), ...jets], recoil: ptOf(system) };
}

export function pair(random: Random, parent: Momentum, idA: number, idB: number): Particle[] {
  const [a, b] = decay(random, parent, 0, 0);
  return [
    { id: idA, momentum: a },
    { id: idB, momentum: b },
  ];
}

function toLeptons(random: Random, mass: number, meanJets: number): Collision {
  const id = random.chance(0.5) ? PDG.muon : PDG.electron;
  return produce(random, mass, meanJets, (boson) => pair(random, boson, id, -id));
}

function decayW(random: Random, boson: Momentum, charge: number): Particle[] {
  const channel = Math.floor(random.uniform() / W_TO_EACH_LEPTON);
  // A tau, the third, is seen as a light jet.
  const lepton = [PDG.electron, PDG.muon, PDG.down].at(channel);
  if (lepton) return pair(random, boson, -charge * lepton, charge * PDG.neutrino);
  const [upType, downType] = random.chance(0.5) ? [PDG.up, PDG.down] : [PDG.charm, PDG.strange];
  return pair(random, boson, charge * upType, -charge * downType);
}

function decayTop(random: Random, top: Momentum, charge: number): Particle[] {
  const [boson, bottom] = decay(random, top, random.breitWigner(W.mass, W.width, 60, 100), BOTTOM_MASS);
  return [{ id: charge * PDG.bottom, momentum: bottom }, ...decayW(random, boson, charge)];
}

function topPair(random: Random): Collision {
  const [massA, massB] = [0, 1].map(() => random.breitWigner(TOP.mass, TOP.width, 160, 185));
  return produce(random, massA + massB + random.exponential(15) + random.exponential(140), 1.1, (system) => {
    const [top, antitop] = decay(random, system, massA, massB);
    return [...decayTop(random, top, 1), ...decayTop(random, antitop, -1)];
  });
}

export const PROCESSES: readonly Process[] = [
  {
    name: 'dy',
    crossSection: 4000,
    events: 30_000,
    negativeWeightFraction: 0.08,
    collide: (random) => toLeptons(random, random.breitWigner(Z.mass, Z.width, 50, 500), 0.45),
  },
  { name: 'ttbar', crossSection: 830, events: 15_000, negativeWeightFraction: 0.01, collide: topPair },
  {
    name: 'signal',
    crossSection: 30,
    events: 5000,
    negativeWeightFraction: 0,
    collide: (random) => toLeptons(random, random.breitWigner(SIGNAL.mass, SIGNAL.width, 100, 200), 1.3),
  },
];
