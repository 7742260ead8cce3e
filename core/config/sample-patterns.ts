import picomatch from 'picomatch';
import type { SampleDescription } from '../datasets/sample.js';

/** The words that `sample=` may call this sample by. */
export function namesOfSample({ name, dtype, fields }: Pick<SampleDescription, 'name' | 'dtype' | 'fields'>): string[] {
  return ['all', dtype, name, fields.process, fields.group, fields.split_from]
    .filter((word) => word !== undefined)
    .map(String);
}

export function matchesAnyName(pattern: string, names: readonly string[]): boolean {
  if (names.includes(pattern)) return true;
  if (!/[*?[{]/.test(pattern)) return false;
  const matches = picomatch(pattern, { dot: true, bash: true, nonegate: true, noextglob: true });
  return names.some((name) => matches(name));
}
