import { resolve } from 'node:path';
import { expandPath } from '../../core/config/paths.js';
import { samplesNamed } from '../../core/datasets/query.js';
import { stitchGroups, stitchingJson } from '../../core/results/stitching.js';
import { readRunResults } from '../../core/results/store.js';
import { writeOutput } from '../../app/write-output.js';

export async function stitchDatasets(metaFile: string, names: readonly string[], output: string): Promise<void> {
  const input = expandPath(metaFile);
  const { samples } = await readRunResults(input);
  const patterns = (names.length > 0 ? names : ['all']).map((value) => ({ value, place: { file: 'command line' } }));
  const described = samples.map(({ sample }) => sample);
  const chosen = new Set(samplesNamed(patterns, described));
  const groups = stitchGroups(samples.filter(({ sample }) => chosen.has(sample)));
  await writeOutput(resolve(expandPath(output)), stitchingJson(groups), [resolve(input)]);
  for (const { name, factors } of groups) {
    for (const [sample, values] of factors) {
      console.log(`${name}, ${sample}: ${values.map((value) => value.toFixed(4)).join(' ')}`);
    }
  }
  console.log(`Written to ${output}`);
}
