import { list, map, number, pathPattern, rows, text, type Field } from '../config/schema.js';
import { duplicateError } from '../config/main-keys.js';
import { expandPath } from '../config/paths.js';
import { ConfigError } from '../errors.js';
import type { Logger } from '../logger.js';
import { findFiles, namesFiles, type FileSpec } from './find-files.js';
import type { FriendDescription } from './sample.js';

export const directoryFields = {
  directory: pathPattern().optional().describe('A folder to search for ROOT files, with the folders below it.'),
  globs: list(text()).optional().describe('With directory: takes the files whose name holds or matches one of these.'),
  antiglobs: list(text())
    .optional()
    .describe('With directory: leaves out the files whose path holds or matches one of these.'),
};

const friendFields = {
  alias: text().describe('The columns are named alias.branch.'),
  fileList: list(pathPattern()).optional().alias('files').describe('Paths, globs or URLs.'),
  ...directoryFields,
  treeName: text().optional().alias('tree_name').describe('By default Events, or the only tree in the file.'),
  indexBranches: list(text())
    .default([])
    .alias('index_branches')
    .describe('Matches events by these columns, and not by position.'),
  defaults: map(number()).optional().describe('The value of each branch for an event that the friend lacks.'),
};

export type FriendSpec = FileSpec & Omit<FriendDescription, 'files' | 'place'>;

export function friendRows(): Field<readonly FriendSpec[]> {
  return rows(friendFields, { under: 'friends' });
}

/** `alias,treeName,fileGlob`, once or several times. */
export function friendTriples(): Field<readonly FriendSpec[]> {
  return list(pathPattern())
    .map((written) => {
      const words = written.flatMap((item) =>
        item.text.split(/,(?![^{]*\})/).map((word) => ({ ...item, text: word.trim() })),
      );
      if (words.length % 3 !== 0)
        throw new ConfigError('friendTreeConfig takes alias,treeName,fileGlob.', { place: words[0].place });
      return Array.from({ length: words.length / 3 }, (_, i) => {
        const [alias, tree, files] = words.slice(3 * i);
        const fileList = [{ ...files, text: expandPath(files.text) }];
        return { alias: alias.text, treeName: tree.text, fileList, indexBranches: [], place: alias.place };
      });
    })
    .default([]);
}

export async function resolveFriends(specs: readonly FriendSpec[], logger: Logger): Promise<FriendDescription[]> {
  const friends: FriendDescription[] = [];
  for (const spec of specs) {
    const { alias, treeName, indexBranches, defaults, place } = spec;
    const first = specs.find((other) => other.alias === alias);
    if (first && first !== spec) throw duplicateError(`The friend "${alias}"`, place, first.place);
    if (!namesFiles(spec))
      throw new ConfigError(`The friend "${alias}" has no files.`, { place, hint: 'Add fileList or directory.' });
    friends.push({ alias, files: await findFiles(spec, { logger }), treeName, indexBranches, defaults, place });
  }
  return friends;
}
