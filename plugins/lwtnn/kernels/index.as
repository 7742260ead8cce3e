// In AssemblyScript. `node scripts/build-kernels.js` makes compiled.ts.

@inline function added(sum: v128, weights: v128, x: v128): v128 {
  return f64x2.add(sum, f64x2.mul(weights, x));
}

/** Eight outputs at a time. For each eight, `table` has their weights of each input in turn, and then their biases. */
export function multiply(table: usize, input: usize, inputEnd: usize, output: usize, outputEnd: usize): void {
  for (; output < outputEnd; output += 64, table += 64) {
    let a = f64x2.splat(0), b = a, c = a, d = a;
    for (let at = input; at < inputEnd; at += 8, table += 64) {
      const x = v128.load64_splat(at);
      a = added(a, v128.load(table), x);
      b = added(b, v128.load(table, 16), x);
      c = added(c, v128.load(table, 32), x);
      d = added(d, v128.load(table, 48), x);
    }
    v128.store(output, f64x2.add(a, v128.load(table)));
    v128.store(output, f64x2.add(b, v128.load(table, 16)), 16);
    v128.store(output, f64x2.add(c, v128.load(table, 32)), 32);
    v128.store(output, f64x2.add(d, v128.load(table, 48)), 48);
  }
}
