import { ConfigError } from '../../../core/errors.js';
import { BlockSet } from '../../../plugins/golden-json/block-set.js';
import { parseCertification } from '../../../plugins/golden-json/read-certification.js';
import { dice } from '../correction/builders.js';

const parse = (text) => parseCertification(text, 'c.json');

test('a set of any ranges holds just their blocks, also after it is written and read', () => {
  const { integer, times } = dice(1);
  for (let round = 0; round < 200; round++) {
    const ranges = times(integer(1, 12), () => integer(1, 40)).map((first) => [
      integer(1, 3),
      first,
      first + integer(0, 6),
    ]);
    const probes = times(250, (i) => [i % 5, Math.floor(i / 5)]);
    const expected = probes.map(([run, block]) =>
      ranges.some(([r, from, to]) => r === run && from <= block && block <= to),
    );
    const set = new BlockSet(ranges);
    for (const each of [set, new BlockSet(parse(String(set)))]) {
      expect(probes.map(([run, block]) => each.has(run, block))).toEqual(expected);
    }
  }
});

test('numbers may be quoted, and a run may have no blocks', () => {
  expect(parse('{"7": [["1", "2"]], "8": []}')).toEqual([[7, 1, 2]]);
});

test.each([
  ['{"1": [[1, 2]],\n "2": [[5, 4]]}', 'c.json:2:2: Range 1 of the run 2 ends at 4'],
  ['{"1": [[1, 2]], "1": [[4, 5]]}', 'c.json:1:17: The run 1 is listed twice'],
  ['{"1": [1, 2]}', 'c.json:1:2: Range 1 of the run 1 is not two whole numbers'],
  ['{"1": [[1, 2], [3, 4, 5]]}', 'Range 2 of the run 1 is not two'],
  ['{"1": [[1, 2.5]]}', 'is not two whole numbers'],
  ['{"1": [[-1, 2]]}', 'is not two whole numbers'],
  ['{"1": [[null, 2]]}', 'is not two whole numbers'],
  ['{"1": {"2": [[1, 2]]}}', 'The run 1 has no list'],
  ['{"run1": [[1, 2]]}', '"run1" is not a run number'],
  ['[[1, 2]]', 'c.json:1:1: This is no map of runs'],
  ['{}', 'certifies no luminosity block'],
  ['{"1": [[1, 2]', 'c.json:1:14: This is not valid JSON'],
])('%j is refused', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test('a damaged file gives sound ranges or a located error', () => {
  const { integer, pick } = dice(2);
  const clean = '{"297050": [[12, 137], [193, 776]],\n"297056": [[12, 203]]}';
  const isSound = (text) => {
    try {
      return parse(text).every((range) => range.every(Number.isSafeInteger) && range[1] <= range[2]);
    } catch (error) {
      return error instanceof ConfigError && error.place.file === 'c.json';
    }
  };
  const damaged = Array.from({ length: 2000 }, () => {
    const at = integer(0, clean.length);
    return (
      clean.slice(0, at) + pick(['', ...'{}[]",:\\-.e09 ', 'NaN', 'null', '1e99']) + clean.slice(at + integer(0, 3))
    );
  });
  expect(damaged.filter((text) => !isSound(text))).toEqual([]);
});
