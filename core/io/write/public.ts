export type { Compression } from '../codecs/blocks.js';
export { readHistogram } from '../histograms/read-objects.js';
export { parseCompression } from './compression.js';
export { TableOutput, type SideTree, type TableFile, type TablePart } from './table-output.js';
export type { BranchDeclaration } from './tree-layout.js';
