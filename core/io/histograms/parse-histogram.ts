// Only the leading members of each class are read. They have kept their order since ROOT 4, and sizes skip the rest.
import { cellCount, type Axis, type Histogram } from '../../hist/histogram.js';
import { blockLength } from '../../hist/moments.js';
import { Damage } from '../damage.js';
import type { RecordReader } from './record-reader.js';
import { coordinateSize, unpackCell } from './sparse-coordinates.js';

const DENSE_CLASS = /^TH([123])([CSILFD])$/;
const SPARSE_CLASS = /^THnSparseT<TArray([CSILFD])>$/;
const OLDEST_TH1_VERSION = 5;
const MOST_LABELLED_BINS = 10_000_000;

export function isHistogramClass(className: string): boolean {
  return DENSE_CLASS.test(className) || SPARSE_CLASS.test(className);
}

export const isProfileClass = (className: string): boolean => /^TProfile(2D)?$/.test(className);

export function parseTNamed(reader: RecordReader): { name: string; title: string } {
  return reader.versioned(() => {
    reader.skipTObject();
    return { name: reader.string(), title: reader.string() };
  });
}

const PARAMETER_TYPES: Readonly<Record<string, (reader: RecordReader) => number>> = {
  int: (reader) => reader.int32(),
  long: (reader) => reader.int64(),
  Long64_t: (reader) => reader.int64(),
  'long long': (reader) => reader.int64(),
  float: (reader) => reader.float32(),
  double: (reader) => reader.float64(),
};

/** How to read a `TParameter` of a number: a TObject, a name and the value. */
export function parameterParser(className: string): ((reader: RecordReader) => number) | undefined {
  const type = /^TParameter<(.*)>$/.exec(className)?.[1] ?? '';
  if (!Object.hasOwn(PARAMETER_TYPES, type)) return undefined;
  return (reader) =>
    reader.versioned(() => {
      reader.skipTObject();
      reader.string();
      return PARAMETER_TYPES[type](reader);
    });
}

/** A TList has an option after each item, and a TObjArray a lower bound before the first. */
function parseCollection<T>(reader: RecordReader, kind: 'TList' | 'TObjArray', parseItem: () => T): T[] {
  return reader.versioned(() => {
    reader.skipTObject();
    reader.string();
    const count = reader.int32();
    if (kind === 'TObjArray') reader.int32();
    const items: T[] = [];
    for (let i = 0; i < count; i++) {
      const item = reader.pointee(parseItem);
      if (item !== undefined) items.push(item);
      if (kind === 'TList') reader.string();
    }
    return items;
  });
}

function parseAxis(reader: RecordReader): Axis {
  return reader.versioned((version) => {
    const label = parseTNamed(reader).title;
    reader.skipObject();
    const [bins, lower, upper] = [reader.int32(), reader.float64(), reader.float64()];
    const edges = Array.from(reader.array('D'));
    if (bins < 1 || (edges.length > 0 && edges.length !== bins + 1)) throw new Damage('an axis has a wrong size');
    reader.skip(version >= 8 ? 11 : 9); // The zoom and display flags.
    reader.string();
    const parseLabel = (): [number, string] => reader.versioned(() => [reader.uniqueId(), reader.string()]);
    const labels = reader.pointee(() => parseCollection(reader, 'TList', parseLabel));
    const axis = edges.length > 0 ? { label, bins, lower, upper, edges } : { label, bins, lower, upper };
    if (!labels) return axis;
    if (bins > MOST_LABELLED_BINS) throw new Damage('an axis has too many bins to be labelled');
    const byBin = new Map(labels);
    return { ...axis, binLabels: Array.from({ length: bins }, (_, i) => byBin.get(i + 1) ?? '') };
  });
}

/** `valueLabel` is the title of the first axis that it does not have. */
type Base = Required<Pick<Histogram, 'title' | 'axes' | 'entries' | 'sumw2' | 'moments'>> & { valueLabel?: string };

function parseTH1(reader: RecordReader, dimensions: number): Base {
  return reader.versioned((version) => {
    if (version < OLDEST_TH1_VERSION) throw new Damage(`it is in the obsolete version ${version} of TH1`);
    const { title } = parseTNamed(reader);
    for (let style = 0; style < 3; style++) reader.skipObject();
    reader.int32();
    const axes = Array.from({ length: dimensions }, () => parseAxis(reader));
    const [valueLabel] = Array.from({ length: 3 - dimensions }, () =>
      reader.versioned(() => parseTNamed(reader).title),
    );
    reader.skip(4);
    const entries = reader.float64();
    const moments = new Float64Array(blockLength(dimensions));
    [moments[0], , moments[1], moments[2]] = [0, 1, 2, 3].map(() => reader.float64());
    reader.skip(3 * 8); // Drawing limits.
    reader.array('D');
    const sumw2 = reader.array('D');
    reader.string();
    reader.skipObject();
    const [bufferSize, hasBuffer] = [reader.int32(), reader.uint8()];
    if (hasBuffer && bufferSize > 0 && reader.float64() > 0) {
      throw new Damage('it was saved with fills that are not yet in its bins; call BufferEmpty(1) before Write');
    }
    return { title, axes, entries, sumw2, moments, valueLabel };
  });
}

