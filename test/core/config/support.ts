import { join } from 'node:path';
import { Config } from '../../../core/config/config.js';
import { scratch } from '../../support/environment.js';

/** The config whose main file is the first of `files`. */
export function load(files, ...overrides) {
  return Config.load(join(scratch(files), Object.keys(files)[0]), overrides);
}

export function recordingLogger() {
  const [infos, warnings] = [[], []];
  return { infos, warnings, info: (text) => infos.push(text), warn: (text) => warnings.push(text) };
}

export const sample = (name, dtype = 'mc', fields = {}) => ({ name, dtype, fields, files: [], friends: [] });

/** Values as plain data: expressions as their text, and rows without their places. */
export function plain(value) {
  const replace = (key, item) =>
    key === 'place' ? undefined : item?.constructor?.name === 'Expression' ? item.text : item;
  return JSON.parse(JSON.stringify(value, replace));
}
