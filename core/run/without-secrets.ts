import type { SampleDescription } from '../datasets/sample.js';
import { withoutCredentials } from '../io/sources/location.js';
import type { Coverage } from '../results/coverage.js';

/** URLs that differ only in what is hidden get numbers, since each file has its own sum of weights. */
function newNamer(): (location: string) => string {
  const [names, counts] = [new Map<string, string>(), new Map<string, number>()];
  return (location) => {
    if (!names.has(location)) {
      const shown = withoutCredentials(location);
      const count = (counts.get(shown) ?? 0) + 1;
      counts.set(shown, count);
      names.set(location, count > 1 ? `${shown} (${count})` : shown);
    }
    return names.get(location)!;
  };
}

/** As they may be stored: no URL has credentials, and each file has the same name throughout. */
export function withoutSecrets(
  sample: SampleDescription,
  coverage: Coverage,
): { sample: SampleDescription; coverage: Coverage } {
  const nameOf = newNamer();
  const friends = sample.friends.map((friend) => ({ ...friend, files: friend.files.map(withoutCredentials) }));
  const files = coverage.files.map((file) => ({ ...file, location: nameOf(file.location) }));
  return {
    sample: { ...sample, files: sample.files.map(nameOf), furtherFiles: undefined, friends },
    coverage: { ...coverage, files, fileCount: sample.dataset?.fileCount },
  };
}
