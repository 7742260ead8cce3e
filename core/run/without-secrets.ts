import { withoutCredentials } from '../io/sources/location.js';
import type { SampleResults } from '../output/run-results.js';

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

/** Results as they may be stored: no URL has credentials, and each file has the same name throughout. */
export function withoutSecrets(results: SampleResults): SampleResults {
  const nameOf = newNamer();
  const files = results.sample.files.map(nameOf);
  const friends = results.sample.friends.map((friend) => ({ ...friend, files: friend.files.map(withoutCredentials) }));
  let { dataset } = results.sample;
  if (dataset?.runs) {
    const totals = Object.entries(dataset.runs.byFile).map(([file, sums]) => [nameOf(file), sums] as const);
    dataset = { ...dataset, runs: { ...dataset.runs, byFile: Object.fromEntries(totals) } };
  }
  return {
    ...results,
    sample: { ...results.sample, files, friends, dataset },
    files: results.files.map(nameOf),
    skippedFiles: results.skippedFiles.map(nameOf),
  };
}
