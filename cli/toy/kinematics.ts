import type { Random } from './random.js';

export interface Momentum {
  readonly px: number;
  readonly py: number;
  readonly pz: number;
  readonly mass: number;
}

export function fromRapidity(px: number, py: number, rapidity: number, mass: number): Momentum {
  return { px, py, pz: Math.sqrt(mass * mass + px * px + py * py) * Math.sinh(rapidity), mass };
}

export function massless(pt: number, eta: number, phi: number): Momentum {
  return fromRapidity(pt * Math.cos(phi), pt * Math.sin(phi), eta, 0);
}

export function ptOf({ px, py }: Pick<Momentum, 'px' | 'py'>): number {
  return Math.sqrt(px * px + py * py);
}

export function etaOf(momentum: Momentum): number {
  return Math.asinh(momentum.pz / ptOf(momentum));
}

export function phiOf({ px, py }: Pick<Momentum, 'px' | 'py'>): number {
  return Math.atan2(py, px);
}

export function wrapAngle(phi: number): number {
  return phi - 2 * Math.PI * Math.round(phi / (2 * Math.PI));
}

/** A decay into two, the same in all directions in the parent's frame. */
export function decay(random: Random, parent: Momentum, massA: number, massB: number): [Momentum, Momentum] {
  const { px, py, pz, mass } = parent;
  const restEnergy = (mass * mass + massA * massA - massB * massB) / (2 * mass);
  const p = Math.sqrt(restEnergy * restEnergy - massA * massA);
  const [cosTheta, phi] = [random.uniform(-1, 1), random.angle()];
  const pt = p * Math.sqrt(1 - cosTheta * cosTheta);
  const [x, y, z] = [pt * Math.cos(phi), pt * Math.sin(phi), p * cosTheta];
  const energy = Math.sqrt(mass * mass + px * px + py * py + pz * pz);
  const boost = ((px * x + py * y + pz * z) / (energy + mass) + restEnergy) / mass;
  const a = { px: x + boost * px, py: y + boost * py, pz: z + boost * pz, mass: massA };
  return [a, { px: px - a.px, py: py - a.py, pz: pz - a.pz, mass: massB }];
}
