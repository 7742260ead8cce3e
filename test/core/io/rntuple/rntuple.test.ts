import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { BadFileError } from '../../../../core/errors.js';
import { checksumOf } from '../../../../core/io/rntuple/blobs.js';
import { edgesOf } from '../../../../core/io/rntuple/cluster.js';
import {
  describeWithDataAndPeers,
  describeWithPeers,
  python,
  scratch,
  sharedData,
} from '../../../support/environment.js';
import { asText } from '../../../support/random-tree.js';
import { IMPORT_ROOT } from '../../../support/root.js';
import { readLists, withTable } from '../root/columns.js';

const readable = (table) => table.columnNames.filter((name) => !table.describe(name).unreadable);

async function readAll(table, step, names = readable(table)) {
  const columns = {};
  for (const name of names) columns[name] = asText(await readLists(table, name, step));
  return columns;
}

/** Entries that hold records, as one column for each member. */
function splitRecords(fields) {
  const isRecord = (value) => typeof value === 'object' && !Array.isArray(value);
  const pick = (value, key) => (Array.isArray(value) ? value.map((item) => pick(item, key)) : value[key]);
  const split = ([name, entries]) => {
    const record = entries.flat(2).find(isRecord);
    if (!record) return [[name, entries]];
    return Object.keys(record).flatMap((key) => split([`${name}.${key}`, pick(entries, key)]));
  };
  return Object.fromEntries(Object.entries(fields).flatMap(split));
}

const WRITE_WITH_ROOT = `${IMPORT_ROOT}
ROOT.gSystem.Load('libROOTNTuple')
assert ROOT.gInterpreter.Declare(open(sys.argv[1]).read()), complaints()
printed = {name: str(ROOT.fixture.write(f'{sys.argv[2]}/{name}.root', seed, compression, compression > 0))
           for seed, (name, compression) in enumerate(json.loads(sys.argv[3]).items())}
print(json.dumps({name: json.loads(text.replace(',]', ']').replace(',}', '}')) for name, text in printed.items()}))
`;
/** The plain file has no page checksums either. */
const COMPRESSIONS = { plain: 0, zlib: 101, lzma: 201, lz4: 404, zstd: 505 };

/** The header, the page lists and the footer of an uncompressed file. */
function envelopesIn(bytes) {
  const found = [];
  for (let start = 0; start + 16 < bytes.length; start++) {
    const [type, end] = [bytes.readUInt16LE(start), start + bytes.readUIntLE(start + 2, 6) - 8];
    if (type < 1 || type > 3 || end <= start || end + 8 > bytes.length) continue;
    if (checksumOf(bytes.subarray(start, end)) === bytes.readBigUInt64LE(end)) found.push({ start, end });
  }
  return found;
}

/** Changes a copy of a file and mends its envelopes' checksums, as a faulty writer would have made them. */
function rewrite(original, envelopes, change) {
  const bytes = Buffer.from(original);
  change(bytes);
  const [header] = envelopes;
  for (const { start, end } of envelopes) {
    const mention = original.subarray(start, end).indexOf(original.subarray(header.end, header.end + 8));
    if (mention >= 0) bytes.copy(bytes, start + mention, header.end, header.end + 8);
    bytes.writeBigUInt64LE(checksumOf(bytes.subarray(start, end)), end);
  }
  return bytes;
}

