import { randomBytes } from 'node:crypto';
import { mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Analysis } from '../../core/analysis/analysis.js';
import { EventloomError } from '../../core/errors.js';
import { isRemote, withoutCredentials } from '../../core/io/sources/location.js';
import { writeFault } from '../../core/io/write/output-file.js';
import { packageVersion } from '../../core/package-root.js';
import { runSettings } from '../../core/run/settings.js';
import type { PlannedRun } from '../outcome-source.js';
import { buildHash, loadedOptionalPackages } from '../packages.js';
import { batchSettings } from '../settings.js';
import type { TaskRange } from '../split-jobs.js';
import { filesIn, freezeFiles } from './frozen-files.js';
import { clearRunFolder, ENTRIES } from './layout.js';
import { chooseRunFolder } from './place.js';
import { FOLDER_FORMAT, type Plan } from './plan.js';
import { RecordWriter } from './record-file.js';
import { RunFolder } from './run-folder.js';
import { stampEventFiles } from './stamps.js';

/** A file that changed after it was read, but before it was frozen, would be two things to one run. */
function checkUntouched(paths: readonly string[], since: number): void {
  for (const file of paths) {
    const changed = statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0;
    if (Math.floor(changed) <= since || Math.floor(changed) > Date.now()) continue;
    throw new EventloomError('This file was changed while the run was starting.', { place: { file } });
  }
}

/** The files that a config names without holding their text, and those that they name in turn. */
async function namedFiles({ config, host }: Analysis): Promise<string[]> {
  const paths = [...new Set(config.inputs().flatMap(({ path, isConfig }) => (isConfig ? [] : path)))];
  return [...paths, ...(await Promise.all(paths.map((path) => host.filesNamedBy(path)))).flat()];
}

function taskList({ job: { tasks, samples }, jobs }: Plan): string {
  const jobOfTask = jobs.flatMap(({ first, end }, index) => Array<number>(end - first).fill(index + 1));
  const rows = tasks.map(({ sample, part, parts, location }, index) =>
    [
      index,
      jobOfTask[index] ?? '-',
      samples[sample].sample.name,
      `${part + 1}/${parts}`,
      withoutCredentials(location),
    ].join('\t'),
  );
  return ['task\tjob\tsample\tpart\tfile', ...rows, ''].join('\n');
}

function fill(folder: RunFolder): void {
  folder.write(ENTRIES.tasks, taskList(folder.plan));
  folder.write(ENTRIES.config, folder.plan.provenance['config.resolved'], 0o444);
  const records = new RecordWriter(folder.pathOf(ENTRIES.plan));
  try {
    records.append(folder.plan);
    records.publish(folder.pathOf(ENTRIES.plan));
  } finally {
    records.discard();
  }
}

/** Freezes the analysis. The folder is complete, or else it is not there. */
export async function createRunFolder(planned: PlannedRun, jobs: readonly TaskRange[]): Promise<RunFolder> {
  const { run, job, began } = planned;
  const { config } = run.analysis;
  const [stamps, beginning, files] = await Promise.all([
    stampEventFiles(job),
    run.beginning(),
    namedFiles(run.analysis),
  ]);
  const path = chooseRunFolder(run, planned.stem);
  let isOurs = false;
  try {
    const originals = filesIn(files);
    clearRunFolder(path);
    mkdirSync(path, { recursive: true });
    // Of two runs that come here at once, one fails.
    mkdirSync(join(path, ENTRIES.results));
    isOurs = true;
    const folder = new RunFolder(path, {
      format: FOLDER_FORMAT,
      id: randomBytes(6).toString('hex'),
      executor: config.get('executor', batchSettings.executor),
      version: packageVersion(),
      build: buildHash(),
      optionalPackages: loadedOptionalPackages(),
      job,
      jobs,
      histograms: run.lifeCycles.map(({ frame }) => frame.histogramPositions()),
      skipsBadFiles: config.get('skipBadFiles', runSettings.skipBadFiles),
      frozen: freezeFiles(originals, join(path, ENTRIES.frozen)),
      stamps,
      ...beginning,
      warnings: run.logger.lastingWarnings,
    });
    checkUntouched([...originals, ...Object.keys(stamps).filter((location) => !isRemote(location))], began);
    fill(folder);
    return folder;
  } catch (error) {
    if (isOurs) clearRunFolder(path);
    throw error instanceof EventloomError ? error : writeFault(error, path);
  }
}
