import { statSync } from 'node:fs';
import type { Place } from '../../core/index.js';

/** It is another once the file has been changed, replaced or removed. */
export function versionOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${stats?.ino} ${stats?.size} ${stats?.ctimeMs}`;
}

/** Makes `read` parse a file once per thread, however many samples use it, and again only if it has changed. */
export function cachedByFile<T>(read: (path: string, place?: Place) => T): (path: string, place?: Place) => T {
  const cache = new Map<string, { stamp: string; content: T }>();
  return (path, place) => {
    const stamp = versionOf(path);
    const cached = cache.get(path);
    if (cached?.stamp === stamp) return cached.content;
    const content = read(path, place);
    cache.set(path, { stamp, content });
    return content;
  };
}
