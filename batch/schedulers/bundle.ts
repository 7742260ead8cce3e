// What a job needs on a machine that shares no file system with this one.
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { EventloomError } from '../../core/errors.js';
import { packagePath } from '../../core/package-root.js';
import { foldersAbove } from '../folder/frozen-files.js';
import { ENTRIES } from '../folder/layout.js';
import type { RunFolder } from '../folder/run-folder.js';
import { manifestOf, PROGRAM } from '../packages.js';
import type { Site } from '../settings.js';
import { shellWord } from '../../core/shell.js';
import { runCommand } from './command.js';
import { jobScript } from './job-script.js';

/** What the job leaves in its scratch folder. */
export const RESULT_FILE = 'result';
/** Jobs draw nothing, and these are large. */
const FOR_DRAWING = /canvas|fonts/;
/** ONNX Runtime ships its library for every system. */
const OTHER_PLATFORMS = ['win32', 'darwin'].map((platform) => `--exclude=*/bin/napi-*/${platform}`);

const archive = (name: string): string => `${name}.tar.gz`;
const programsFor = ({ node }: Site): string[] => (node === undefined ? ['program', 'node'] : ['program']);

/** The installed packages of these names, as `folder` finds them, and all that they depend on. */
function addPackages(folder: string, names: readonly string[], found: Set<string>): void {
  for (const name of names) {
    const path = [folder, ...foldersAbove(folder)].map((above) => join(above, 'node_modules', name)).find(existsSync);
    if (path === undefined || found.has(path)) continue;
    const { dependencies, optionalDependencies } = manifestOf(path);
    addPackages(path, Object.keys({ ...dependencies, ...optionalDependencies }), found.add(path));
  }
}

/** Eventloom's packages, and those that plugins import. */
function packagesFor({ plan }: RunFolder): string[] {
  const found = new Set<string>();
  const { codes = {}, imports = {} } = plan.job.analysis.modules ?? {};
  const own = Object.keys(manifestOf(packagePath()).dependencies ?? {}).filter((name) => !FOR_DRAWING.test(name));
  addPackages(packagePath(), [...own, ...plan.optionalPackages], found);
  for (const library of new Set(Object.values(imports).filter((path) => !Object.hasOwn(codes, path)))) {
    const [, project, name] = /^(.*)\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(library) ?? [];
    if (name === undefined) found.add(library);
    else addPackages(project || '/', [name], found);
  }
  return [...found];
}

async function pack(folder: RunFolder, name: string, args: readonly string[]): Promise<void> {
  const path = folder.pathOf(ENTRIES.bundle, archive(name));
  if (existsSync(path)) return;
  const options = ['--create', '--use-compress-program=gzip -1', `--file=${path}.tmp`, '--no-unquote', '--dereference'];
  await runCommand('tar', [...options, ...OTHER_PLATFORMS, ...args], folder.path).catch((error: EventloomError) => {
    throw new EventloomError(error.reason, { place: { file: path } });
  });
  renameSync(`${path}.tmp`, path);
}

/** Programs and packages keep their whole paths, and are unpacked among the frozen files, which do too. */
export async function packBundle(folder: RunFolder, site: Site): Promise<void> {
  const fromRoot = (paths: string[]): string[] => ['--directory=/', ...paths.map((path) => `.${path}`)];
  const own = ['package.json', 'dist', 'cfg'].map((name) => packagePath(name));
  const frozen = Object.keys(folder.plan.frozen).map((path) => join(ENTRIES.frozen, path));
  folder.makeFolder(ENTRIES.bundle);
  await pack(folder, 'analysis', [ENTRIES.plan, ...frozen]);
  await pack(folder, 'program', fromRoot([...own, ...packagesFor(folder)]));
  if (site.node === undefined) await pack(folder, 'node', fromRoot([process.execPath]));
}

/** Within the run's folder. */
export function bundleFiles(site: Site): string[] {
  return ['analysis', ...programsFor(site)].map((name) => join(ENTRIES.bundle, archive(name)));
}

/** Its argument is the number of the job. */
export function bundledJobScript(site: Site): string {
  const unpacked = (path: string): string => shellWord(join('run', ENTRIES.frozen, path));
  const node = site.node === undefined ? unpacked(process.execPath) : shellWord(site.node);
  const before = [
    'eventloom_job=$1',
    'eventloom_scratch=$PWD',
    // Without its output file, a job that fails would be held instead of ending.
    `: > ${RESULT_FILE}`,
    `mkdir -p run/${ENTRIES.results} run/${ENTRIES.frozen}`,
    `tar -xzf ${archive('analysis')} -C run`,
    ...programsFor(site).map((name) => `tar -xzf ${archive(name)} -C run/${ENTRIES.frozen}`),
  ];
  return jobScript(site, before, [
    'cd "$eventloom_scratch"',
    `${node} ${unpacked(PROGRAM)} job run "$eventloom_job" --threads ${site.cpus}`,
    `mv run/${ENTRIES.results}/*.result ${RESULT_FILE}`,
  ]);
}
