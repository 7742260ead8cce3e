// The scale factor of the jet energy resolution, in both layouts of CMS's files. In the newer one it takes no
// systematic, and is varied to SF (1 ± SFUncertainty), as PocketCoffea varies it.
import { ConfigError, expr, type Expression, type Place } from '../../core/index.js';
import type { CorrectionSet } from '../correction/correction-set.js';
import type { Correction } from '../correction/correction.js';

const SIDES = new Map(Object.entries({ nom: 0, up: 1, down: -1 }));

interface Factor {
  readonly correction: Correction;
  readonly set?: CorrectionSet;
  /** The name of its uncertainty, or none, where that is not the usual one. */
  readonly uncertainty?: string;
  readonly place?: Place;
}

export function resolutionFactor(
  { correction, set, uncertainty, place }: Factor,
  systematic: string,
  evaluate: (correction: Correction, strings: readonly string[]) => Expression,
): Expression {
  if (correction.inputs.some(({ type }) => type === 'string')) return evaluate(correction, [systematic]);
  const [nominal, side] = [evaluate(correction, []), SIDES.get(systematic)];
  if (side === undefined) throw new ConfigError(`The systematic is nom, up or down, not "${systematic}".`, { place });
  if (side === 0) return nominal;
  const usual = correction.name.replace('ScaleFactor', 'SFUncertainty');
  if (!set || (!uncertainty && (usual === correction.name || !set.names.includes(usual)))) {
    throw new ConfigError(`${correction.signature} takes no systematic, and its file has no SFUncertainty for it.`, {
      place,
      hint: 'In jetEnergyScaleConfig, name its relative uncertainty with jerUncertainty, or set that to none.',
    });
  }
  return expr`${nominal} * (1 + ${side} * ${evaluate(set.get(uncertainty ?? usual, place), [])})`;
}