describeWithPeers('RNTuples that ROOT wrote', () => {
  const folder = scratch();
  const pathOf = (name) => join(folder, `${name}.root`);
  const expected = {};

  beforeAll(() => {
    const source = join(__dirname, 'write-with-root.cxx');
    for (const [name, fields] of Object.entries(
      python(WRITE_WITH_ROOT, source, folder, JSON.stringify(COMPRESSIONS)),
    )) {
      const columns = splitRecords(fields);
      const x = columns['tracks.origin.x'];
      expected[name] = { ...columns, Track_x: x, nTrack: x.map((list) => list.length) };
    }
  });

  function readCopy(bytes, names) {
    writeFileSync(pathOf('copy'), bytes);
    return withTable(pathOf('copy'), 'Events', (table) => readAll(table, 150, names?.(table)));
  }

  function expectBadFile(error) {
    if (!(error instanceof BadFileError)) throw error;
    expect(error.place.file).toBe(pathOf('copy'));
  }

  test.each([
    ['plain', 200],
    ['plain', 3],
    ['zlib', 7],
    ['lzma', 64],
    ['lz4', 41],
    ['zstd', 33],
  ])('read as ROOT reads them: %s, in batches of %i', async (name, step) => {
    expect(await withTable(pathOf(name), 'Events', (table) => readAll(table, step))).toEqual(expected[name]);
  });

  test('can be read in any order', () =>
    withTable(pathOf('zstd'), 'Events', async (table) => {
      for (const ends of fc.sample(fc.tuple(fc.nat(200), fc.nat(200)), { seed: 1, numRuns: 25 })) {
        const [start, stop] = ends.sort((a, b) => a - b);
        const part = { entries: stop - start, read: (name, from, to) => table.read(name, start + from, start + to) };
        for (const name of ['nested', 'tracks.hits', 'variant._1', 'lateFloats', 'lateNumber', 'twoWays', 'bitset']) {
          expect(asText(await readLists(part, name))).toEqual(expected.zstd[name].slice(start, stop));
        }
      }
    }));

  test('describe their clusters, counters and what is beyond us', () =>
    withTable(pathOf('zstd'), 'Events', async (table) => {
      expect(table.clusterEdges).toEqual([0, 1, 40, 41, 130, 200]);
      expect(table.describe('Track_x')).toMatchObject({ type: 'float32', depth: 1, counter: 'nTrack' });
      expect(table.describe('array')).toMatchObject({ depth: 1, fixedLength: 3 });
      expect(table.describe('narrow').type).toBe('float64');
      await expect(table.read('tooDeep', 0, 1)).rejects.toThrow('nested more deeply than an array of arrays');
    }));

  test('never give other values when a byte is damaged', async () => {
    const original = readFileSync(pathOf('zstd'));
    let refused = 0;
    const flips = fc.tuple(fc.noBias(fc.nat(original.length - 1)), fc.nat(7));
    for (const [position, bit] of fc.sample(flips, { seed: 2, numRuns: 20 })) {
      const bytes = Buffer.from(original);
      bytes[position] ^= 1 << bit;
      await readCopy(bytes).then(
        (columns) => expect(columns).toEqual(expected.zstd),
        (error) => (refused++, expectBadFile(error)),
      );
    }
    expect(refused).toBeGreaterThan(10);
  });

  test('are refused when truncated', async () => {
    const original = readFileSync(pathOf('zstd'));
    for (const kept of [0.001, 0.3, 0.9]) {
      await expect(readCopy(original.subarray(0, kept * original.length))).rejects.toThrow(BadFileError);
    }
  });

  test('give sound columns or a named error, whatever their pages and envelopes say', async () => {
    const original = readFileSync(pathOf('plain'));
    const envelopes = envelopesIn(original);
    expect(envelopes).toHaveLength(5);
    const pages = { start: envelopes[0].end, end: envelopes.at(-1).start };
    const position = fc.oneof(
      ...[...envelopes, pages].map(({ start, end }) => fc.noBias(fc.integer({ min: start, max: end - 1 }))),
    );
    const changes = fc.array(fc.tuple(position, fc.oneof(fc.constantFrom(0, 1, 127, 128, 255), fc.nat(255))), {
      minLength: 1,
      maxLength: 4,
    });
    const outcomes = { read: 0, refused: 0 };
    for (const edits of fc.sample(changes, { seed: 3, numRuns: Number(process.env.EVENTLOOM_FUZZ_RUNS ?? 50) })) {
      await readCopy(rewrite(original, envelopes, (bytes) => edits.forEach(([at, value]) => (bytes[at] = value)))).then(
        (columns) => {
          outcomes.read++;
          expect(Object.values(columns).filter((entries) => entries.length !== 200)).toEqual([]);
        },
        (error) => (outcomes.refused++, expectBadFile(error)),
      );
    }
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(5);
  });

  test('are refused at once if they claim a later format, or more values than the limit', async () => {
    const original = readFileSync(pathOf('plain'));
    const envelopes = envelopesIn(original);
    const flagged = rewrite(original, envelopes, (bytes) => (bytes[envelopes[0].start + 9] = 1));
    await expect(readCopy(flagged)).rejects.toThrow('features of a later format version (flags 0x100)');

    const type = 'std::array<float,3>';
    const sizePosition = original.indexOf(type, envelopes[0].start) + type.length + 8;
    const huge = rewrite(original, envelopes, (bytes) => bytes.writeBigUInt64LE(2n ** 40n, sizePosition));
    await expect(readCopy(huge, () => ['array'])).rejects.toThrow('more than 2^28 values');
  });
});

