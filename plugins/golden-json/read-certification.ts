import { ConfigError, parseJson, readTextFile, type Place } from '../../core/index.js';
import { cachedByFile } from '../support/file-cache.js';
import type { RunBlocks } from './block-set.js';

const FORM = 'A certification file looks like {"297050": [[12, 137], [193, 776]]}.';

/** Also takes a number in quotes. */
function wholeNumber(value: unknown): number | undefined {
  const number = typeof value === 'string' && /^\s*\d+\s*$/.test(value) ? Number(value) : value;
  return typeof number === 'number' && Number.isSafeInteger(number) && number >= 0 ? number : undefined;
}

function placeAt(file: string, text: string, offset: number): Place {
  const lines = text.slice(0, offset).split('\n');
  return { file, line: lines.length, column: lines[lines.length - 1].length + 1 };
}

/** The keys of the outermost object of valid JSON, with their offsets. Parsing would hide a repeated one. */
function* keysOf(text: string): Generator<[key: string, offset: number]> {
  let depth = 0;
  for (const { 0: token, 1: string, 2: colon, index } of text.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g)) {
    if (string === undefined) depth += token === '{' ? 1 : -1;
    else if (colon && depth === 1) yield [JSON.parse(string) as string, index];
  }
}

export function parseCertification(text: string, file: string): RunBlocks[] {
  const content = parseJson(text, file);
  const refuse = (reason: string, offset: number, hint = FORM): never => {
    throw new ConfigError(reason, { place: placeAt(file, text, offset), hint });
  };
  if (typeof content !== 'object' || content === null || Array.isArray(content)) refuse('This is no map of runs.', 0);
  const seen = new Set<number>();
  const certified = [...keysOf(text)].flatMap(([key, offset]) => {
    const run = wholeNumber(key) ?? refuse(`"${key.slice(0, 40)}" is not a run number.`, offset);
    if (seen.has(run)) refuse(`The run ${run} is listed twice.`, offset, 'Put its ranges into one list.');
    seen.add(run);
    const ranges = (content as Record<string, unknown>)[key];
    if (!Array.isArray(ranges)) return refuse(`The run ${run} has no list of ranges.`, offset);
    return ranges.map((range: unknown, index): RunBlocks => {
      const [first, last] = Array.isArray(range) && range.length === 2 ? range.map(wholeNumber) : [];
      const which = `Range ${index + 1} of the run ${run}`;
      if (first === undefined || last === undefined) return refuse(`${which} is not two whole numbers.`, offset);
      if (first > last) refuse(`${which} ends at ${last}, before it begins at ${first}.`, offset);
      return [run, first, last];
    });
  });
  return certified.length > 0 ? certified : refuse('This file certifies no luminosity block.', 0);
}

export const readCertification = cachedByFile((path, place) => parseCertification(readTextFile(path, place), path));
