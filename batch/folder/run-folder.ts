import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { displayPath, expandPath } from '../../core/config/paths.js';
import { ConfigError, EventloomError } from '../../core/errors.js';
import { writeFault } from '../../core/io/write/output-file.js';
import type { Logger } from '../../core/logger.js';
import { packageVersion } from '../../core/package-root.js';
import type { Job } from '../../core/run/job.js';
import { deserialize } from '../../core/serialization.js';
import { buildHash } from '../packages.js';
import { shellWord } from '../../core/shell.js';
import { DriverLock } from './driver-lock.js';
import { checkFrozenFiles, foldersAbove } from './frozen-files.js';
import { PartialResults } from './partial-results.js';
import { ENTRIES, type Mark } from './layout.js';
import { FOLDER_FORMAT, type Plan } from './plan.js';
import { readRecords } from './record-file.js';
import { checkEventFiles } from './stamps.js';

/** The folder of a run that has begun. */
export class RunFolder {
  readonly results: PartialResults;
  readonly lock: DriverLock;
  /** As it is called from where the user stands. */
  readonly name: string;

  constructor(
    readonly path: string,
    readonly plan: Plan,
  ) {
    this.results = new PartialResults(this.pathOf(ENTRIES.results), plan);
    this.lock = new DriverLock(this.pathOf(ENTRIES.lock));
    this.name = displayPath(path, process.cwd());
  }

  static open(written: string): RunFolder {
    const path = resolve(expandPath(written));
    if (!existsSync(join(path, ENTRIES.plan))) {
      const hint =
        'Give the folder that "eventloom run" announced. By default it is beside the meta file, and ends in .run.';
      throw new ConfigError(`${written} is not the folder of a run.`, { hint });
    }
    const [record] = [...readRecords(join(path, ENTRIES.plan))];
    return new RunFolder(path, deserialize<Plan>(record));
  }

  pathOf(...names: string[]): string {
    return join(this.path, ...names);
  }

  /** What to type to do something with this run. */
  command(verb: string, ...rest: (string | number)[]): string {
    return ['eventloom', verb, shellWord(this.name.replace(/^-/, './-')), ...rest].join(' ');
  }

  /** The job, reading the frozen files in place of their originals. */
  frozenJob(): Job {
    const { job, frozen } = this.plan;
    const originals = Object.keys(frozen).flatMap((file) => [file, ...foldersAbove(file)]);
    const moved = (path: string): string => this.pathOf(ENTRIES.frozen, path);
    const movedFiles = Object.fromEntries(originals.map((path) => [path, moved(path)]));
    const { codes = {}, imports = {} } = job.analysis.modules ?? {};
    // The libraries that plugins import are there only if they were carried to a machine that lacks them.
    const carried = Object.entries(imports).map(([key, path]): [string, string] => [
      key,
      !Object.hasOwn(codes, path) && existsSync(moved(path)) ? moved(path) : path,
    ]);
    return {
      ...job,
      analysis: { ...job.analysis, movedFiles, modules: { codes, imports: Object.fromEntries(carried) } },
    };
  }

  /** Throws unless further results would be of the same analysis and events as the earlier ones. */
  async checkUnchanged(logger: Logger, tasks = this.plan.job.tasks): Promise<void> {
    const { format = 1, version, build, frozen } = this.plan;
    if (format > FOLDER_FORMAT) {
      throw new EventloomError(
        `This run began with Eventloom ${version}, whose results ${packageVersion()} can't read.`,
        {
          hint: 'Go on with that version, or begin anew with "eventloom run".',
        },
      );
    }
    if (build !== buildHash() || version !== packageVersion()) {
      const other = version === packageVersion() ? 'another build of Eventloom' : `Eventloom ${version}`;
      logger.warn(`This run began with ${other}. The results that are kept are as that filled them.`);
    }
    if (format === 1) {
      logger.info(
        'It could not be checked whether its estimates and splits are whole, and its histograms get their means from the bin centres.',
      );
    }
    checkFrozenFiles(frozen, this.pathOf(ENTRIES.frozen));
    await checkEventFiles(this.plan, tasks);
  }

  /** Replaces a file in one step. */
  write(name: string, content: string, mode?: number): void {
    const path = this.pathOf(name);
    try {
      writeFileSync(`${path}.tmp`, content, { mode });
      renameSync(`${path}.tmp`, path);
    } catch (error) {
      throw writeFault(error, path);
    }
  }

  makeFolder(name: string): void {
    try {
      mkdirSync(this.pathOf(name), { recursive: true });
    } catch (error) {
      throw writeFault(error, this.pathOf(name));
    }
  }

  is(mark: Mark): boolean {
    return existsSync(this.pathOf(ENTRIES[mark]));
  }

  mark(mark: Mark): void {
    this.write(ENTRIES[mark], `${new Date().toISOString()}\n`);
  }

  remove(...names: string[]): void {
    for (const name of names) rmSync(this.pathOf(name), { recursive: true, force: true, maxRetries: 3 });
  }
}
