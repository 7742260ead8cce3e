export { Config } from './config.js';
export * from './schema.js';
export { decodeText, parseJson, readFileBytes, readJsonFile, readTextFile } from './text-file.js';
