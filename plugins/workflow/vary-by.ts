// A variation whose columns end in _up and _down, as the compact actions make them.
import type { MomentumSteps } from '../momentum/steps.js';
import { SIDES, type Target } from './action.js';

interface VariedColumns {
  readonly inputPtColumn: string;
  readonly outputPtPrefix: string;
  readonly applyToMass: boolean;
  readonly inputMassColumn?: string;
  readonly outputMassPrefix?: string;
}

/** `define` makes the columns of one side. */
export function varyBy(
  { steps, frame }: Target<MomentumSteps>,
  name: string,
  { inputPtColumn, outputPtPrefix, applyToMass, inputMassColumn, outputMassPrefix }: VariedColumns,
  define: (side: 'up' | 'down', pt: string, mass: readonly [applies: boolean, from: string, to: string]) => void,
): void {
  const usual = steps.massOf(inputPtColumn);
  const from = applyToMass ? (inputMassColumn ?? (frame.has(usual) ? usual : '')) : '';
  const [up, down] = SIDES.map((side) => {
    const pt = `${outputPtPrefix}_${side}`;
    const mass = from && (outputMassPrefix ? `${outputMassPrefix}_${side}` : steps.massOf(pt) || `${pt}_mass`);
    define(side, pt, [mass !== '', from, mass]);
    return { pt, mass };
  });
  steps.addVariation(name, up.pt, down.pt, up.mass, down.mass);
}
