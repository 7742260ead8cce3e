// All that can be known of an analysis before its first event. It changes no file.
import type { Analysis } from '../core/analysis/analysis.js';
import type { RunLogger } from '../core/logger.js';
import type { SampleResults } from '../core/results/results.js';
import { Run } from '../core/run/run.js';
import { counted } from '../core/wording.js';
import { checkOutputs } from './outputs.js';

/** `jesUp, jesDown` as `jes{Up,Down}`. */
function inPairs(variations: readonly string[]): string[] {
  return variations.flatMap((name) => {
    const [, stem, side] = /^(.*)(Up|Down)$/.exec(name) ?? [];
    const isPair = side !== undefined && ['Up', 'Down'].every((each) => variations.includes(stem + each));
    return !isPair ? name : side === 'Up' ? `${stem}{Up,Down}` : [];
  });
}

/** The histograms that the same variations reach stand together. */
function reachOf({ entries }: SampleResults): string[] {
  const variationsOf = new Map<string, string[]>();
  for (const { path, variation } of entries.filter(({ booked }) => booked)) {
    variationsOf.set(path, [...(variationsOf.get(path) ?? []), ...(variation === undefined ? [] : [variation])]);
  }
  const pathsOf = new Map<string, string[]>();
  for (const [path, variations] of variationsOf) {
    const listed = inPairs(variations).join(', ') || 'none';
    pathsOf.set(listed, [...(pathsOf.get(listed) ?? []), path]);
  }
  return [...pathsOf].flatMap(([listed, paths]) => [`  Histograms: ${paths.join(', ')}`, `    Variations: ${listed}`]);
}

/** Throws what `run` would throw before its first event, or else describes the analysis. */
export async function checkAnalysis(analysis: Analysis, logger: RunLogger): Promise<string> {
  const run = await Run.prepare(analysis, logger, { isCheck: true });
  try {
    const empty = await checkOutputs(run, 'check');
    const described = empty.samples.map((results, index) => {
      const { name, dtype, files } = results.sample;
      const branches = run.lifeCycles[index].frame.newLoop().branchNames();
      return [
        `${name} (${dtype}, ${counted(files.length, 'file')})`,
        `  Reads: ${branches.sort().join(', ') || 'no branch'}`,
        ...reachOf(results),
      ].join('\n');
    });
    const { length } = logger.warnings;
    const verdict =
      length > 0 ? `The analysis can run, but has ${counted(length, 'warning')}.` : 'The analysis is sound.';
    return [...described, `${verdict} No event was read.`].join('\n\n');
  } finally {
    await run.close();
  }
}
