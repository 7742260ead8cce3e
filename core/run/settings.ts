import { flag, integer, list, number, outputPath, placed, text } from '../config/schema.js';
import { ConfigError } from '../errors.js';

const MOST_THREADS = 1024;

export const runSettings = {
  treeList: list(placed(text()))
    .map(([main, ...others], place) => {
      if (main) return { main: main.value, friends: others };
      throw new ConfigError('treeList names no tree.', { place });
    })
    .optional()
    .describe('The tree or RNTuple; by default Events, or the only one. Further trees of the same files are friends.'),
  firstEntry: integer({ min: 0 }).optional().describe("The first entry to read, counted through a sample's files."),
  lastEntry: integer({ min: -1 })
    .map((entry) => (entry < 0 ? undefined : entry))
    .optional()
    .describe('The entry to stop before; -1 is the end.'),
  threads: integer({ max: MOST_THREADS })
    .default(-1)
    .describe('How many threads to use; -1 is every core that the job may use.'),
  taskSize: number({ min: 1e-3 })
    .optional()
    .describe('The megabytes of input in one task, 16 by default. If it is set, even a small input uses every thread.'),
  skipBadFiles: flag().default(false).describe('Leaves out, whole, each input file that is missing or damaged.'),
  metaFile: outputPath()
    .optional()
    .describe(
      'The ROOT file for histograms, cutflows, counters and provenance. By default it is named after the skim or the config, with _meta.',
    ),
  strict: flag().default(false).yielding().describe('Turns every warning into an error.'),
  batch: flag().default(false).describe('Hides the progress bar.'),
  histogramBackend: text().optional().describe('Accepted from RDFAnalyzerCore configs; it has no effect.'),
};
