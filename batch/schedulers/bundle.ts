// What a job needs on a machine that shares no file system with this one.
import { existsSync, readFileSync, renameSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { EventloomError } from '../../core/errors.js';
import { packagePath } from '../../core/package-root.js';
import { foldersAbove } from '../folder/frozen-files.js';
import { ENTRIES } from '../folder/layout.js';
import type { RunFolder } from '../folder/run-folder.js';
import type { Site } from '../settings.js';
import { shellWord } from '../shell.js';
import { runCommand } from './command.js';
import { jobScript, PROGRAM } from './job-script.js';

const [PROGRAM_ARCHIVE, ANALYSIS_ARCHIVE] = ['program.tar.gz', 'analysis.tar.gz'];
export const ARCHIVES = [PROGRAM_ARCHIVE, ANALYSIS_ARCHIVE].map((name) => `${ENTRIES.bundle}/${name}`);
/** What the job leaves in its scratch folder. */
export const RESULT_FILE = 'result';
/** Jobs draw nothing, and these are large. */
const FOR_DRAWING = /canvas|fonts/;

type Manifest = Partial<Record<'dependencies' | 'optionalDependencies', Record<string, string>>>;

function manifestOf(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
}

/** The installed packages of these names, as `folder` finds them, and all that they depend on. */
function addPackages(folder: string, names: readonly string[], found: Set<string>): void {
  for (const name of names) {
    const path = [folder, ...foldersAbove(folder)].map((above) => join(above, 'node_modules', name)).find(existsSync);
    if (path === undefined || found.has(path)) continue;
    const { dependencies, optionalDependencies } = manifestOf(path);
    addPackages(path, Object.keys({ ...dependencies, ...optionalDependencies }), found.add(path));
  }
}

/** Eventloom's packages, of the optional ones those that the analysis has loaded, and those that plugins import. */
function packagesFor({ plan }: RunFolder): string[] {
  const found = new Set<string>();
  const { codes = {}, imports = {} } = plan.job.analysis.modules ?? {};
  const { dependencies = {}, optionalDependencies = {} } = manifestOf(packagePath());
  const loaded = Object.keys(createRequire(PROGRAM).cache);
  const needed = [
    ...Object.keys(dependencies).filter((name) => !FOR_DRAWING.test(name)),
    ...Object.keys(optionalDependencies).filter((name) => loaded.some((path) => path.includes(`/${name}/`))),
  ];
  addPackages(packagePath(), needed, found);
  for (const library of new Set(Object.values(imports).filter((path) => !Object.hasOwn(codes, path)))) {
    const [, project, name] = /^(.*)\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(library) ?? [];
    if (name === undefined) found.add(library);
    else addPackages(project || '/', [name], found);
  }
  return [...found];
}

async function pack(folder: RunFolder, archive: string, args: readonly string[]): Promise<void> {
  const path = folder.pathOf(ENTRIES.bundle, archive);
  if (existsSync(path)) return;
  const options = ['--create', '--use-compress-program=gzip -1', `--file=${path}.tmp`, '--no-unquote'];
  await runCommand('tar', [...options, ...args], folder.path).catch((error: EventloomError) => {
    throw new EventloomError(error.reason, { place: { file: path } });
  });
  renameSync(`${path}.tmp`, path);
}

/** The program and its packages keep their whole paths, and are unpacked among the frozen files, which do too. */
export async function packBundle(folder: RunFolder, site: Site): Promise<void> {
  folder.makeFolder(ENTRIES.bundle);
  const own = ['package.json', 'dist', 'cfg'].map((name) => packagePath(name));
  const paths = [...own, ...packagesFor(folder), ...(site.node === undefined ? [process.execPath] : [])];
  await pack(folder, PROGRAM_ARCHIVE, ['--dereference', '--directory=/', ...paths.map((path) => `.${path}`)]);
  const frozen = Object.keys(folder.plan.frozen).map((path) => join(ENTRIES.frozen, path));
  await pack(folder, ANALYSIS_ARCHIVE, [ENTRIES.plan, ...frozen]);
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
    `tar -xzf ${PROGRAM_ARCHIVE} -C run/${ENTRIES.frozen}`,
    `tar -xzf ${ANALYSIS_ARCHIVE} -C run`,
  ];
  return jobScript(site, before, [
    'cd "$eventloom_scratch"',
    `${node} ${unpacked(PROGRAM)} job run "$eventloom_job" --threads ${site.cpus}`,
    `mv run/${ENTRIES.results}/*.result ${RESULT_FILE}`,
  ]);
}
