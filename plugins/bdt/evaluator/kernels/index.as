// The loops of the evaluator, in AssemblyScript. `node scripts/build-kernels.js` makes compiled.ts.
// plan.ts explains the method, and kernels.ts the arguments.
import { addLeaves, encode, GROUP_SLICES, SLICE_BYTES } from './leaves';
import { BLOCK_ROWS, descend } from './sets';
import { addSmallLeaves } from './small-trees';

export { combine, sortIntoSets } from './sets';

@inline function addTrees<T>(slices: usize, slicesEnd: usize, rows: usize, sums: usize): void {
  for (let group = slices; group < slicesEnd; group += GROUP_SLICES * SLICE_BYTES) {
    const groupEnd = min(group + GROUP_SLICES * SLICE_BYTES, slicesEnd);
    for (let slice = group, index: usize = 0; slice < groupEnd; slice += SLICE_BYTES, index++) {
      descend(load<usize>(slice), load<usize>(slice, 4), rows);
      encode(load<usize>(slice, 8), load<usize>(slice, 12), rows, index * BLOCK_ROWS);
    }
    addLeaves<T>(group, groupEnd, rows, sums);
  }
}

export function addTrees32(slices: usize, slicesEnd: usize, rows: usize, sums: usize): void {
  addTrees<f32>(slices, slicesEnd, rows, sums);
}

export function addTrees64(slices: usize, slicesEnd: usize, rows: usize, sums: usize): void {
  addTrees<f64>(slices, slicesEnd, rows, sums);
}

export function addSmallTrees(slices: usize, slicesEnd: usize, rows: usize, sums: usize): void {
  for (let slice = slices; slice < slicesEnd; slice += SLICE_BYTES) {
    descend(load<usize>(slice), load<usize>(slice, 4), rows);
    encode(load<usize>(slice, 8), load<usize>(slice, 12), rows, 0);
    addSmallLeaves(load<usize>(slice, 16), rows, sums);
  }
}
