// What can be told of a manifest's samples from their files, without an analysis.
import type { Config } from '../core/config/config.js';
import { factsOf } from '../core/datasets/file-facts.js';
import type { SampleDescription } from '../core/datasets/sample.js';
import { BadFileError } from '../core/errors.js';
import { withInput } from '../core/io/open-input.js';
import type { Logger } from '../core/logger.js';
import type { CoveredFile } from '../core/results/coverage.js';
import { doubtsAbout } from '../core/results/doubts.js';
import type { SampleResults } from '../core/results/results.js';
import { SampleInputs } from '../core/run/sample-inputs.js';
import { mapSome } from '../core/run/survey.js';
import { withoutSecrets } from '../core/run/without-secrets.js';

export async function checkManifestFiles(
  samples: readonly SampleDescription[],
  config: Config,
  logger: Logger,
): Promise<void> {
  const inputs = new SampleInputs(config);
  const empty: SampleResults[] = [];
  for (const sample of samples) {
    const files = await mapSome(sample.files, async (location): Promise<CoveredFile> => {
      try {
        return {
          ...(await withInput(location, (file) => factsOf(file, location, sample, inputs.treeOf(sample)))),
          read: 'all',
        };
      } catch (error) {
        // A run reports a bad file, or skips it.
        if (error instanceof BadFileError) return { location, read: 'all' };
        throw error;
      }
    });
    empty.push({ ...withoutSecrets(sample, { files, events: 0 }), entries: [], derivations: [] });
  }
  for (const doubt of doubtsAbout(empty)) logger.warn(doubt);
}
