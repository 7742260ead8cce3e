import { EventloomError } from '../errors.js';
import type { Compression } from '../io/codecs/blocks.js';
import { isMetaClass } from '../io/histograms/read-objects.js';
import { openInput, type InputFile } from '../io/open-input.js';
import { withoutCredentials } from '../io/sources/location.js';
import { META_COMPRESSION, TREE_COMPRESSION } from '../io/write/compression.js';
import { RootFileWriter } from '../io/write/root-file-writer.js';
import type { Logger } from '../logger.js';
import { putMetaObjects, readMetaFile } from '../output/meta-file.js';
import { INDEX_PATH, resultsIn, type StoredResults } from '../output/stored-results.js';
import { listSome } from '../wording.js';
import { JoinedTree } from './join-trees.js';
import { blaming, ObjectSum } from './merge-objects.js';
import { assemble, mergeResults } from './merge-results.js';

const SILENT: Logger = { info() {}, warn() {} };

interface MergeSummary {
  readonly histograms: number;
  /** The entries of each tree. */
  readonly trees: ReadonlyMap<string, number>;
}

class Merger {
  private readonly trees = new Map<string, JoinedTree>();
  /** What is not the result of a run. */
  private readonly others = new ObjectSum();
  private readonly warnings = new Set<string>();
  private results?: StoredResults;
  private first?: string;

  constructor(private readonly output: RootFileWriter) {}

  async add(location: string, input: InputFile): Promise<void> {
    await this.addObjects(location);
    await this.addTrees(input);
    this.first ??= input.location;
  }

  async finish(logger: Logger): Promise<MergeSummary> {
    const warnings = [...this.warnings, ...this.others.warnings()];
    for (const warning of warnings) logger.warn(warning);
    const results = this.results && { ...this.results, warnings: [...this.results.warnings, ...warnings] };
    const objects = [...(results ? await assemble(results, logger) : []), ...this.others.objects];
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
    if (part) for (const path of (await assemble(part, SILENT)).keys()) objects.delete(path);
    blaming(file, () => {
      this.results = this.results && part ? mergeResults(this.results, part, (text) => this.warnings.add(text)) : part;
      this.others.add(objects);
    });
  }

  private async addTrees(input: InputFile): Promise<void> {
    const [contents, tables] = [await input.list(), await input.tables()];
    const names = tables.map(({ name }) => name);
    const place = { file: input.location };
    const foreign = contents.filter(({ path, className }) => !isMetaClass(className) && !names.includes(path));
    if (foreign.length > 0) {
      const described = listSome(foreign.map(({ path, className }) => `"${path}" (${className})`));
      this.warnings.add(`Only trees, histograms and TNamed objects are merged. Left out: ${described}.`);
    }
    const odd = [...names, ...this.trees.keys()].find((name) => names.includes(name) !== this.trees.has(name));
    if (this.first !== undefined && odd !== undefined) {
      const reason = `This file ${names.includes(odd) ? 'has a' : 'has no'} tree "${odd}", unlike ${this.first}.`;
      throw new EventloomError(reason, { place, hint: 'Only files with the same trees can be joined.' });
    }
    for (const { name, kind } of tables) {
      if (kind === 'RNTuple') this.warnings.add(`The RNTuple "${name}" becomes a TTree.`);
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
}

/** Adds the histograms and joins the trees of these files, one file at a time. */
export async function mergeFiles(
  locations: readonly string[],
  { stagingPath, shownPath, compression }: MergeOutput,
  logger: Logger,
): Promise<MergeSummary> {
  const hasTrees = await withInput(locations[0], async (input) => (await input.tables()).length > 0);
  const output = new RootFileWriter(
    stagingPath,
    compression ?? (hasTrees ? TREE_COMPRESSION : META_COMPRESSION),
    shownPath,
  );
  try {
    const merger = new Merger(output);
    for (const location of locations) await withInput(location, (input) => merger.add(location, input));
    const summary = await merger.finish(logger);
    output.close();
    return summary;
  } finally {
    output.discard();
  }
}

async function withInput<T>(location: string, use: (input: InputFile) => Promise<T>): Promise<T> {
  const input = await openInput(location);
  try {
    return await use(input);
  } finally {
    await input.close();
  }
}
