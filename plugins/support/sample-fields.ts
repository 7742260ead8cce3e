import { ConfigError, list, suggestName, text, type Config, type Place, type Sample } from '../../core/index.js';

export const yearField = list(text()).optional().describe('Limits it to the samples of these years.');

/** The period of data taking: the year, or else the era. */
export function yearOf({ fields }: Sample): string | undefined {
  return (fields.year ?? fields.era)?.toString();
}

/** The entries that are for every year or for the sample's. If there are entries, the sample must have one. */
export function ofYear<T extends { readonly year?: readonly string[]; readonly place: Place }>(
  entries: readonly T[],
  sample: Sample,
): T[] {
  const dated = entries.find((entry) => entry.year);
  if (!dated) return [...entries];
  const year = yearOf(sample);
  if (year === undefined) {
    throw new ConfigError(`This is for some years only, and the sample ${sample.name} has no year.`, {
      place: dated.place,
      hint: 'Give it one in the manifest, or set the main key year.',
    });
  }
  const chosen = entries.filter((entry) => entry.year?.includes(year!) ?? true);
  if (chosen.length > 0) return chosen;
  throw new ConfigError(`No entry is for ${year}, the year of the sample ${sample.name}.`, {
    place: dated.place,
    hint: `There are entries for ${[...new Set(entries.flatMap((entry) => entry.year ?? []))].join(', ')}.`,
  });
}

/** Fills in `{sample}`, `{group}`, `{year}` and the sample's other fields. */
export function withSampleFields(template: string, sample: Sample, place?: Place): string {
  const { fields, name } = sample;
  // Only the fields that are named are read, since results are taken to depend on all that are.
  const derived: Record<string, () => unknown> = {
    sample: () => name,
    group: () => fields.group ?? fields.process ?? name,
    year: () => yearOf(sample),
  };
  return template.replace(/\{(\w+)\}/g, (whole, field: string) => {
    const value = Object.hasOwn(derived, field)
      ? derived[field]()
      : Object.hasOwn(fields, field)
        ? fields[field]
        : undefined;
    // The name of a CMS dataset is full of slashes.
    if (value !== undefined) return String(value).replace(/[/\\]/g, '_');
    const known = new Set([...Object.keys(fields), ...Object.keys(derived)].filter((other) => other !== field));
    throw new ConfigError(`The sample ${name} has no field to put in place of ${whole}.`, {
      place,
      hint: suggestName(field, known),
    });
  });
}

/** False for a sample that is simulation only because that is the default. */
export function isDeclaredSimulation({ isData, fields }: Sample, config: Config): boolean {
  const isNamedSo = (): boolean => [fields.type, fields.primaryDataset].some((word) => /^mc(_|$)/i.test(String(word)));
  return !isData && (config.has('dtype') || config.has('datasetManifest') || isNamedSo());
}
