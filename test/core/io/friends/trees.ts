import { join } from 'node:path';
import { RootFileWriter } from '../../../../core/io/write/root-file-writer.js';
import { layOutTree } from '../../../../core/io/write/tree-layout.js';
import { TreeWriter } from '../../../../core/io/write/tree-writer.js';
import { rowsOf } from '../../../support/random-tree.js';

export const scalars = (name, type, data) => ({ name, type, depth: 0, data });

/** Writes branches with `data`, as `randomTree` makes them, to `Events` and perhaps `Runs`, and returns the path. */
export function writeTree(folder, name, events, { clusterSize = 5000, runs } = {}) {
  const path = join(folder, name);
  const file = new RootFileWriter(path, { algorithm: 'zlib', level: 1 });
  for (const [tree, branches] of Object.entries({ Events: events, ...(runs && { Runs: runs }) })) {
    const writer = new TreeWriter(file, layOutTree(tree, branches));
    for (let start = 0, size = branches[0].data.length; start < size; start += clusterSize) {
      writer.append(rowsOf(branches, start, Math.min(start + clusterSize, size)));
      writer.endCluster();
    }
    writer.close();
  }
  file.close();
  return path;
}
