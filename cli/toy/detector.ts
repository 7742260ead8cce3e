import { etaOf, phiOf, ptOf, wrapAngle } from './kinematics.js';
import { PDG, type Collision } from './processes.js';
import type { Random } from './random.js';

export interface Candidate {
  readonly pt: number;
  readonly eta: number;
  readonly phi: number;
  readonly mass: number;
}

export interface Lepton extends Candidate {
  readonly pdgId: number;
  readonly isolation: number;
  readonly dxy: number;
  readonly dz: number;
  /** The strictest identification passed: 1 (veto) to 4 (tight). */
  readonly quality: number;
}

interface GenJet extends Candidate {
  readonly partonFlavour: number;
  readonly hadronFlavour: number;
}

interface Jet extends Candidate {
  readonly genJet?: GenJet;
  readonly rawFactor: number;
  readonly area: number;
  /** Higher for b jets, and unbounded. */
  readonly tag: number;
  readonly chargedEmFraction: number;
  readonly neutralEmFraction: number;
  readonly muonFraction: number;
  readonly isTight: boolean;
}

export interface Transverse {
  px: number;
  py: number;
}

export interface Detected {
  readonly muons: Lepton[];
  readonly electrons: Lepton[];
  /** The hadrons of a decay. */
  readonly taus: (Candidate & { readonly charge: number })[];
  readonly jets: Jet[];
  readonly genJets: GenJet[];
  readonly met: Transverse;
  readonly rawMet: Transverse;
  readonly genMet: Transverse;
  readonly pileup: number;
  readonly vertices: number;
  readonly rho: number;
}

const MUON = { mass: 0.10566, maxEta: 2.4, minPt: 3, resolution: 0.012, efficiency: 0.97 };
const ELECTRON = { mass: 0.000511, maxEta: 2.5, minPt: 5, resolution: 0.018, efficiency: 0.92 };
const TAU = { maxEta: 2.3, minPt: 18, resolution: 0.06, efficiency: 0.8 };
const JET = { maxEta: 4.7, trackerEta: 2.5, minPt: 15, minGenPt: 10 };

function addTo(sum: Transverse, pt: number, phi: number): void {
  sum.px += pt * Math.cos(phi);
  sum.py += pt * Math.sin(phi);
}

function detectLepton(random: Random, event: Detected, pdgId: number, truth: Candidate, isPrompt: boolean): void {
  const [kind, list] = Math.abs(pdgId) === PDG.muon ? [MUON, event.muons] : [ELECTRON, event.electrons];
  const pt = truth.pt * random.normal(1, kind.resolution * (1 + 0.5 * Math.abs(truth.eta)));
  if (pt < kind.minPt || Math.abs(truth.eta) > kind.maxEta || !random.chance(kind.efficiency)) return;
  list.push({
    pt,
    eta: truth.eta,
    phi: truth.phi,
    mass: kind.mass,
    pdgId,
    isolation: random.exponential(isPrompt ? 0.035 : 0.9),
    dxy: random.normal(0, isPrompt ? 0.002 : 0.03),
    dz: random.normal(0, isPrompt ? 0.005 : 0.05),
    quality: random.chance(isPrompt ? 0.9 : 0.35) ? 4 : Math.floor(random.uniform(1, 4)),
  });
}

function detectTau(random: Random, event: Detected, id: number, truth: Candidate): void {
  const pt = truth.pt * random.normal(1, TAU.resolution);
  addTo(event.met, truth.pt - pt, truth.phi);
  if (pt > TAU.minPt && Math.abs(truth.eta) < TAU.maxEta && random.chance(TAU.efficiency))
    event.taus.push({ ...truth, pt, charge: -Math.sign(id) });
}

