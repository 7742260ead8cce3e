import { matchesAnyName } from '../config/sample-patterns.js';
import { list, placed, text, type SettingValues } from '../config/schema.js';
import type { Place } from '../errors.js';

export interface VariationPattern {
  readonly value: string;
  readonly place?: Place;
}

const patterns = (): ReturnType<typeof list<VariationPattern>> => list(placed(text()));

/** The fields of any row whose results can be limited to some variations. */
export const variationFields = {
  variations: patterns()
    .optional()
    .describe('The variations to compute: names or globs, "all" (the default) or "none".'),
  skipVariations: patterns().optional().describe('Variations to leave out: names or globs.'),
};

export const variationSettings = {
  ...variationFields,
  dataVariations: patterns().optional().describe('The variations that data gets too: names or globs, or "all".'),
};

export type VariationChoice = Partial<SettingValues<typeof variationFields>>;

const ALL = /^(all|true|yes|on)$/i;
const NONE = /^(none|false|no|off|nominal)$/i;

export function isKeyword({ value }: VariationPattern): boolean {
  return ALL.test(value) || NONE.test(value);
}

/** `jes` stands for `jesUp` and `jesDown`. */
export function matchesVariation({ value }: VariationPattern, variation: string): boolean {
  return ALL.test(value) || matchesAnyName(value, [variation, variation.replace(/(Up|Down)$/, '')]);
}

export function allows({ variations, skipVariations }: VariationChoice, variation: string): boolean {
  const matches = (pattern: VariationPattern): boolean => matchesVariation(pattern, variation);
  return (variations?.some(matches) ?? true) && !skipVariations?.some(matches);
}
