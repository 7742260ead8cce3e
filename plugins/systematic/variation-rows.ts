// What the rows of systematicConfig and weightConfig have in common.
import {
  ConfigError,
  expr,
  expression,
  list,
  map,
  text,
  toExpression,
  type Expression,
  type ExpressionLike,
  type Row,
} from '../../core/index.js';

export interface Member {
  readonly suffix: string;
  readonly index: number;
}

const MOST_MEMBERS = 10_000;

const members = text().map((written, place): Member[] => {
  const [, suffix, labelled] = /^(\w+)\s*:\s*(\d+)$/.exec(written) ?? [];
  if (suffix) return [{ suffix, index: Number(labelled) }];
  const [, first, last = first] = /^(\d+)(?:\s*(?:\.\.|-)\s*(\d+))?$/.exec(written) ?? [];
  const length = Number(last) - Number(first) + 1;
  if (!(length >= 1 && length <= MOST_MEMBERS)) {
    const hint = `Write an index (3), a range of up to ${MOST_MEMBERS} (1..100), or a name with its index (Up:7).`;
    throw new ConfigError(`"${written}" names no members of a family.`, { place, hint });
  }
  return Array.from({ length }, (_, i) => ({ suffix: String(Number(first) + i), index: Number(first) + i }));
});

export const replacementFields = {
  up: expression().optional().describe('The replacement in the variation <name>Up.'),
  down: expression().optional().describe('The replacement in the variation <name>Down.'),
  family: expression().optional().describe('An array of replacements, such as LHEPdfWeight.'),
  members: list(members)
    .optional()
    .describe('Which of them: 1..100 gives <name>1 to <name>100, and MuRUp:7 gives <name>MuRUp from element 7.'),
  split: map(expression())
    .optional()
    .describe('Conditions by name. Each gives <name>_<part>Up and so on, which is nominal where it fails.'),
};

type ReplacementRow = Row<typeof replacementFields> & { readonly name: string };

/** By what follows the row's name in the variation's. */
export function replacementsOf(row: ReplacementRow): Map<string, Expression> {
  const { up, down, family, members: chosen, place } = row;
  if (!family !== !chosen) {
    throw new ConfigError('family and members go together.', {
      place,
      hint: 'For example: family=LHEPdfWeight members=1..100.',
    });
  }
  const replacements = new Map<string, Expression>();
  if (up) replacements.set('Up', up);
  if (down) replacements.set('Down', down);
  const last = Math.max(...(chosen?.flat() ?? []).map(({ index }) => index));
  for (const { suffix, index } of chosen?.flat() ?? []) {
    if (replacements.has(suffix))
      throw new ConfigError(`${row.name}${suffix} is given twice.`, { place: row.placeOf('members') });
    const what = `Element ${index} of the family ${row.name}`;
    const advice = `Cut such events away, or pad the family, as in Take(${String(family).trim()}, ${last + 1}, 1)`;
    replacements.set(suffix, expr`required(${family!}[${index}], ${what}, ${advice})`.at(family!.place));
  }
  return replacements;
}

/** The row's variations by their full names. */
export function variationsOf(
  { name, split }: Pick<ReplacementRow, 'name' | 'split'>,
  replacements: ReadonlyMap<string, Expression>,
  nominal: ExpressionLike,
): Record<string, Expression> {
  const variations = [...replacements].flatMap(([suffix, value]) =>
    split
      ? Object.entries(split).map(([part, condition]) => [
          `${name}_${part}${suffix}`,
          expr`(${condition} ?? false) ? ${value} : ${toExpression(nominal)}`.at(condition.place),
        ])
      : [[name + suffix, value]],
  );
  return Object.fromEntries(variations) as Record<string, Expression>;
}

/** Data has no variations, unless a row that names its samples asks for them. */
export function namesSamples(row: object): boolean {
  const { sample } = row as { sample?: readonly { value: string }[] };
  return sample?.some(({ value }) => value !== 'all' && value !== '*') ?? false;
}
