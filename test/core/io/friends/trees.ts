import { join } from 'node:path';
import { writeRootFile } from '../../../support/write-trees.js';

export const scalars = (name, type, data) => ({ name, type, depth: 0, data });

/** Writes branches with `data`, as `randomTree` makes them, to `Events` and perhaps `Runs`, and returns the path. */
export function writeTree(folder, name, events, { clusterSize = 5000, runs } = {}) {
  return writeRootFile(join(folder, name), { Events: events, ...(runs && { Runs: runs }) }, { clusterSize });
}
