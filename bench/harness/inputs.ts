import { closeSync, existsSync, linkSync, openSync, renameSync, rmSync, writeSync } from 'node:fs';
import { output, tell } from './processes.js';
import { benchPath, dataPath, type Workspace } from './workspace.js';

/** Raise the number when the generators change what they write. */
const FOLDER = 'inputs-1';
const QUICK_DIVISOR = 50;
const NANOAOD_EXTRA_BRANCHES = 1000;
/** ROOT's settings: 100 times the algorithm, plus the level. */
const [ZLIB, LZMA, ZSTD] = [101, 209, 505];

export type Size = 'full' | 'quick';

export interface InputFile {
  readonly path: string;
  readonly events: number;
  /** Makes the file unless it is there. */
  ensure(workspace: Workspace): Promise<void>;
}

async function makeOnce(path: string, commandFor: (partial: string) => Promise<string[]>): Promise<void> {
  if (existsSync(path)) return;
  const partial = `${path}.${process.pid}`;
  const command = await commandFor(partial);
  tell(`Generating ${path}`);
  try {
    await output(command);
    renameSync(partial, path);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}

/** In the header of a file of less than 2 GB. */
const UUID = { offset: 47, length: 16 };

/** The same events under so many names. The file loses its UUID, by which a run would see that it has them already. */
export function repeated(file: InputFile, times: number): InputFile[] {
  return Array.from({ length: times }, (_, index) => {
    const path = file.path.replace(/\.root$/, `-${index}.root`);
    const ensure = async (workspace: Workspace): Promise<void> => {
      await file.ensure(workspace);
      if (existsSync(path)) return;
      const descriptor = openSync(file.path, 'r+');
      writeSync(descriptor, Buffer.alloc(UUID.length), 0, UUID.length, UUID.offset);
      closeSync(descriptor);
      linkSync(file.path, path);
    };
    return { path, events: file.events, ensure };
  });
}

export function calibrationsPath(): string {
  return dataPath(FOLDER, 'calibrations');
}

export function ensureCalibrations({ python }: Workspace): Promise<void> {
  return makeOnce(calibrationsPath(), async (partial) => [python, benchPath('inputs', 'calibrations.py'), partial]);
}

type InputName =
  'zlib' | 'tenth' | 'lzma' | 'lzmaTenth' | 'zstd' | 'rntuple' | 'forty' | 'tiny' | 'tinyRntuple' | 'cluster' | 'small';

export function inputsOf(size: Size): Record<InputName, InputFile[]> {
  const scaled = (count: number): number => (size === 'quick' ? count / QUICK_DIVISOR : count);
  const generated = (
    name: string,
    events: number,
    mode: string,
    args: (string | number)[],
    from?: InputFile,
  ): InputFile => {
    const path = dataPath(FOLDER, size, `${name}.root`);
    const ensure = (workspace: Workspace): Promise<void> =>
      makeOnce(path, async (partial) => {
        await from?.ensure(workspace);
        return [await workspace.program('inputs/generate.cpp'), mode, partial, ...args.map(String)];
      });
    return { path, events, ensure };
  };
  const tree = (name: string, events: number, seed: number, compression: number, extraBranches = 0): InputFile =>
    generated(name, events, 'tree', [events, seed, compression, extraBranches]);

  const converted = (name: string, from: InputFile): InputFile =>
    generated(name, from.events, 'rntuple', [from.path], from);

  const tiny = tree('tiny', 400, 6, ZLIB);
  const zstd = tree('zstd5-long', scaled(5e6), 4, ZSTD);
  return {
    zlib: [tree('zlib', scaled(1e7), 1, ZLIB)],
    tenth: [tree('tenth', scaled(1e6), 2, ZLIB)],
    lzma: [tree('lzma9-long', scaled(2e6), 3, LZMA)],
    lzmaTenth: [tree('lzma9-tenth', scaled(1e6), 2, LZMA)],
    zstd: [zstd],
    rntuple: [converted('zstd5-long-rntuple', zstd)],
    forty: [tree('forty', 40, 5, ZLIB, NANOAOD_EXTRA_BRANCHES)],
    tiny: [tiny],
    tinyRntuple: [converted('tiny-rntuple', tiny)],
    cluster: [tree('cluster', scaled(1e4), 7, ZLIB)],
    small: Array.from({ length: size === 'quick' ? 10 : 200 }, (_, i) =>
      tree(`small/${i}`, 500, 100 + i, ZLIB, NANOAOD_EXTRA_BRANCHES),
    ),
  };
}