function detectJet(random: Random, event: Detected, truth: Candidate, genJet?: GenJet): void {
  const response = Math.max(0.2, random.normal(1, Math.sqrt(0.8 / truth.pt + 0.0016)));
  const pt = truth.pt * response;
  if (genJet) addTo(event.met, truth.pt - pt, truth.phi);
  if (pt < JET.minPt || Math.abs(truth.eta) > JET.maxEta) return;
  const flavour = Math.abs(truth.eta) < JET.trackerEta ? genJet?.hadronFlavour : 0;
  event.jets.push({
    pt,
    eta: random.normal(truth.eta, 0.015),
    phi: wrapAngle(random.normal(truth.phi, 0.015)),
    mass: truth.mass * response,
    genJet,
    rawFactor: 0.06 + 0.02 * Math.abs(truth.eta) + (2 - 0.05 * event.rho) / pt,
    area: random.normal(0.5, 0.025),
    tag: flavour === PDG.bottom ? random.normal(1.5, 2.8) : random.normal(flavour === PDG.charm ? -2.6 : -4.2, 1.45),
    chargedEmFraction: random.chance(0.05) ? random.uniform(0, 0.4) : 0,
    neutralEmFraction: random.uniform(0, 0.3) + random.uniform(0, 0.3),
    muonFraction: flavour === PDG.bottom && random.chance(0.1) ? random.uniform(0, 0.3) : 0,
    isTight: random.chance(0.99),
  });
}

function detectParton(random: Random, event: Detected, id: number, { pt, eta, phi }: Candidate): void {
  if (pt < JET.minGenPt) return;
  const hadronFlavour = Math.abs(id) === PDG.bottom || Math.abs(id) === PDG.charm ? Math.abs(id) : 0;
  const genJet = { pt, eta, phi, mass: 2 + pt * random.uniform(0.04, 0.14), partonFlavour: id, hadronFlavour };
  event.genJets.push(genJet);
  detectJet(random, event, genJet, genJet);
  if (hadronFlavour === PDG.bottom && random.chance(0.15)) {
    const pdgId = Math.sign(id) * (random.chance(0.6) ? PDG.muon : PDG.electron);
    const near = { eta: random.normal(eta, 0.08), phi: wrapAngle(random.normal(phi, 0.08)) };
    detectLepton(
      random,
      event,
      pdgId,
      { eta: near.eta, phi: near.phi, pt: pt * random.uniform(0.03, 0.4), mass: 0 },
      false,
    );
  }
}

/** What a detector like CMS makes of a collision. */
export function detect(random: Random, { particles }: Collision): Detected {
  const pileup = Math.max(1, random.normal(32, 9));
  const softMet = 5 + 1.6 * Math.sqrt(pileup);
  const event: Detected = {
    muons: [],
    electrons: [],
    taus: [],
    jets: [],
    genJets: [],
    met: { px: random.normal(0, softMet), py: random.normal(0, softMet) },
    rawMet: { px: 0, py: 0 },
    genMet: { px: 0, py: 0 },
    pileup,
    vertices: Math.max(1, Math.round(random.normal(0.75 * pileup, 3))),
    rho: Math.max(0.5, random.normal(0.6 * pileup, 2)),
  };
  for (const { id, momentum } of particles) {
    const truth = { pt: ptOf(momentum), eta: etaOf(momentum), phi: phiOf(momentum), mass: 0 };
    if (Math.abs(id) === PDG.neutrino) for (const sum of [event.met, event.genMet]) addTo(sum, truth.pt, truth.phi);
    else if (Math.abs(id) === PDG.muon || Math.abs(id) === PDG.electron) detectLepton(random, event, id, truth, true);
    else if (Math.abs(id) === PDG.tau) detectTau(random, event, id, { ...truth, mass: momentum.mass });
    else detectParton(random, event, id, truth);
  }
  for (let n = random.poisson(pileup / 50); n > 0; n--) {
    detectJet(random, event, {
      pt: 13 + random.exponential(5),
      eta: random.normal(0, 2.4),
      phi: random.angle(),
      mass: 4,
    });
  }
  // The Type-1 correction, undone.
  Object.assign(event.rawMet, event.met);
  for (const jet of event.jets) addTo(event.rawMet, jet.pt * jet.rawFactor * (1 - jet.muonFraction), jet.phi);
  for (const list of [event.muons, event.electrons, event.jets, event.genJets]) list.sort((a, b) => b.pt - a.pt);
  return event;
}
