// In AssemblyScript. `node scripts/build-kernels.js` makes compiled.ts.

/** Rounds four columns of doubles, which lie end to end from address 0, into four neighbouring floats of each row. */
export function interleave(columnBytes: usize, target: usize, rowBytes: usize): void {
  for (let at: usize = 0; at < columnBytes; at += 16, target += 2 * rowBytes) {
    const a = f32x4.demote_f64x2_zero(v128.load(at));
    const b = f32x4.demote_f64x2_zero(v128.load(at + columnBytes));
    const c = f32x4.demote_f64x2_zero(v128.load(at + 2 * columnBytes));
    const d = f32x4.demote_f64x2_zero(v128.load(at + 3 * columnBytes));
    const ab = f32x4.shuffle(a, b, 0, 4, 1, 5);
    const cd = f32x4.shuffle(c, d, 0, 4, 1, 5);
    v128.store(target, f64x2.shuffle(ab, cd, 0, 2));
    v128.store(target + rowBytes, f64x2.shuffle(ab, cd, 1, 3));
  }
}
