// Merges ROOT files: the results of runs, the trees of skims, and histograms that other programs wrote.
import { EventloomError } from '../errors.js';
import type { Compression } from '../io/codecs/blocks.js';
import { isMetaClass } from '../io/histograms/read-objects.js';
import { withInput, type InputFile } from '../io/open-input.js';
import { withoutCredentials } from '../io/sources/location.js';
import { META_COMPRESSION, TREE_COMPRESSION } from '../io/write/compression.js';
import { RootFileWriter } from '../io/write/root-file-writer.js';
import type { RunLogger } from '../logger.js';
import { putMetaObjects, readMetaFile } from '../output/meta-file.js';
import { assembleMetaObjects, madeByRun } from '../results/assemble.js';
import type { MetaObject } from '../results/entry.js';
import { recordedDifferences, uncheckedInFirstRelease } from '../results/first-release.js';
import { reckon } from '../results/pipeline.js';
import type { RunResults } from '../results/results.js';
import { INDEX_PATH, resultsIn } from '../results/store.js';
import { uniteResults } from '../results/unite.js';
import { listSome } from '../wording.js';
import { JoinedTree } from './join-trees.js';
import { blaming, ObjectSum } from './merge-objects.js';
import { JoinedOrigins } from './join-origins.js';

interface MergeSummary {
  readonly histograms: number;
  /** The entries of each tree. */
  readonly trees: ReadonlyMap<string, number>;
}

class Merger {
  private readonly trees = new Map<string, JoinedTree>();
  /** What is not the result of a run. */
  private readonly others = new ObjectSum();
  private readonly origins = new JoinedOrigins();
  private results?: RunResults;
  /** The first meta file's, for comparing runs that have no identity. */
  private provenance?: RunResults['provenance'];
  private first?: string;

  constructor(
    private readonly output: RootFileWriter,
    private readonly decidingKeys: readonly string[],
    private readonly logger: RunLogger,
  ) {}

  async add(location: string, input: InputFile): Promise<void> {
    await this.addObjects(location);
    await this.addTrees(input);
    this.first ??= input.location;
  }

  finish(): MergeSummary {
    const { results, others, origins, logger } = this;
    for (const warning of [...others.warnings(), ...origins.warnings()]) logger.warn(warning);
    const warnings = [...new Set([...(results?.warnings ?? []), ...logger.lastingWarnings])];
    const ofRuns = results ? assembleMetaObjects({ ...results, warnings }, reckon(results, logger)) : [];
    const objects = [...ofRuns, ...others.objects, ...origins.record()];
    logger.stopIfStrict();
    for (const tree of this.trees.values()) tree.close();
    putMetaObjects(this.output, objects);
    return {
      histograms: objects.filter(([path, { kind }]) => kind === 'histogram' && !path.startsWith('eventloom/')).length,
      trees: new Map([...this.trees].map(([name, { entries }]) => [name, entries])),
    };
  }

  private async addObjects(location: string): Promise<void> {
    const [objects, file] = [await readMetaFile(location), withoutCredentials(location)];
    const part = objects.has(INDEX_PATH) ? resultsIn(objects, file) : undefined;
    if (this.first !== undefined && !part !== !this.results) {
      throw new EventloomError(`This is ${part ? '' : 'not '}the meta file of a run, unlike ${this.first}.`, {
        place: { file },
        hint: 'Merge meta files and skims separately.',
      });
    }
    this.origins.takeFrom(objects, file);
    blaming(file, () => {
      if (part) this.addResults(part, objects, file);
      this.others.add(objects);
    });
  }

  /** Leaves in `objects` those that the run did not put there. */
  private addResults(part: RunResults, objects: Map<string, MetaObject>, file: string): void {
    const { results, logger } = this;
    for (const path of [...objects.keys()].filter(madeByRun(part))) objects.delete(path);
    this.provenance ??= part.provenance;
    const isOld = ({ samples }: RunResults): boolean => samples.some(({ identity }) => !identity);
    if (results && [results, part].some(isOld)) {
      const differences = recordedDifferences(this.provenance, part.provenance, this.decidingKeys);
      logger.info(uncheckedInFirstRelease('A file to merge', differences !== undefined));
      if (differences?.length) {
        logger.warn(
          `${this.first} and ${file} were made with configs that differ in ${listSome(differences)}, so their sum may be the result of neither.`,
        );
      }
    }
    this.results = results ? uniteResults(results, part, (message) => logger.warn(message)) : part;
  }

  private async addTrees(input: InputFile): Promise<void> {
    const [contents, tables] = [await input.list(), await input.tables()];
    const names = tables.map(({ name }) => name);
    const place = { file: input.location };
    const foreign = contents.filter(({ path, className }) => !isMetaClass(className) && !names.includes(path));
    if (foreign.length > 0) {
      const described = listSome(foreign.map(({ path, className }) => `"${path}" (${className})`));
      this.logger.warn(`Only trees, histograms and TNamed objects are merged. Left out: ${described}.`);
    }
    const odd = [...names, ...this.trees.keys()].find((name) => names.includes(name) !== this.trees.has(name));
    if (this.first !== undefined && odd !== undefined) {
      const reason = `This file ${names.includes(odd) ? 'has a' : 'has no'} tree "${odd}", unlike ${this.first}.`;
      throw new EventloomError(reason, { place, hint: 'Only files with the same trees can be joined.' });
    }
    for (const { name, kind } of tables) {
      if (kind === 'RNTuple') this.logger.warn(`The RNTuple "${name}" becomes a TTree.`);
      const table = await input.openTable(name);
      const title = contents.find(({ path }) => path === name)?.title ?? '';
      const tree = this.trees.get(name) ?? new JoinedTree(this.output, name, title, table);
      this.trees.set(name, tree);
      await tree.append(table);
    }
  }
}

interface MergeOutput {
  readonly stagingPath: string;
  readonly shownPath: string;
  /** By default that of skims if there are trees, and otherwise that of meta files. */
  readonly compression?: Compression;
  /** The keys that decide what a run fills, by which those of release 0.1 are compared. */
  readonly decidingKeys?: readonly string[];
}

/** Adds the histograms and joins the trees of these files, one file at a time. */
export async function mergeFiles(
  locations: readonly string[],
  { stagingPath, shownPath, compression, decidingKeys = [] }: MergeOutput,
  logger: RunLogger,
): Promise<MergeSummary> {
  const hasTrees = await withInput(locations[0], async (input) => (await input.tables()).length > 0);
  const output = new RootFileWriter(
    stagingPath,
    compression ?? (hasTrees ? TREE_COMPRESSION : META_COMPRESSION),
    shownPath,
  );
  try {
    const merger = new Merger(output, decidingKeys, logger);
    for (const location of locations) await withInput(location, (input) => merger.add(location, input));
    const summary = merger.finish();
    output.close();
    return summary;
  } finally {
    output.discard();
  }
}
