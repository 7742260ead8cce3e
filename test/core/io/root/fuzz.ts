import { InputFile } from '../../../../core/io/open-input.js';
import { RootFile } from '../../../../core/io/root/root-file.js';
import { checkRange } from '../../../../core/io/sources/check-range.js';
import { readableColumns, readDigests, seededIntegers } from './columns.js';

/** The digests of all that can be read of a tree in the file that has these bytes. */
export async function readAll(bytes, tree) {
  const source = {
    location: 'memory.root',
    size: bytes.length,
    async read(offset, length) {
      checkRange(source, offset, length);
      return bytes.subarray(offset, offset + length);
    },
  };
  const table = await new InputFile(await RootFile.open(source)).openTable(tree);
  const { clusterEdges, entries } = table;
  if (clusterEdges[0] !== 0 || clusterEdges.at(-1) !== entries) throw new Error('The clusters do not cover the tree');
  return readDigests(table, readableColumns(table));
}

const AWKWARD_WORDS = [0, 1, 0x7fffffff, 0x80000000, 0xffffffff, 0x40000000, 0x4000ffff];

function mutate(original, below) {
  const bytes = Buffer.from(original);
  const at = below(bytes.length - 16);
  const mutations = [
    () => (bytes[at] ^= 1 << below(8)),
    () => (bytes[at] = below(256)),
    () => bytes.writeUInt32BE(AWKWARD_WORDS[below(AWKWARD_WORDS.length)], at),
    () => bytes.copyWithin(at, below(bytes.length)).set(original.subarray(at + 16), at + 16),
  ];
  mutations[below(mutations.length)]();
  return bytes;
}

/** Damages a file in many ways. Counts those that were refused, that read as before, and that read otherwise. */
export async function fuzz(original, tree, rounds, seed = 1) {
  const below = seededIntegers(seed);
  const expected = await readAll(original, tree);
  const outcomes = { refused: 0, same: 0, different: 0 };
  for (let round = 0; round < rounds; round++) {
    try {
      const found = await readAll(mutate(original, below), tree);
      outcomes[Object.keys(expected).every((name) => found[name] === expected[name]) ? 'same' : 'different']++;
    } catch (error) {
      if (error.name !== 'BadFileError' || error.place.file !== 'memory.root') throw error;
      outcomes.refused++;
    }
  }
  return outcomes;
}
