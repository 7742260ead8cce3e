import { realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { missingPathHint } from '../config/config-files.js';
import { candidatePaths, displayPath, findPath } from '../config/paths.js';
import { list, pathPattern, type PathPattern } from '../config/schema.js';
import { ConfigError } from '../errors.js';
import type { ManagerClass } from '../manager.js';
import { blaming } from './blame.js';
import type { Exports, ModuleLoader } from './module-loader.js';
import type { AnalysisCode } from './analysis-code.js';

export const pluginSettings = {
  plugins: list(pathPattern())
    .default([])
    .describe('Further managers, and analysis code: TypeScript or JavaScript files, or npm packages.'),
};

export interface Plugin {
  readonly managers: readonly ManagerClass[];
  /** Its default export, if that is a function. */
  readonly code?: AnalysisCode;
  /** For messages. */
  readonly file: string;
}

const HOOKS = ['initialize', 'book', 'finalize', 'dispose'];
const STATICS = ['settings', 'inject', 'role', 'replaces'];

export function isManagerClass(value: unknown): value is ManagerClass {
  if (typeof value !== 'function' || value.prototype === undefined) return false;
  return (
    HOOKS.some((hook) => hook in value.prototype) ||
    STATICS.some((name) => name in value) ||
    Reflect.hasMetadata('injectionTokens', value)
  );
}

export const isClass = (value: unknown): boolean => /^class\b/.test(Function.prototype.toString.call(value));

/** The absolute path of the module that an entry of `plugins` means: a file, a package's folder or its name. */
export async function findPlugin({ text, folders, place }: PathPattern, loader: ModuleLoader): Promise<string> {
  const path = findPath(text, folders, place);
  if (path !== undefined && statSync(path).isFile()) return realpathSync(path);
  const compiler = await loader.readyCompiler();
  const found = [
    ...(path === undefined ? [] : [compiler.entryOf(path)]),
    ...folders.map((folder) => compiler.find(text, join(folder, 'config'))),
  ].find((each) => each !== undefined);
  if (found !== undefined) return found;
  const looksLikeFile = /^[./]|\.[cm]?[jt]s$/.test(text);
  throw new ConfigError(`There is no plugin "${text}".`, {
    place,
    hint: looksLikeFile
      ? missingPathHint(candidatePaths(text, folders))
      : `It is no file, and no package that is installed for ${folders.join(' or ')}.`,
  });
}

function pluginOf(exports: Exports, file: string): Plugin {
  const given = exports.default;
  const isFunction = typeof given === 'function';
  const code = isFunction && !isClass(given) && !isManagerClass(given) ? (given as AnalysisCode) : undefined;
  const managers = Object.values(exports).filter(isManagerClass);
  if (isFunction && !code) managers.push(given as ManagerClass);
  if (code || managers.length > 0) return { managers, code, file };
  throw new ConfigError('This plugin exports no manager and no analysis.', {
    place: { file },
    hint: 'Export a class with an initialize or book method, or a default function that takes the analyzer.',
  });
}

export async function loadPlugin(path: string, loader: ModuleLoader): Promise<Plugin> {
  const file = displayPath(path, process.cwd());
  return pluginOf(await blaming({ name: `The plugin ${file}` }, 'loading', () => loader.load(path)), file);
}
