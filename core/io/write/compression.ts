import { ConfigError, suggestName, type Place } from '../../errors.js';
import type { Compression } from '../codecs/blocks.js';

/** Every ROOT release reads it. */
export const META_COMPRESSION: Compression = { algorithm: 'zlib', level: 1 };
export const TREE_COMPRESSION: Compression = { algorithm: 'zstd', level: 1 };

const ALGORITHMS = ['zstd', 'zlib', 'lz4', 'lzma', 'none'] as const;

/** An algorithm with an optional level, as in `zstd:5`. */
export function parseCompression(written: string, place?: Place): Compression {
  const [name, level = '1', ...rest] = written.toLowerCase().split(/\s*[:\s]\s*/);
  const algorithm = ALGORITHMS.find((known) => known === name);
  if (algorithm && /^[1-9]$/.test(level) && rest.length === 0) return { algorithm, level: Number(level) };
  throw new ConfigError(`"${written}" is not a compression.`, {
    place,
    hint: algorithm ? `Write a level from 1 to 9, as in ${algorithm}:5.` : suggestName(name, ALGORITHMS),
  });
}
