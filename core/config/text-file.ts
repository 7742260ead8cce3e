import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { ConfigError, messageOf, type Place } from '../errors.js';
import { LIMITS } from './limits.js';
import { advance } from './node.js';

const TOO_LARGE = `it holds more than the limit of ${LIMITS.fileBytes / 2 ** 20} MB`;
const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'you lack the permission',
  ERR_BUFFER_TOO_LARGE: TOO_LARGE,
  Z_BUF_ERROR: 'its gzip data is cut short',
  Z_DATA_ERROR: 'its gzip data is damaged',
};

/** The bytes of a file, unpacked if they are gzip. `place` is where the file was named. */
export function readFileBytes(path: string, place?: Place): Buffer {
  try {
    const stats = statSync(path);
    if (stats.size > LIMITS.fileBytes) throw new Error(TOO_LARGE);
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error('it is a device');
    const bytes = readFileSync(path);
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes, { maxOutputLength: LIMITS.fileBytes }) : bytes;
  } catch (cause) {
    const reason = CAUSES[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
    throw new ConfigError(`Cannot read ${path}: ${reason}.`, { place, cause });
  }
}

/** A file that a person typed or exported, in UTF-8, UTF-16 or Latin-1, gzipped or not. Lines end in `\n`. */
export function readTextFile(path: string, place?: Place): string {
  return decodeText(readFileBytes(path, place), path, place);
}

/** The same, for bytes that were read already. */
export function decodeText(bytes: Uint8Array, path: string, place?: Place): string {
  const text = decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength));
  if (text.includes('\0')) {
    const isRoot = text.startsWith('root');
    throw new ConfigError(`${path} is ${isRoot ? 'a ROOT file' : 'binary'}, where a text file is expected.`, {
      place,
      hint: isRoot ? 'Event files belong in the fileList of a config.' : 'Save it as plain text in UTF-8.',
    });
  }
  // Files that were joined with `cat` have a byte-order mark at the start of each part.
  return text.replaceAll('\ufeff', '').replace(/\r\n?/g, '\n');
}

// Bytes 0x80 to 0x9f of Windows-1252, which some versions of Node decode as Latin-1's control characters.
const WINDOWS_EXTRAS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decode(bytes: Buffer): string {
  const [a, b, c, d] = bytes;
  if (bytes.length % 2 === 0) {
    if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return bytes.toString('utf16le');
    if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) {
      return Buffer.from(bytes).swap16().toString('utf16le');
    }
  }
  if (isUtf8(bytes)) return bytes.toString('utf8');
  // A file that was edited in two editors has both encodings, so each run of bytes is judged by itself.
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
    const part = Buffer.from(run, 'latin1');
    if (isUtf8(part)) return part.toString('utf8');
    return run.replace(/[\x80-\x9f]/g, (char) => WINDOWS_EXTRAS[char.charCodeAt(0) - 0x80]);
  });
}

/** A JSON file, saved in any way that `readTextFile` takes. Python's `NaN` and `Infinity` are read as numbers. */
export function readJsonFile(path: string, place?: Place): unknown {
  return parseJson(readTextFile(path, place), path);
}

/** The same, for text that was read already. */
export function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return parsePythonJson(text, path);
  }
}

const STRING_OR_NON_FINITE = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|NaN|Infinity/g;
const NAN_MARK = '\0NaN';

function parsePythonJson(text: string, path: string): unknown {
  const replacing = (nan: string): string =>
    text.replace(STRING_OR_NON_FINITE, (token) => (token === 'NaN' ? nan : token === 'Infinity' ? '1e999999' : token));
  // Stand-ins of the same length first, so that the position of a mistake is true.
  const sameLength = replacing('0.0');
  try {
    const value: unknown = JSON.parse(sameLength);
    if (!text.includes('NaN')) return value;
    return JSON.parse(replacing(JSON.stringify(NAN_MARK)), (_, item: unknown) => (item === NAN_MARK ? NaN : item));
  } catch (cause) {
    throw jsonError(sameLength, path, cause);
  }
}

function jsonError(text: string, path: string, cause: unknown): ConfigError {
  const message = messageOf(cause);
  const position = /at position (\d+)/.exec(message)?.[1];
  const offset = position === undefined ? offsetOfExcerpt(text, message) : Number(position);
  const place = offset === undefined ? { file: path } : advance({ file: path, line: 1, column: 1 }, text, offset);
  const problem = message.replace(/ in JSON at position.*|, (\.\.\.)?".*/s, '');
  return new ConfigError(`This is not valid JSON: ${problem}.`, { place, hint: jsonHint(text, offset), cause });
}

/** For an unexpected token V8 gives no position, but quotes the text from ten characters before it. */
function offsetOfExcerpt(text: string, message: string): number | undefined {
  if (message.includes('end of JSON input')) return text.length;
  const [, token, dots, excerpt] = /token '(.)', (\.\.\.)?"(.*)"(?:\.\.\.)? is not/s.exec(message) ?? [];
  if (excerpt === undefined) return undefined;
  return dots ? text.indexOf(excerpt) + 10 : text.indexOf(token);
}

function jsonHint(text: string, offset = 0): string | undefined {
  if (text.trim() === '') return 'The file is empty.';
  if (text.startsWith('version https://git-lfs'))
    return 'This is a Git LFS pointer. Fetch the file with "git lfs pull".';
  if (/^\s*</.test(text)) return 'This looks like a web page. Download the raw file.';
  if (offset >= text.trimEnd().length) return 'The file seems to be cut short.';
  if (/['‘’“”„]/.test(text[offset])) return 'JSON needs straight double quotes (").';
  if (/[/#]/.test(text[offset])) return 'JSON has no comments.';
  if (/[\]}]/.test(text[offset]) && text.slice(0, offset).trimEnd().endsWith(',')) return 'Remove the last comma.';
  return undefined;
}