/** The part of a TH2 or TH3 that is common to all number types. */
function parseTH2or3(reader: RecordReader, dimensions: number): Base {
  return reader.versioned(() => {
    const base = parseTH1(reader, dimensions);
    if (dimensions === 2)
      reader.skip(8); // fScalefactor
    else reader.skipObject(); // TAtt3D
    for (let at = blockLength(1); at < base.moments.length; at++) base.moments[at] = reader.float64();
    return base;
  });
}

function parseDense(reader: RecordReader, dimensions: number, type: string): [Histogram, valueLabel?: string] {
  return reader.versioned(() => {
    const { valueLabel, ...base } = dimensions === 1 ? parseTH1(reader, 1) : parseTH2or3(reader, dimensions);
    const sumw = reader.array(type);
    // Without sums of squares, ROOT takes the contents for counts.
    const sumw2 = base.sumw2.length > 0 ? base.sumw2 : sumw.map(Math.abs);
    if (sumw.length !== cellCount(base.axes) || sumw2.length !== sumw.length) {
      throw new Damage('its contents do not fit its axes');
    }
    return [{ kind: 'histogram', ...base, sumw, sumw2 }, valueLabel];
  });
}

function parseProfile(reader: RecordReader, dimensions: number): Histogram {
  return reader.versioned((version) => {
    if (version < 5 + dimensions) throw new Damage(`it is in the obsolete version ${version} of TProfile`);
    const [base, label = ''] = parseDense(reader, dimensions, 'D');
    const sumw = reader.array('D');
    reader.skip(4 + 4 * 8); // The kind of error, the limits and the totals.
    const squares = reader.array('D');
    const sumw2 = squares.length > 0 ? squares : sumw;
    if ([sumw, sumw2].some(({ length }) => length !== base.sumw.length))
      throw new Damage('its contents do not fit its axes');
    return { ...base, sumw, sumw2, profile: { label, sumwy: base.sumw, sumwy2: base.sumw2 } };
  });
}

type FilledCell = readonly [cell: number, sumw: number, sumw2: number];

function parseChunk(reader: RecordReader, axes: readonly Axis[], type: string): FilledCell[] {
  return reader.versioned(() => {
    reader.skipTObject();
    const [size, totalSize] = [reader.int32(), reader.int32()];
    const coordinates = reader.take(reader.uint8() ? totalSize : 0);
    const sumw = reader.pointee(() => reader.array(type)) ?? new Float64Array();
    const sumw2 = reader.pointee(() => reader.array('D')) ?? sumw.map(Math.abs);
    const length = coordinates.length / size;
    if (size < coordinateSize(axes) || !Number.isInteger(length) || length > Math.min(sumw.length, sumw2.length)) {
      throw new Damage('its coordinates do not fit its contents');
    }
    return Array.from({ length }, (_, k) => [unpackCell(axes, coordinates, size, k), sumw[k], sumw2[k]]);
  });
}

function parseSparse(reader: RecordReader, type: string): Histogram {
  const parseTHnSparse = (): Histogram => {
    const base = reader.versioned(() => {
      const { title } = parseTNamed(reader);
      reader.int32();
      const axes = parseCollection(reader, 'TObjArray', () => parseAxis(reader));
      return { title, axes, entries: reader.float64() };
    });
    if (cellCount(base.axes) > Number.MAX_SAFE_INTEGER) throw new Damage('it has more than 2^53 cells');
    reader.skip(12); // The size of a chunk and the number of filled cells.
    const filled = parseCollection(reader, 'TObjArray', () => parseChunk(reader, base.axes, type)).flat();
    if (filled.some(([cell]) => Number.isNaN(cell))) throw new Damage('a bin lies outside its axes');
    filled.sort(([a], [b]) => a - b);
    const [cells, sumw, sumw2] = [0, 1, 2].map((part) => Float64Array.from(filled, (cell) => cell[part]));
    return { kind: 'histogram', ...base, cells, sumw, sumw2 };
  };
  return reader.versioned(() => reader.versioned(parseTHnSparse));
}

/** Throws `Damage`. */
export function parseHistogram(reader: RecordReader, className: string): Histogram {
  if (isProfileClass(className)) return parseProfile(reader, className === 'TProfile' ? 1 : 2);
  const dense = DENSE_CLASS.exec(className);
  return dense ? parseDense(reader, Number(dense[1]), dense[2])[0] : parseSparse(reader, className.at(-2) ?? '');
}
