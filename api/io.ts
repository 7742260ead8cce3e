// Reading and writing files, for the few managers that do so themselves.
export {
  decodeText,
  openInput,
  parseCompression,
  parseJson,
  readFileBytes,
  readHistogram,
  TableOutput,
  withoutCredentials,
  type BranchDeclaration,
  type ColumnInfo,
  type Compression,
  type EventTable,
  type InputFile,
  type SideTree,
  type TableFile,
  type TablePart,
} from '../core/index.js';
