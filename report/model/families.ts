import { ConfigError } from '../../core/errors.js';
import type { Logger } from '../../core/logger.js';
import type { FamilyRow } from '../settings.js';
import { total, type Bins } from './bins.js';
import { select } from './patterns.js';
import type { Varied } from './view.js';

type Spread = (shifts: readonly number[]) => [up: number, down: number];

const symmetric = (size: number): [number, number] => [size, -size];

/** From the change of one bin under each member, to its change up and down. */
const SPREADS: Readonly<Record<FamilyRow['method'], Spread>> = {
  envelope: (shifts) => [Math.max(0, ...shifts), Math.min(0, ...shifts)],
  hessian: (shifts) => symmetric(Math.hypot(...shifts)),
  replicas(shifts) {
    const mean = total(shifts) / shifts.length;
    return symmetric(Math.hypot(...shifts.map((shift) => shift - mean)) / Math.sqrt(shifts.length - 1));
  },
};

interface Family {
  readonly members: readonly string[];
  readonly sides: readonly string[];
  readonly spread: Spread;
}

function familyOf({ name, members: written, method, place }: FamilyRow, known: ReadonlySet<string>): Family {
  const members = select('variation', written?.length ? written : [{ value: `${name}*`, place }], known);
  if (members.length < 2 && method !== 'hessian') {
    throw new ConfigError(`The family "${name}" has only the member ${members[0]}.`, {
      place,
      hint: 'List more members, or mirror this one with method=hessian.',
    });
  }
  return { members, sides: [`${name}Up`, `${name}Down`], spread: SPREADS[method] };
}

/** Sets of variations, such as those of a PDF, that together make one uncertainty with two sides. */
export class Families {
  private readonly families: Family[] = [];

  /** `known` holds all the variations of the run. Without any, as with data alone, there is nothing to combine. */
  constructor(rows: readonly FamilyRow[], known: ReadonlySet<string>) {
    for (const row of known.size > 0 ? rows : []) {
      const family = familyOf(row, known);
      const { members, sides } = family;
      const twice = members.find((name) => this.families.some((other) => other.members.includes(name)));
      const taken = this.namesAfter(known).find((name) => sides.includes(name) && !members.includes(name));
      if (twice ?? taken) {
        const reason = twice ? `${twice} is a member of two families.` : `A variation is called ${taken} already.`;
        throw new ConfigError(reason, { place: row.place, hint: twice ? 'Narrow its members.' : 'Rename the family.' });
      }
      this.families.push(family);
    }
  }

  /** The variations that `combine` makes of these. */
  namesAfter(names: Iterable<string>): string[] {
    const sidesOf = (name: string): readonly string[] =>
      this.families.find(({ members }) => members.includes(name))?.sides ?? [name];
    return [...new Set([...names].flatMap(sidesOf))];
  }

  /** Not linear, so it comes after all rebinning and adding. */
  combine({ nominal, variations }: Varied<Bins>): Varied<Bins> {
    const combined = new Map(variations);
    for (const { members, sides, spread } of this.families) {
      if (!members.some((name) => variations.has(name))) continue;
      const contents = members.map((name) => (variations.get(name) ?? nominal).values);
      const shifts = nominal.values.map((value, bin) => spread(contents.map((values) => values[bin] - value)));
      for (const name of members) combined.delete(name);
      sides.forEach((side, i) =>
        combined.set(side, { ...nominal, values: nominal.values.map((value, bin) => value + shifts[bin][i]) }),
      );
    }
    return { nominal, variations: combined };
  }
}

/** A hundred replicas would make a band seven times too wide. */
export function warnOfLooseMembers(variations: readonly string[], logger: Logger): void {
  const numbered = variations.filter((name) => /\D\d+$/.test(name));
  const stemOf = (name: string): string => name.replace(/\d+$/, '');
  for (const stem of new Set(numbered.map(stemOf))) {
    const { length } = numbered.filter((name) => stemOf(name) === stem);
    if (length < 3) continue;
    logger.warn(
      `Plots and tables take the ${length} variations ${stem}<number> as independent. ` +
        `Say how they combine with {name: ${stem}, method: hessian, replicas or envelope} in familyConfig.`,
    );
  }
}
