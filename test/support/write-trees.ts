import { RootFileWriter } from '../../core/io/write/root-file-writer.js';
import { layOutTree } from '../../core/io/write/tree-layout.js';
import { TreeWriter } from '../../core/io/write/tree-writer.js';
import { rowsOf } from './random-tree.js';

/** Writes trees by name, each a list of branches with `data` as `randomTree` makes them, and returns the path. */
export function writeRootFile(path, trees, { algorithm = 'zlib', clusterSize = Infinity } = {}) {
  const file = new RootFileWriter(path, { algorithm, level: 1 });
  for (const [name, branches] of Object.entries(trees)) {
    const [tree, size] = [new TreeWriter(file, layOutTree(name, branches)), branches[0].data.length];
    for (let start = 0; start < size; start += clusterSize) {
      tree.append(rowsOf(branches, start, Math.min(size, start + clusterSize)));
      tree.endCluster();
    }
    tree.close();
  }
  file.close();
  return path;
}
