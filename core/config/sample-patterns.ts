import picomatch from 'picomatch';

export interface NamedSample {
  readonly name: string;
  readonly dtype: 'mc' | 'data';
  readonly fields: Readonly<Record<string, string | number | boolean>>;
  readonly aliases?: readonly string[];
}

/** The words that `sample=` may call this sample by. */
export function namesOfSample({ name, dtype, fields, aliases = [] }: NamedSample): string[] {
  return ['all', dtype, name, fields.process, fields.group, ...aliases]
    .filter((word) => word !== undefined)
    .map(String);
}

export function matchesSample(patterns: readonly string[], sample: NamedSample): boolean {
  const names = namesOfSample(sample);
  return patterns.some((pattern) => matchesAnyName(pattern, names));
}

export function matchesAnyName(pattern: string, names: readonly string[]): boolean {
  if (names.includes(pattern)) return true;
  if (!/[*?[{]/.test(pattern)) return false;
  const matches = picomatch(pattern, { dot: true, bash: true, nonegate: true, noextglob: true });
  return names.some((name) => matches(name));
}
