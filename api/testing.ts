// The test kit, for plugins and analysis code.
export type { TestColumn, TestColumns } from '../app/test-columns.js';
export { fromColumns } from './host.js';
