// The cache on disk: a shelf for each task, on which runs leave packs. This finds them room, and clears them away.
import { mkdirSync, readdirSync, rmdirSync, statfsSync, statSync, unlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { displayPath } from '../config/paths.js';
import { ifPossible } from '../if-possible.js';
import type { CacheChoice } from './settings.js';

/** Nothing outside it is ever touched. It ends in the version of the layout. */
const OWN_FOLDER = 'eventloom-cache-1';
/** Backup programs and git skip a folder that has these. */
const MARKERS = { 'CACHEDIR.TAG': 'Signature: 8a477f597d28d172789f06886806bc55\n', '.gitignore': '*\n' };
const PACK_NAME = /^[\da-z]+-[\da-f]+\.(results|columns)(\.part)?$/;
/** A pack that has gone unfinished for so long is of a run that was killed. */
const ABANDONED_MS = 3_600_000;
/** A thread makes room whenever it has added this share of the limit. */
const SHARE_BETWEEN_TRIMS = 1 / 64;
/** The outputs may be on the same disk. */
const RESERVE = { share: 0.02, mostBytes: 1e9 };

export interface CacheRoom extends CacheChoice {
  /** When the run began, by `Date.now`. */
  readonly began: number;
}

export interface Pack {
  readonly path: string;
  readonly bytes: number;
  readonly used: number;
}

export const namesIn = (folder: string): string[] => ifPossible(() => readdirSync(folder)) ?? [];

export function packsOn(shelf: string): Pack[] {
  return namesIn(shelf).flatMap((name) => {
    const path = join(shelf, name);
    const stats = PACK_NAME.test(name) ? ifPossible(() => statSync(path)) : undefined;
    return stats ? { path, bytes: stats.size, used: stats.mtimeMs } : [];
  });
}

export function removePack(path: string): void {
  ifPossible(() => unlinkSync(path));
  ifPossible(() => rmdirSync(dirname(path)));
}

export function troubleWarning({ folder }: CacheChoice, trouble: string): string {
  return `Nothing more is kept in the cache ${displayPath(folder, process.cwd())}: ${trouble}. That changes no result.`;
}

export class CacheFolder {
  /** Set once the run has had to give up packs of its own. More columns would then only push out others. */
  isCrowded = false;
  /** Why nothing more is stored. */
  trouble?: string;
  private readonly path: string;
  private added = 0;

  constructor(readonly room: CacheRoom) {
    this.path = join(room.folder, OWN_FOLDER);
  }

  get exists(): boolean {
    return ifPossible(() => statSync(this.path).isDirectory()) ?? false;
  }

  create(): void {
    if (this.exists) return;
    this.storing(() => {
      mkdirSync(this.path, { recursive: true });
      for (const [name, content] of Object.entries(MARKERS)) writeFileSync(join(this.path, name), content);
    });
  }

  shelfPath(name: string): string {
    return join(this.path, name);
  }

  /** Gives whether it was done. */
  storing(write: () => void): boolean {
    if (this.trouble !== undefined) return false;
    try {
      write();
      return true;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === undefined) throw error;
      // A shelf vanishes if another run, or the user, clears it away.
      if (code === 'ENOENT' && this.exists) return false;
      const isFull = code === 'ENOSPC' || code === 'EDQUOT' || code === 'EFBIG';
      this.trouble = isFull ? 'its disk or quota is full' : message.replace(/^\w+: |, \w+( '.*)?$/gs, '');
      return false;
    }
  }

  /** Throws what a write to a full disk would. */
  checkReserve(): void {
    const { bavail = 0, blocks = 0, bsize = 0 } = ifPossible(() => statfsSync(this.path)) ?? {};
    if (bavail * bsize < Math.min(RESERVE.share * blocks * bsize, RESERVE.mostBytes))
      throw Object.assign(new Error('The disk is nearly full.'), { code: 'ENOSPC' });
  }

  noteAdded(bytes: number): void {
    if ((this.added += bytes) > SHARE_BETWEEN_TRIMS * this.room.mostBytes) this.trim();
  }

  /**
   * Removes the least recently used packs, and gives the bytes that are left. Of those that this run has used, columns
   * go before results, and the latest first: the next run will ask in the same order.
   */
  trim(): number {
    const { mostBytes, began } = this.room;
    const packs = namesIn(this.path).flatMap((name) => packsOn(this.shelfPath(name)));
    const isPart = ({ path }: Pack): boolean => path.endsWith('.part');
    const rankOf = (pack: Pack): number =>
      pack.used < began ? 0 : isPart(pack) ? 3 : pack.path.endsWith('.columns') ? 1 : 2;
    packs.sort((a, b) => rankOf(a) - rankOf(b) || (rankOf(a) === 0 ? a.used - b.used : b.used - a.used));
    let total = packs.reduce((sum, { bytes }) => sum + bytes, 0);
    for (const pack of packs) {
      if (total <= mostBytes && !(isPart(pack) && Date.now() - pack.used > ABANDONED_MS)) continue;
      removePack(pack.path);
      total -= pack.bytes;
      this.isCrowded ||= rankOf(pack) > 0;
    }
    this.added = 0;
    return total;
  }
}
