import { join } from 'node:path';
import { scratch } from '../../support/environment.js';
import { writeRootFile } from '../../support/write-trees.js';

export const single = (name, type, data) => ({ name, type, depth: 0, data });
const array = (name, type, data, counter) => ({ name, type, depth: 1, data, counter });

export const BIG = 2n ** 63n;

export const EVENTS = [
  single('event', 'uint64', [BIG + 1n, BIG + 2n, BIG + 3n, BIG + 4n]),
  single('genWeight', 'float32', [2, 2, -2, 4]),
  { ...single('MET_pt', 'float32', [10, 20, 30, 40]), title: 'missing momentum' },
  single('nJet', 'uint32', [2, 0, 1, 3]),
  array('Jet_pt', 'float32', [[50, 20], [], [28], [32, 16, 8]], 'nJet'),
  array('Jet_id', 'uint8', [[1, 2], [], [3], [4, 5, 6]], 'nJet'),
  array('hits', 'int16', [[1], [2, 3], [], [4]]),
];

export const runsOf = (count, sum) => [
  single('run', 'uint32', [1]),
  single('genEventCount', 'int64', [count]),
  single('genEventSumw', 'float64', [sum]),
  single('genEventSumw2', 'float64', [28]),
];

/** A file with these trees, in clusters of `clusterSize` entries. */
export function writeTrees(trees, clusterSize = 2) {
  return writeRootFile(join(scratch(), 'input.root'), trees, { algorithm: 'none', clusterSize });
}
