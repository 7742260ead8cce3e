import { hostname } from 'node:os';
import { LIMITS } from '../config/limits.js';
import type { Entry, Scalar, Source } from '../config/node.js';
import { expandPath } from '../config/paths.js';
import type { Reading } from '../config/reading.js';
import { splitScalar, unquoted } from '../config/scan.js';
import { ConfigError, suggestName, type Place } from '../errors.js';
import { readDataset, type Dataset, type Manifest } from './dataset.js';

interface Block {
  readonly machine?: string;
  readonly macros: Map<string, string>;
  readonly datasets: Dataset[];
}

const MACHINE = /^machine\s+([^\s{=(]+)\s*(\{?)$/;
const MACRO = /^macro\s+(\w+)\s*=?\s*(.*)$/;
const DATASET = /^([^\s=(]+)\s*(?:\(([^)]*)\)\s*)?=\s*(.*)$/;

/** `//` begins a comment, except in quotes and in a URL. */
function withoutComment(line: string): string {
  for (const match of line.matchAll(/"[^"]*"|:\/\/\S*|\/\/|^\s*#/g)) {
    if (!/^[":]/.test(match[0])) return line.slice(0, match.index);
  }
  return line;
}

function withMacros(text: string, macros: ReadonlyMap<string, string>, place: Place): string {
  let { length } = text;
  return text.replace(/\$(\w+)/g, (_, name: string) => {
    const value = macros.get(name);
    if (value === undefined) {
      throw new ConfigError(`There is no macro "${name}".`, {
        place,
        hint: suggestName(name, macros.keys()) ?? 'Define it above this line.',
      });
    }
    if ((length += value.length) <= LIMITS.valueLength) return value;
    throw new ConfigError(`This line grows past the limit of ${LIMITS.valueLength} characters.`, { place });
  });
}

function readLine(line: Scalar, macros: Map<string, string>, reading: Reading): Dataset[] {
  const { text, place } = line;
  if (/[“”]/.test(text))
    throw new ConfigError('This line has curly quotes.', { place, hint: 'Replace them by straight ones.' });
  const macro = MACRO.exec(text);
  if (macro) {
    macros.set(macro[1], withMacros(macro[2].replaceAll('"', ''), macros, place));
    return [];
  }
  const [, name, tagList = '', files] = DATASET.exec(text) ?? [];
  if (!files) {
    throw new ConfigError(
      `Expected "name (tags) = files", "macro name = text" or "machine NAME {", but found "${text.slice(0, 60)}".`,
      { place },
    );
  }
  const entry = (key: string, value: string): Entry => ({
    key,
    place,
    value: unquoted({ ...line, text: value.trim() }),
  });
  const words = splitScalar({ ...line, text: withMacros(tagList, macros, place) }, ',').map(
    (word) => unquoted(word).text,
  );
  const tags = words.filter((word) => !word.includes('='));
  const fields = words
    .filter((word) => word.includes('='))
    .map((word) => entry(word.slice(0, word.indexOf('=')).trim(), word.slice(word.indexOf('=') + 1)));
  const isData = tags.some((tag) => tag.toLowerCase() === 'data');
  const dataset = readDataset(
    { entries: [entry('name', name), ...fields, ...(isData ? [entry('dtype', 'data')] : [])], place },
    reading,
  );
  const folders = reading.state.files.foldersOf(line);
  const fallbacks = files.split('|').map((spec) => {
    const path = withMacros(spec.trim().replaceAll('"', ''), macros, place).replaceAll('\\', '/');
    if (path === '') throw new ConfigError('"|" needs files on both sides.', { place });
    return { text: expandPath(path), place, folders };
  });
  return [{ ...dataset, tags, fallbacks }];
}

function readBlocks({ text, file, folder }: Source, reading: Reading): Block[] {
  const common: Block = { macros: new Map(), datasets: [] };
  const blocks = [common];
  let block = common;
  let opening: Place | undefined;
  let awaitsBrace = false;
  for (const [index, written] of text.split('\n').entries()) {
    const code = withoutComment(written).trim();
    if (code === '') continue;
    const place = { file, line: index + 1, column: written.search(/\S/) + 1 };
    const machine = MACHINE.exec(code);
    if (awaitsBrace) {
      if (code !== '{') throw new ConfigError(`Expected "{" after "machine ${block.machine}".`, { place });
      awaitsBrace = false;
    } else if (machine) {
      if (opening) break;
      blocks.push((block = { machine: machine[1], macros: new Map(common.macros), datasets: [] }));
      [opening, awaitsBrace] = [place, machine[2] === ''];
    } else if (code === '{' && !opening) opening = place;
    else if (code === '}' && opening) [block, opening] = [common, undefined];
    else block.datasets.push(...readLine({ kind: 'scalar', text: code, place, folder }, block.macros, reading));
  }
  if (opening) throw new ConfigError('This block is never closed with "}".', { place: opening });
  return blocks;
}

/** DataSetFinder's `dataset-list.txt`. Lines outside any block hold on every machine. */
export function readDatasetList(source: Source, reading: Reading, chosenMachine?: string): Manifest {
  const place = { file: source.file };
  const [common, ...machines] = readBlocks(source, reading);
  const name = chosenMachine ?? hostname();
  const fits = (machine = ''): boolean =>
    [name, name.split('.')[0]].some((one) => one.toLowerCase() === machine.toLowerCase());
  const chosen = machines.filter(({ machine }) => fits(machine));
  if (machines.length > 0 && chosen.length === 0 && (common.datasets.length === 0 || chosenMachine !== undefined)) {
    const known = machines.map(({ machine }) => machine).join(', ');
    throw new ConfigError(`There is no block for the machine "${name}".`, {
      place,
      hint: `Add one, or choose with machine=NAME from: ${known}.`,
    });
  }
  return { place, datasets: [common, ...chosen].flatMap(({ datasets }) => datasets) };
}
