import type { Combination } from '../../core/results/sum.js';
import type { RunResults } from '../../core/results/results.js';
import { GLOBAL } from './view.js';

function closure(start: Iterable<string>, neighbours: (region: string) => Iterable<string>): Set<string> {
  const reached = new Set(start);
  for (const region of reached) for (const next of neighbours(region)) reached.add(next);
  return reached;
}

/** Which regions are known to contain which: `global` all others, a parent its children, and a sum its parts. */
export class Regions {
  private readonly containers = new Map([[GLOBAL, new Set<string>()]]);

  constructor({ samples }: RunResults, sums: Combination['regionParts']) {
    for (const { role, object, booked } of samples.flatMap(({ entries }) => entries)) {
      if (booked?.region !== undefined) this.contain(booked.region, GLOBAL);
      else if (role === 'regionParents' && object.kind === 'text') {
        const parents = JSON.parse(object.text) as Record<string, string | null>;
        for (const [region, parent] of Object.entries(parents)) this.contain(region, parent ?? GLOBAL);
      }
    }
    for (const [sum, parts] of sums) {
      this.contain(sum, GLOBAL);
      for (const part of parts) this.contain(part, sum);
    }
  }

  get names(): string[] {
    return [...this.containers.keys()];
  }

  /** These regions, those inside them, and all that contain any of these. */
  sharingEventsWith(regions: Iterable<string>): Set<string> {
    const inside = closure(regions, (outer) => this.names.filter((name) => this.containers.get(name)?.has(outer)));
    return closure(inside, (name) => this.containers.get(name) ?? []);
  }

  private contain(region: string, outer: string): void {
    this.containers.set(region, (this.containers.get(region) ?? new Set<string>()).add(outer));
  }
}
