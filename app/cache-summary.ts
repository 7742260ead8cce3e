// What a run says about its cache.
import { CacheFolder, troubleWarning, type CacheRoom } from '../core/cache/folder.js';
import type { Logger } from '../core/logger.js';
import type { TaskOutcome } from '../core/run/job.js';
import { counted, listSome } from '../core/wording.js';
import { shownPath } from './terminal.js';

/** For results without a title. */
const COUNTS = 'counts of events';

function size(bytes: number): string {
  const [unit, name] = bytes >= 1e9 ? [1e9, 'GB'] : bytes >= 1e6 ? [1e6, 'MB'] : [1e3, 'kB'];
  return `${Number((bytes / unit).toPrecision(3))} ${name}`;
}

export class CacheSummary {
  /** By how many of their results were there. */
  private readonly events = { all: 0, some: 0, none: 0, unstamped: 0 };
  private readonly columnBytes = { reused: 0, read: 0 };
  private readonly filled = new Set<string>();
  private readonly unkept = new Set<string>();
  private readonly folder: CacheFolder;
  private damaged = 0;

  constructor(
    private readonly room: CacheRoom,
    private readonly logger: Logger,
  ) {
    this.folder = new CacheFolder(room);
  }

  add(outcome: TaskOutcome): void {
    if ('badFile' in outcome) return;
    const { entriesRead, cacheUse } = outcome;
    if (!cacheUse) return void (this.events.unstamped += entriesRead);
    const { reused, filled, unkept, columnBytes, damaged, trouble } = cacheUse;
    this.events[filled.length === 0 ? 'all' : reused > 0 ? 'some' : 'none'] += entriesRead;
    for (const title of reused > 0 ? filled : []) this.filled.add(title || COUNTS);
    for (const title of unkept) this.unkept.add(title || COUNTS);
    this.columnBytes.reused += columnBytes.reused;
    this.columnBytes.read += columnBytes.read;
    this.damaged += damaged;
    if (trouble !== undefined) this.logger.warn(troubleWarning(this.room, trouble));
  }

  /** Brings the folder within its limit, and gives a paragraph. */
  close(): string {
    const { events, columnBytes, filled, unkept, damaged, room, folder } = this;
    const { reused, read } = columnBytes;
    const lines = [
      `Cache: ${shownPath(room.folder)} holds ${size(folder.trim())} of at most ${size(room.mostBytes)}.`,
      events.all > 0 && `Reused all results for ${counted(events.all, 'event')}, which were not read.`,
      events.some > 0 && `Reused all but ${listSome([...filled])} for ${counted(events.some, 'event')}.`,
      events.none > 0 && `Filled all results for ${counted(events.none, 'event')}.`,
      reused + read > 0 && `Took ${size(reused)} of columns from the cache, and ${size(read)} from the files.`,
      unkept.size > 0 && `Never kept, as skims or for lack of a fingerprint: ${listSome([...unkept])}.`,
      events.unstamped > 0 && `Read ${counted(events.unstamped, 'event')} without the cache.`,
      damaged > 0 && `Replaced ${counted(damaged, 'damaged file')} of the cache.`,
    ];
    return lines.filter(Boolean).join('\n  ');
  }
}
