// The library of the kernels, in AssemblyScript. `node scripts/build-kernels.js` makes compiled.ts.
export * from './big';
export * from './bins';
export * from './fill';
export { countElements, lineUp, lineUpLists, packWeights, spread } from './line-up';
export * from './lines';
export * from './math';
export * from './random';
export * from './select';
export * from './sort';
export * from './trigonometry';
