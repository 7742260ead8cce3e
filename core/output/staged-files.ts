import { randomBytes } from 'node:crypto';
import {
  accessSync,
  constants,
  mkdirSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { ConfigError, EventloomError, formatPlace, type Place } from '../errors.js';
import { checkUpload, isRemote, upload, withoutCredentials } from '../io/sources/open-source.js';
import { writeFault } from '../io/write/output-file.js';

/** Those with something to clear away, should the process end first. */
const unfinished = new Set<StagedFiles>();
const discardAll = (): void => unfinished.forEach((files) => files.discard());

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** A link to an output stays a link. */
function targetOf(path: string): string {
  return isRemote(path) ? path : statOf(path) ? realpathSync(path) : resolve(path);
}

/** Outputs that are written under temporary names, and take their own only when all of them are complete. */
export class StagedFiles {
  private readonly declared = new Map<string, Place | undefined>();
  private readonly folders: string[] = [];
  private readonly staged = new Map<string, string>();
  private readonly createdFolders: string[] = [];

  /** `inputs` are the paths and URLs that must not be overwritten. */
  constructor(private readonly inputs: readonly string[] = []) {}

  declare(path: string, place?: Place): void {
    const target = targetOf(path);
    const shown = withoutCredentials(path);
    if (this.declared.has(target)) {
      const first = this.declared.get(target);
      const other = first && place && formatPlace(first) !== formatPlace(place) ? ` (also ${formatPlace(first)})` : '';
      throw new ConfigError(`Two outputs would be written to ${shown}${other}.`, {
        place,
        hint: 'Give each its own name.',
      });
    }
    const existing = isRemote(path) ? undefined : statOf(target);
    if (existing && !existing.isFile()) {
      const problem = existing.isDirectory() ? 'a folder' : 'not a plain file';
      throw new ConfigError(`The output ${shown} is ${problem}.`, { place, hint: 'Give the name of a file.' });
    }
    const isSame = (input: string): boolean => {
      const other = existing && statOf(input);
      return input === target || (other !== undefined && other.ino === existing?.ino && other.dev === existing.dev);
    };
    if (this.inputs.some(isSame)) {
      throw new ConfigError(`The output ${shown} is also an input.`, { place, hint: 'Write it somewhere else.' });
    }
    this.declared.set(target, place);
  }

  declareFolder(path: string, place?: Place): void {
    if (isRemote(path)) throw new ConfigError('A folder of outputs must be local.', { place });
    this.folders.push(resolve(path));
  }

  /** An output that has been declared in this folder or below it. */
  outputIn(folder: string): string | undefined {
    const beginnings = [resolve(folder), targetOf(folder)].map((path) => path + sep);
    return [...this.declared.keys(), ...this.folders].find((path) =>
      beginnings.some((one) => (path + sep).startsWith(one)),
    );
  }

  /** Finds out now whether everything that has been declared can be written. */
  async probe(): Promise<void> {
    const targets = [...this.declared.keys()];
    for (const url of targets.filter(isRemote)) await checkUpload(url);
    const folders = new Set([...targets.filter((path) => !isRemote(path)).map(dirname), ...this.folders]);
    for (const folder of folders) {
      const trial = this.temporaryName(join(folder, 'trial'));
      try {
        writeFileSync(trial, '.');
      } catch (error) {
        throw writeFault(error, targets.find((path) => dirname(path) === folder) ?? folder);
      } finally {
        if (statOf(trial)) rmSync(trial);
      }
    }
  }

  /** As much of that as can be told without writing anything. */
  checkAccess(): void {
    const targets = [...this.declared.keys()].filter((path) => !isRemote(path));
    for (let folder of new Set([...targets.map(dirname), ...this.folders])) {
      while (!statOf(folder)) folder = dirname(folder);
      this.makeFolder(folder);
      try {
        accessSync(folder, constants.W_OK);
      } catch (error) {
        throw writeFault(error, folder);
      }
    }
  }

  /** The local name to write to. The file need not have been declared. */
  stagingPath(path: string): string {
    const target = targetOf(path);
    if (!this.declared.has(target)) this.declare(path);
    let staging = this.staged.get(target);
    staging ??= this.temporaryName(isRemote(target) ? join(tmpdir(), 'eventloom-upload') : target);
    this.staged.set(target, staging);
    return staging;
  }

  async commit(): Promise<void> {
    const written = [...this.staged].filter(([, staging]) => statOf(staging));
    // Uploads are the likelier to fail, and so go first.
    for (const [target, staging] of written) if (isRemote(target)) await upload(staging, target);
    for (const [target, staging] of written) {
      try {
        if (!isRemote(target)) renameSync(staging, target);
      } catch (error) {
        throw writeFault(error, target);
      }
    }
    this.discard();
  }

  /** Removes what has not been committed. */
  discard(): void {
    for (const staging of this.staged.values()) rmSync(staging, { force: true });
    this.staged.clear();
    for (const folder of this.createdFolders.splice(0).reverse()) {
      try {
        rmdirSync(folder);
      } catch {
        // It holds an output.
      }
    }
    unfinished.delete(this);
    if (unfinished.size === 0) process.off('exit', discardAll);
  }

  private temporaryName(beside: string): string {
    if (unfinished.size === 0) process.on('exit', discardAll);
    unfinished.add(this);
    this.makeFolder(dirname(beside));
    return join(dirname(beside), `.${basename(beside).slice(0, 100)}.${randomBytes(4).toString('hex')}.part`);
  }

  private makeFolder(folder: string): void {
    const existing = statOf(folder);
    if (existing?.isDirectory()) return;
    if (existing)
      throw new EventloomError('This is a file, where an output needs a folder.', { place: { file: folder } });
    this.makeFolder(dirname(folder));
    try {
      mkdirSync(folder);
    } catch (error) {
      if (!statOf(folder)?.isDirectory()) throw writeFault(error, folder);
    }
    this.createdFolders.push(folder);
  }
}
