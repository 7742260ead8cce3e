import { BadFileError, suggestName } from '../errors.js';
import type { MetaObject } from '../results/entry.js';
import { sha256 } from '../sha256.js';
import { locateDamage } from './damage.js';
import type { EventTable } from './event-table.js';
import { readStored } from './histograms/read-objects.js';
import type { RootObject } from './root/class-description.js';
import type { Key } from './root/key.js';
import { isFolder, RootFile } from './root/root-file.js';
import { openTree } from './root/tree/open-tree.js';
import { Scratches } from './scratch.js';
import { openByteSource } from './sources/open-source.js';
import type { Stamp } from './sources/stamp.js';

export type { RootObject };

interface TableEntry {
  /** With its folders, if it is in any: `folder/tree`. */
  readonly name: string;
  readonly kind: 'TTree' | 'RNTuple';
}

interface ObjectEntry {
  readonly path: string;
  readonly className: string;
  readonly title: string;
}

const DEFAULT_TABLE = 'Events';

const TABLE_KINDS = new Map<string, TableEntry['kind']>([
  ['TTree', 'TTree'],
  ['TNtuple', 'TTree'],
  ['TNtupleD', 'TTree'],
  ['ROOT::RNTuple', 'RNTuple'],
  ['ROOT::Experimental::RNTuple', 'RNTuple'],
]);

/** An open ROOT file. Paths name the newest cycle, unless they end in `;cycle`. Failures are `BadFileError`s. */
export class InputFile {
  readonly location: string;

  /** @internal */
  constructor(private readonly file: RootFile) {
    this.location = file.source.location;
  }

  /** Every object in every folder, without the folders themselves. */
  async list(): Promise<ObjectEntry[]> {
    const keys = await this.reading('The list of contents', () => this.file.allKeys());
    return [...keys].flatMap(([path, key]) =>
      isFolder(key) ? [] : { path, className: key.className, title: key.title },
    );
  }

  async tables(): Promise<TableEntry[]> {
    return (await this.list()).flatMap(({ path, className }) => {
      const kind = TABLE_KINDS.get(className);
      return kind ? { name: path, kind } : [];
    });
  }

  /** Without a name: `Events`, or else the only tree or RNTuple. The table can be read until the file is closed. */
  async openTable(name?: string): Promise<EventTable> {
    const path = name ?? (await this.defaultTable());
    const key = await this.findKey(path);
    const kind = key && TABLE_KINDS.get(key.className);
    if (!key || !kind) {
      const names = (await this.tables()).map((table) => table.name);
      const reason = key
        ? `"${path}" is a ${key.className}, not a tree or RNTuple`
        : `There is no tree or RNTuple "${path}"`;
      throw this.error(reason, suggestName(path, names));
    }
    return this.reading(`The ${kind} "${path}"`, async () => {
      if (kind === 'TTree') return openTree(this.file, path, key);
      const { openRNTuple } = await import('./rntuple/open-rntuple.js');
      return openRNTuple(this.file, path, await this.file.read(key));
    });
  }

  /** An object such as a histogram, as jsroot represents it. */
  async readObject(path: string): Promise<RootObject> {
    const key = await this.findKey(path);
    if (!key || isFolder(key)) {
      const paths = (await this.list()).map((entry) => entry.path);
      throw this.error(`There is no object "${path}"`, suggestName(path, paths));
    }
    const streamers = await this.reading('The description of its classes', () => this.file.streamers());
    return this.reading(`The object "${path}"`, async () => streamers.readObject(key, await this.file.read(key)));
  }

  /** @internal */
  get uuid(): string | undefined {
    return this.file.uuid;
  }

  /** @internal It is another once the file has been changed or replaced. */
  get stamp(): Stamp | undefined {
    const { stamp, size } = this.file.source;
    return stamp && { ...stamp, text: sha256(`${this.uuid} ${size} ${stamp.text}`).slice(0, 32) };
  }

  /** @internal */
  get bytes(): number {
    return this.file.source.size;
  }

  /** @internal A histogram, a TNamed, or the number of a TParameter, if one is there. It needs no class descriptions. */
  async readStored(path: string): Promise<MetaObject | number | undefined> {
    const key = await this.findKey(path);
    return key && readStored(this.file, path, key);
  }

  close(): Promise<void> {
    this.file.scratches.release();
    return this.file.source.close();
  }

  /** @internal */
  async defaultTable(): Promise<string> {
    if (TABLE_KINDS.has((await this.findKey(DEFAULT_TABLE))?.className ?? '')) return DEFAULT_TABLE;
    const names = (await this.tables()).map((table) => table.name);
    if (names.length === 1) return names[0];
    if (names.length === 0) throw this.error('The file holds no tree or RNTuple');
    throw this.error(
      `The file holds several trees, and none is called ${DEFAULT_TABLE}`,
      `Name one of them (treeList in a config): ${names.join(', ')}.`,
    );
  }

  private findKey(path: string): Promise<Key | undefined> {
    return this.reading('The list of contents', () => this.file.findKey(path));
  }

  private async reading<T>(part: string, read: () => Promise<T>): Promise<T> {
    try {
      return await read();
    } catch (error) {
      throw locateDamage(error, this.location, part);
    }
  }

  private error(reason: string, hint?: string): BadFileError {
    return new BadFileError(reason, { place: { file: this.location }, hint });
  }
}

/** Opens a ROOT file by its path or URL. The caller closes it. */
export function openInput(location: string): Promise<InputFile> {
  return open(location, new Scratches());
}

/** Its columns are decoded into the heap, for kernels to read. They last only until it is closed. */
export function openForKernels(location: string): Promise<InputFile> {
  return open(location, new Scratches(true));
}

async function open(location: string, scratches: Scratches): Promise<InputFile> {
  const source = await openByteSource(location);
  try {
    return new InputFile(await RootFile.open(source, scratches));
  } catch (error) {
    await source.close();
    throw error;
  }
}

export async function withInput<T>(location: string, use: (input: InputFile) => Promise<T>): Promise<T> {
  const input = await openInput(location);
  try {
    return await use(input);
  } finally {
    await input.close();
  }
}
