import { fileURLToPath } from 'node:url';
import { displayPath } from '../config/paths.js';
import type { Place } from '../errors.js';
import { packagePath } from '../package-root.js';

const OWN_FOLDERS = ['dist', 'api', 'app', 'cli', 'core', 'plugins'].map((folder) => packagePath(folder, '/'));
const LIBRARY = /[/\\]node_modules[/\\](tsyringe|jest-[^/\\]+)[/\\]/;
const INSTALLED = /[/\\]node_modules[/\\]/;
const STACK_LINE = /^\s+at (?:.*? \()?(?:async )?((?:file:\/\/)?\/.+?):(\d+):\d+\)?$/gm;

function framesOf(error: unknown): { readonly path: string; readonly line: number }[] {
  const stack = (error as Partial<Error> | undefined)?.stack;
  return [...(typeof stack === 'string' ? stack.matchAll(STACK_LINE) : [])].map(([, file, line]) => ({
    path: file.startsWith('file:') ? fileURLToPath(file) : file,
    line: Number(line),
  }));
}

/** Code that comes from V8's cache has the path at which it was built, wherever the package lies now. */
const OWN_FILE = framesOf(new Error())[0]?.path;

const isOwn = (path: string): boolean =>
  path === OWN_FILE || OWN_FOLDERS.some((folder) => path.startsWith(folder)) || LIBRARY.test(path);

/** The innermost file and line of the user's code in an error's stack. Columns do not survive compiling. */
export function userFrameOf(error: unknown): { readonly path: string; readonly line: number } | undefined {
  const frames = framesOf(error).filter(({ path }) => !isOwn(path));
  // A plugin may itself be an installed package.
  return frames.find(({ path }) => !INSTALLED.test(path)) ?? frames[0];
}

/** Where the user's code threw the error; without one, where it made the present call. */
export function placeInUserCode(error: unknown = new Error()): Place | undefined {
  const frame = userFrameOf(error);
  return frame && { file: displayPath(frame.path, process.cwd()), line: frame.line };
}
