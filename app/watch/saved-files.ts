// Notices that files were saved. It looks at them in turn, which also works on network disks and when editors rename.
import { statSync, type Stats } from 'node:fs';
import { ifPossible } from '../../core/if-possible.js';

const MS_BETWEEN_LOOKS = 40;
/** A file that is being written is left until it has been still for this long. */
const QUIET_MS = 15;
/** The most of the time that looking may take. */
const SHARE_OF_TIME = 0.05;

const statsOf = (path: string): Stats | undefined => ifPossible(() => statSync(path, { throwIfNoEntry: false }));
const stampOf = (stats?: Stats): string => (stats ? [stats.ino, stats.size, stats.ctimeMs].join() : 'absent');

export class SavedFiles {
  private readonly stamps = new Map<string, string>();
  private readonly changed = new Set<string>();
  private timer: NodeJS.Timeout;

  constructor(private readonly onSaved: (paths: string[]) => void) {
    this.timer = setTimeout(() => this.look(), MS_BETWEEN_LOOKS);
  }

  /** They were read at some time after `since`, so one that changed after that counts as saved. */
  add(paths: readonly string[], since = Infinity): void {
    for (const path of paths) {
      if (this.stamps.has(path)) continue;
      const stats = statsOf(path);
      this.stamps.set(path, stampOf(stats));
      if (stats && stats.ctimeMs >= since && stats.ctimeMs <= Date.now() + QUIET_MS) this.changed.add(path);
    }
  }

  keepOnly(paths: ReadonlySet<string>): void {
    for (const path of this.stamps.keys()) if (!paths.has(path)) this.stamps.delete(path);
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private look(): void {
    const began = performance.now();
    let isStill = true;
    for (const [path, before] of this.stamps) {
      const now = stampOf(statsOf(path));
      if (now === before) continue;
      this.stamps.set(path, now);
      this.changed.add(path);
      isStill = false;
    }
    const pause = Math.max(MS_BETWEEN_LOOKS, (performance.now() - began) / SHARE_OF_TIME);
    this.timer = setTimeout(() => this.look(), isStill ? pause : QUIET_MS);
    if (!isStill || this.changed.size === 0) return;
    const saved = [...this.changed];
    this.changed.clear();
    this.onSaved(saved);
  }
}