test('a large cluster is shared out in parts, whose number is bounded', () => {
  expect(edgesOf({ firstEntry: 10, entries: 800_000 })).toEqual([262_154, 524_298, 800_010]);
  expect(edgesOf({ firstEntry: 0, entries: 2 ** 50 })).toHaveLength(64);
});

const READ_WITH_UPROOT = `
import json, sys, awkward as ak, numpy as np, uproot
random = np.random.default_rng(5)
with uproot.recreate(sys.argv[1]) as file:
    def cluster(size):
        counts = random.integers(0, 4, size)
        jets = ak.zip({'pt': random.random(counts.sum(), 'f4'), 'id': random.integers(-9, 9, counts.sum(), 'i2')})
        return {'event': random.integers(0, 2**64, size, 'u8'), 'flag': random.random(size) > .5, 'Jet': ak.unflatten(jets, counts)}
    events = file.mkrntuple('Events', cluster(30))
    events.extend(cluster(50))
def plain(value, is_wide):
    if isinstance(value, list): return [plain(item, is_wide) for item in value]
    return str(value) if is_wide else value if isinstance(value, str) else value + 0
# uproot widens the counters, whose names begin with n.
def columns(name, array):
    if array.fields: return {k: v for field in array.fields if field != '_collection0' for k, v in columns(f'{name}.{field}', array[field]).items()}
    return {name[1:]: plain(array.tolist(), 'int64' in str(array.type) and not name.startswith('.n'))}
print(json.dumps({path: columns('', uproot.open(path).values()[0].arrays()) for path in sys.argv[1:]}))
`;

describeWithDataAndPeers('other RNTuples', () => {
  test('read as uproot reads them', async () => {
    const paths = [
      join(scratch(), 'by-uproot.root'),
      sharedData('Run2012BC_DoubleMuParked_Muons_1000evts_rntuple_v1-0-0-0.root'),
      sharedData('test_index_multicluster_rntuple_v1-0-0-0.root'),
    ];
    const expected = python(READ_WITH_UPROOT, ...paths);
    for (const path of paths) {
      expect(await withTable(path, undefined, (table) => readAll(table, 370))).toEqual(expected[path]);
    }
  });

  test('a NanoAOD reads as the tree that it was made from', async () => {
    const read = (name) =>
      withTable(sharedData(name), 'Events', (table) =>
        readAll(
          table,
          40,
          table.columnNames.filter((column) => /^n?(Jet|Muon|GenPart|event|HLT_Iso)/.test(column)),
        ),
      );
    const columns = await read('nano_dy_rntuple.root');
    expect(columns.Jet_pt.flat()).toHaveLength(188);
    expect(columns).toEqual(await read('nano_dy.root'));
  });
});
