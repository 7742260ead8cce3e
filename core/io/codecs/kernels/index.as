// The loops that most runs spend their time in, in AssemblyScript. `node scripts/build-kernels.js` makes compiled.ts.
export { copyBytes, swapBytes } from './bytes';
export { adler32, crc } from './checksums';
export { deflate } from './deflate';
export { readEntryTable, writeEntryTable } from './entry-table';
export { inflate } from './inflate';
export { packLzma2, unpackLzma2 } from './lzma2';
export { joinPlanes } from './planes';
