const MOST_SHOWN = 8;

/** Trees that were trained on a data frame cut on the positions of its categories, which users don't expect. */
export function categoryCodeWarnings(what: string, categories: readonly unknown[]): string[] {
  if (categories.every((category, code) => category === code)) return [];
  const shown = categories.slice(0, MOST_SHOWN).map((category, code) => `${code} for ${JSON.stringify(category)}`);
  if (categories.length > MOST_SHOWN) shown.push('...');
  return [`${what} must be given as the code of its category, not as its value: ${shown.join(', ')}.`];
}
