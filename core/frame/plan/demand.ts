// Who asks for a term. Terms with the same demand are needed for the same events at the same time, and can be fused.
import type { Selection } from './selection.js';

/** A pass is the steps of one variation. */
export const SEVERAL_PASSES = -1;

export interface Demand {
  readonly id: number;
  readonly pass: number;
  /** None is within another. */
  readonly selections: readonly Selection[];
}

/** Equal demands are one object. */
export class Demands {
  private readonly known = new Map<string, Demand>();
  private readonly unions = new Map<string, Demand>();

  of(pass: number, selections: readonly Selection[]): Demand {
    const key = `${pass} ${selections.map(({ id }) => id).sort()}`;
    let demand = this.known.get(key);
    if (!demand) this.known.set(key, (demand = { id: this.known.size, pass, selections }));
    return demand;
  }

  union(demands: ReadonlySet<Demand>): Demand {
    const [first, ...others] = demands;
    if (others.length === 0) return first;
    const key = [first, ...others].map(({ id }) => id).join();
    let union = this.unions.get(key);
    if (!union) {
      const all = new Set([...demands].flatMap(({ selections }) => selections));
      const isCovered = ({ parent }: Selection): boolean =>
        parent !== undefined && (all.has(parent) || isCovered(parent));
      const pass = others.every((other) => other.pass === first.pass) ? first.pass : SEVERAL_PASSES;
      this.unions.set(
        key,
        (union = this.of(
          pass,
          [...all].filter((selection) => !isCovered(selection)),
        )),
      );
    }
    return union;
  }
}
