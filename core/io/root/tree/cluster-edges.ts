import { basketEdges } from './branch-baskets.js';
import type { BranchRecord } from './records.js';

const MOST_BRANCHES_COMPARED = 32;

/**
 * The entries at which all branches begin a basket. The baskets tell this more reliably than the tree's own record of
 * its clusters, which writers other than ROOT leave empty. Where they never agree, those of the largest branch serve.
 */
export function findClusterEdges(all: readonly BranchRecord[], entries: number): number[] {
  if (entries === 0) return [0];
  const branches = all.filter((branch) => branch.entries >= entries && branch.uncompressedBytes > 0);
  if (branches.length === 0) return [0, entries];
  const largest = branches.reduce((a, b) => (b.uncompressedBytes > a.uncompressedBytes ? b : a));
  const candidates = [...new Set(basketEdges(largest.baskets(), entries))]
    .filter((edge) => edge > 0 && edge < entries)
    .sort((a, b) => a - b);
  let common = candidates;
  const stride = Math.ceil(branches.length / MOST_BRANCHES_COMPARED);
  for (let index = 0; index < branches.length && common.length > 0; index += stride) {
    const edges = new Set(basketEdges(branches[index].baskets(), entries));
    common = common.filter((edge) => edges.has(edge));
  }
  return [0, ...(common.length > 0 ? common : candidates), entries];
}
