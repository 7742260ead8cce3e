// A user's commands, in this process and in one folder.
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { HOST } from '../../api/host.js';
import { checkAnalysis } from '../../app/check.js';
import { loadAnalysis } from '../../app/load-analysis.js';
import { mergeOutputs } from '../../app/merge.js';
import { redraw } from '../../app/redraw.js';
import { resumeRun } from '../../app/resume.js';
import { runAnalysis } from '../../app/run.js';
import { Config } from '../../core/config/config.js';
import { EventloomError } from '../../core/errors.js';
import { RunLogger } from '../../core/logger.js';
import { readMetaFile } from '../../core/output/meta-file.js';
import { Run } from '../../core/run/run.js';
import { scratch } from './environment.js';
import { writeRootFile } from './write-trees.js';

const TYPES = { bigint: 'int64', boolean: 'bool' };
const START = process.cwd();
afterEach(() => process.chdir(START));

const rounded = (value) => Number(value.toPrecision(10)) + 0;

/** `at(path)` gives the bins of a histogram, without underflow and overflow. */
async function outcomeOf(metaFile, { warnings }, printed) {
  const objects = await readMetaFile(metaFile);
  const at = (path) => objects.has(path) && [...objects.get(path).sumw.subarray(1, -1)].map(rounded);
  return { metaFile, objects, at, warnings, printed };
}

export class Desk {
  #made = 0;

  constructor(folder = scratch()) {
    this.folder = folder;
  }

  path(name) {
    return resolve(this.folder, name);
  }

  newPath(ending = '.root') {
    return this.path(`made${this.#made++}${ending}`);
  }

  /** Trees by name, each with a list of values for every branch. */
  write(name, trees, options) {
    const branchOf = ([name, data]) => ({ name, data, depth: 0, type: TYPES[typeof data[0]] ?? 'float64' });
    const typed = Object.entries(trees).map(([tree, columns]) => [tree, Object.entries(columns).map(branchOf)]);
    return writeRootFile(this.path(name), Object.fromEntries(typed), options);
  }

  async #load(keys, logger, managers = []) {
    const path = this.newPath('.yaml');
    // Outputs are relative to it.
    process.chdir(this.folder);
    writeFileSync(path, JSON.stringify({ threads: 1, ...keys }, undefined, 1));
    return managers.reduce((all, type) => all.with(type), await loadAnalysis(Config.load(path), HOST, logger));
  }

  /** Gives the warnings. */
  async check(keys, ...managers) {
    const logger = new RunLogger();
    await checkAnalysis(await this.#load(keys, logger, managers), logger);
    return logger.warnings;
  }

  async run(keys, ...managers) {
    const [metaFile, logger] = [this.path(keys.metaFile ?? this.newPath()), new RunLogger()];
    const { summary } = await runAnalysis(await this.#load({ ...keys, metaFile }, logger, managers), logger);
    return outcomeOf(metaFile, logger, summary);
  }

  /** The run fails after so many tasks, or else before its last, and is resumed. */
  async runInterrupted(keys, tasks, meanwhile = () => undefined) {
    const [metaFile, runDirectory] = [this.newPath(), this.newPath('.run')];
    const { runOnThreads } = Run.prototype;
    const spy = jest.spyOn(Run.prototype, 'runOnThreads').mockImplementation(async function* (job) {
      let left = Math.min(tasks, job.tasks.length - 1);
      for await (const outcome of runOnThreads.call(this, job)) {
        if (left-- === 0) throw new EventloomError('The power has failed.');
        yield outcome;
      }
    });
    try {
      // A run without a task can't be interrupted.
      return await this.run({ ...keys, metaFile, runDirectory });
    } catch (error) {
      expect(error.message).toContain('The power has failed');
    } finally {
      spy.mockRestore();
    }
    meanwhile();
    const logger = new RunLogger();
    return outcomeOf(metaFile, logger, await resumeRun(runDirectory, { host: HOST, overrides: [] }, logger));
  }

  /** Of runs, or of files. */
  async merge(parts, options = {}) {
    const [output, logger] = [this.newPath(), new RunLogger()];
    const inputs = parts.map((part) => this.path(part.metaFile ?? part));
    return outcomeOf(output, logger, await mergeOutputs(output, inputs, options, HOST, logger));
  }

  /** `yields` has the cells of that table, row by row. */
  async plot(keys, { metaFile }) {
    const [tableDirectory, logger] = [this.newPath(''), new RunLogger()];
    const printed = await redraw(await this.#load({ ...keys, metaFile, tableDirectory }, logger), logger);
    const rows = readFileSync(join(tableDirectory, 'yields.csv'), 'utf8').trim().split('\n');
    const yields = rows.map((row) => row.split(',').map((cell) => (isNaN(cell) ? cell : Number(cell))));
    const yieldOf = (label) => rounded(yields.find(([first]) => first === label)[1]);
    return { yields, yieldOf, printed, warnings: logger.warnings };
  }
}
