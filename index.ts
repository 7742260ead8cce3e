// The package's main entry. api/public-api.txt records it, and every name here has to be kept.
export { Analyzer } from './api/host.js';
export * from './api/names.js';
