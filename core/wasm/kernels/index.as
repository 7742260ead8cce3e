// The library of the kernels, in AssemblyScript. `node scripts/build-kernels.js` makes compiled.ts.
export * from './big';
export * from './fill';
export * from './math';
export * from './random';
export * from './select';
export * from './sort';
export * from './trigonometry';
