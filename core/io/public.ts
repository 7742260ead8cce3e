export type { ColumnInfo, EventTable } from './event-table.js';
export { openInput, type InputFile, type RootObject } from './open-input.js';
