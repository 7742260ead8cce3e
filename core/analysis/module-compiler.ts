import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createJiti } from 'jiti';
import { displayPath } from '../config/paths.js';
import { readJsonFile, readTextFile } from '../config/text-file.js';
import { ConfigError } from '../errors.js';

export type ImportKind = 'import' | 'require';

const SOURCE_ENDING = /\.([cm]?[jt]s|json)$/;
/** jiti adds it only to text from its cache, so it would change the hash in the provenance. */
const CACHE_MARK = / \/\* v\d+-\w+ \*\/\n$/;
const SYNTAX_ERROR = /^exports\.__JITI_ERROR__ = (\{.*\})$/s;

function usesEventloom(path: string): boolean {
  const manifest = join(/^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(path)?.[0] ?? dirname(path), 'package.json');
  if (!existsSync(manifest)) return false;
  const { dependencies, peerDependencies } = JSON.parse(readFileSync(manifest, 'utf8')) as Record<string, object>;
  return 'eventloom' in { ...dependencies, ...peerDependencies };
}

/** Finds the user's modules, and turns them into CommonJS with their lines where they were. */
export class Compiler {
  // Not jiti's own cache folder in /tmp, where another user of a login node could plant code.
  private readonly jiti = createJiti(import.meta.url, {
    fsCache: join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'eventloom', 'modules'),
    interopDefault: false,
  });

  /** The absolute path of what `name` means in the file `parent`, if anything. */
  find(name: string, parent: string, kind: ImportKind = 'import'): string | undefined {
    if (kind === 'require') {
      try {
        return createRequire(parent).resolve(name);
      } catch {
        // It may be TypeScript, which Node does not look for.
      }
    }
    // One for each parent, since jiti falls back on looking beside the file that it was made for.
    const url = createJiti(parent, { fsCache: false }).esmResolve(name, { try: true });
    const path = url?.startsWith('file:') ? fileURLToPath(url) : undefined;
    return path && existsSync(path) ? realpathSync(path) : undefined;
  }

  /** The main module of a folder: what its package.json says, or else its index. */
  entryOf(folder: string): string | undefined {
    const manifest = join(folder, 'package.json');
    const { name, main, exports } = (existsSync(manifest) ? readJsonFile(manifest) : {}) as Record<string, string>;
    return this.find(exports && name ? name : join(folder, main ?? 'index'), manifest);
  }

  resolve(name: string, parent: string, kind: ImportKind): string {
    const path = this.find(name, parent, kind);
    if (path !== undefined) return path;
    throw new ConfigError(`There is no module "${name}" to import.`, {
      place: { file: displayPath(parent, process.cwd()) },
      hint: /^[./]/.test(name) ? undefined : 'Install it with npm in the folder of this file, or one above.',
    });
  }

  /** Anything else is a library. The parts of a plugin's package count as the plugin. */
  isUserCode(path: string, importedAs: string): boolean {
    if (!SOURCE_ENDING.test(path)) return false;
    return /^[.#]/.test(importedAs) || !path.includes(`${sep}node_modules${sep}`) || usesEventloom(path);
  }

  compile(path: string, kind: ImportKind): string {
    if (path.endsWith('.json')) {
      return `module.exports = JSON.parse(${JSON.stringify(JSON.stringify(readJsonFile(path)))});`;
    }
    const transformed = this.jiti.transform({
      source: readTextFile(path),
      filename: path,
      ts: /\.[cm]?ts$/.test(path),
      async: kind === 'import',
      retainLines: true,
      interopDefault: false,
    });
    const code = transformed.replace(CACHE_MARK, '');
    const fault = SYNTAX_ERROR.exec(code)?.[1];
    if (fault === undefined) return code;
    const { line, column, message } = JSON.parse(fault) as { line: number; column: number; message: string };
    const place = { file: displayPath(path, process.cwd()), ...(line > 0 && { line, column: column + 1 }) };
    throw new ConfigError(`This can't be compiled: ${message.trim()}`, { place });
  }
}
