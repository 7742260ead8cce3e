// Higgs bosons and their backgrounds, which the toy data do not hold.
import { decay, type Momentum } from './kinematics.js';
import { pair, PDG, produce, Z, type Collision, type Particle, type Process } from './processes.js';
import type { Random } from './random.js';

const HIGGS_MASS = 125;
const TAU_MASS = 1.777;

const zMass = (random: Random, highest: number): number => random.breitWigner(Z.mass, Z.width, 50, highest);

function fourLeptons(random: Random, mass: number, first: number, second: number): Collision {
  return produce(random, mass, 0.8, (system) =>
    decay(random, system, first, second).flatMap((boson) => {
      const id = random.chance(0.5) ? PDG.muon : PDG.electron;
      return pair(random, boson, id, -id);
    }),
  );
}

function higgsToFourLeptons(random: Random): Collision {
  const first = zMass(random, 108);
  return fourLeptons(random, HIGGS_MASS, first, (HIGGS_MASS - first) * Math.sqrt(random.uniform(0.2, 0.99)));
}

/** The second boson is often a virtual photon. */
function zPair(random: Random): Collision {
  const [first, second] = [zMass(random, 130), random.chance(0.3) ? 12 + random.exponential(20) : zMass(random, 130)];
  return fourLeptons(random, first + second + 1 + random.exponential(40), first, second);
}

/** Into what is seen, and one or two neutrinos. */
function decayTau(random: Random, tau: Momentum, id: number): Particle[] {
  const masses =
    Math.abs(id) === PDG.tau
      ? [random.uniform(0.5, 1.3), 0]
      : [0, 1.7 * Math.sqrt(random.uniform() * random.uniform(0.4))];
  const [seen, unseen] = decay(random, tau, masses[0], masses[1]);
  return [
    { id, momentum: seen },
    { id: PDG.neutrino, momentum: unseen },
  ];
}

/** One decays to a muon, and the other to hadrons. */
function tauPair(random: Random, mass: number, meanJets: number): Collision {
  const sign = random.chance(0.5) ? 1 : -1;
  return produce(random, mass, meanJets, (boson) => {
    const [first, second] = decay(random, boson, TAU_MASS, TAU_MASS);
    return [...decayTau(random, first, sign * PDG.muon), ...decayTau(random, second, -sign * PDG.tau)];
  });
}

const simulated = (name: string, crossSection: number, events: number, collide: Process['collide']): Process => ({
  name,
  crossSection,
  events,
  negativeWeightFraction: 0,
  collide,
});

export const HIGGS_PROCESSES: readonly Process[] = [
  simulated('h4l', 0.006, 2000, higgsToFourLeptons),
  simulated('zz', 0.06, 4000, zPair),
  simulated('htautau', 0.8, 3000, (random) => tauPair(random, HIGGS_MASS, 1.2)),
  simulated('ztautau', 450, 9000, (random) => tauPair(random, zMass(random, 200), 0.9)),
];
