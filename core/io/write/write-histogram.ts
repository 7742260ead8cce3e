import { EventloomError } from '../../errors.js';
import { toDense, toSparse } from '../../hist/arithmetic.js';
import type { Axis, Histogram } from '../../hist/histogram.js';
import { blockLength, statisticsOf } from '../../hist/moments.js';
import { packCoordinates } from '../histograms/sparse-coordinates.js';
import type { ByteWriter } from './byte-writer.js';
import type { RootObject } from './root-file-writer.js';
import {
  writeClass,
  writePointee,
  writeStyle,
  writeTArrayD,
  writeTList,
  writeTNamed,
  writeTObjArray,
  writeTObject,
} from './write-basics.js';

const UNUSED_AXIS: Axis = { label: '', bins: 1, lower: 0, upper: 1 };
const NO_LIMIT = -1111;
const DEFAULT_DIVISIONS = 510;
const DEFAULT_FONT = 42;
const DEFAULT_TEXT_SIZE = 0.035;
const FULL_BAR_WIDTH = 1000;
const NEUTRAL_OVERFLOW_STATISTICS = 2;
const MUST_CLEANUP = 1 << 3;
/** Stored chunks are padded to their full size, so a small histogram gets small ones. */
const CHUNK_SIZE = { least: 256, most: 16384 };

type Statistics = ReturnType<typeof statisticsOf>;

function writeBinLabels(out: ByteWriter, labels: readonly string[]): void {
  const named = [...labels.entries()].filter(([, label]) => label !== '');
  out.pointee('THashList', () =>
    writeTList(out, named, ([index, label]) =>
      writePointee(out, 'TObjString', () => {
        writeTObject(out, index + 1);
        out.string(label);
      }),
    ),
  );
}

function writeAxis(out: ByteWriter, name: string, axis: Axis): void {
  writeClass(out, 'TAxis', () => {
    writeTNamed(out, name, axis.label);
    writeClass(out, 'TAttAxis', () => {
      out.int32(DEFAULT_DIVISIONS).int16(1).int16(1).int16(DEFAULT_FONT);
      out.float32(0.005).float32(DEFAULT_TEXT_SIZE).float32(0.03);
      // An offset of 0 lets ROOT place the vertical title clear of the numbers.
      out.float32(name === 'yaxis' ? 0 : 1).float32(DEFAULT_TEXT_SIZE);
      out.int16(1).int16(DEFAULT_FONT);
    });
    out.int32(axis.bins).float64(axis.lower).float64(axis.upper);
    writeTArrayD(out, axis.edges);
    out.int32(0).int32(0).int16(0).uint8(0).string(''); // No zoom, and no time format.
    if (axis.binLabels) writeBinLabels(out, axis.binLabels);
    else out.nullPointer();
    out.nullPointer();
  });
}

/** The variations of a histogram share its axes. Bin labels are pointers, whose bytes depend on where they stand. */
const axisBytes = new WeakMap<readonly Axis[], Buffer>();

function writeLooks(out: ByteWriter, { axes, sumw, profile }: Histogram): void {
  const known = profile ? undefined : axisBytes.get(axes);
  if (known) return void out.values(known);
  const start = out.length;
  writeStyle(out);
  out.int32(sumw.length);
  const all = [...axes, { ...UNUSED_AXIS, label: profile?.label ?? '' }];
  ['xaxis', 'yaxis', 'zaxis'].forEach((name, i) => writeAxis(out, name, all[i] ?? UNUSED_AXIS));
  if (!profile && !axes.some(({ binLabels }) => binLabels))
    axisBytes.set(axes, Buffer.from(out.bytes().subarray(start)));
}

function writeTH1(out: ByteWriter, name: string, histogram: Histogram, { sumw2, moments }: Statistics): void {
  writeClass(out, 'TH1', () => {
    writeTNamed(out, name, histogram.title, MUST_CLEANUP);
    writeLooks(out, histogram);
    out.int16(0).int16(FULL_BAR_WIDTH).float64(histogram.entries);
    out.float64(moments[0]).float64(sumw2).float64(moments[1]).float64(moments[2]);
    out.float64(NO_LIMIT).float64(NO_LIMIT).float64(0);
    writeTArrayD(out);
    writeTArrayD(out, histogram.profile?.sumwy2 ?? histogram.sumw2);
    out.string('');
    writeTList(out, [], () => {});
    out.int32(0).uint8(0); // No buffer of pending fills.
    out.int32(0).int32(NEUTRAL_OVERFLOW_STATISTICS);
  });
}

function writeDense(out: ByteWriter, name: string, histogram: Histogram): void {
  const dimensions = histogram.axes.length;
  const statistics = statisticsOf(histogram);
  writeClass(out, `TH${dimensions}D`, () => {
    if (dimensions === 1) writeTH1(out, name, histogram, statistics);
    else {
      writeClass(out, `TH${dimensions}`, () => {
        writeTH1(out, name, histogram, statistics);
        if (dimensions === 2) out.float64(1);
        else writeClass(out, 'TAtt3D', () => {});
        for (const sum of statistics.moments.subarray(blockLength(1))) out.float64(sum);
      });
    }
    writeTArrayD(out, histogram.profile?.sumwy ?? histogram.sumw);
  });
}

const profileClassOf = ({ axes }: Histogram): string => (axes.length === 1 ? 'TProfile' : 'TProfile2D');

/** A histogram of Σwy with Σwy² for its squares, and then Σw, the totals within range, and Σw². */
function writeProfile(out: ByteWriter, name: string, histogram: Histogram): void {
  const { sumw, sumw2, profile } = histogram;
  const totalOf = (sums: Float64Array): number =>
    statisticsOf({ ...histogram, sumw: sums, moments: undefined }).moments[0];
  writeClass(out, profileClassOf(histogram), () => {
    writeDense(out, name, histogram);
    writeTArrayD(out, sumw);
    out.int32(0).float64(0).float64(0); // The error of the mean, and no limits.
    out.float64(totalOf(profile!.sumwy)).float64(totalOf(profile!.sumwy2));
    writeTArrayD(out, sumw2);
  });
}

function writeTHnBase(out: ByteWriter, name: string, histogram: Histogram): void {
  const { sumw2, moments } = statisticsOf(histogram);
  const [first, squares] = [0, 1].map((power) => histogram.axes.map((_, i) => moments[blockLength(i) + power]));
  writeClass(out, 'THnBase', () => {
    writeTNamed(out, name, histogram.title);
    out.int32(histogram.axes.length);
    writeTObjArray(out, histogram.axes, (axis, i) => out.pointee('TAxis', () => writeAxis(out, `axis${i}`, axis)));
    out.float64(histogram.entries).float64(moments[0]).float64(sumw2);
    writeTArrayD(out, first);
    writeTArrayD(out, squares);
  });
}

function writeSparse(out: ByteWriter, name: string, histogram: ReturnType<typeof toSparse>): void {
  const { axes, cells } = histogram;
  const chunkSize = Math.min(CHUNK_SIZE.most, Math.max(CHUNK_SIZE.least, cells.length));
  const starts = Array.from({ length: Math.ceil(cells.length / chunkSize) }, (_, i) => i * chunkSize);
  const writeChunk = (start: number): void => {
    const chunk = cells.subarray(start, start + chunkSize);
    const coordinates = packCoordinates(axes, chunk);
    writeTObject(out);
    out.int32(coordinates.length / chunk.length).int32(coordinates.length);
    out.uint8(1).values(coordinates);
    for (const sums of [histogram.sumw, histogram.sumw2]) {
      out.pointee('TArrayD', () => {
        out.int32(chunkSize).values(sums.subarray(start, start + chunkSize));
        out.zeros(8 * (chunkSize - chunk.length));
      });
    }
  };
  writeClass(out, 'THnSparseT<TArrayD>', () =>
    writeClass(out, 'THnSparse', () => {
      writeTHnBase(out, name, histogram);
      out.int32(chunkSize).int64(cells.length);
      writeTObjArray(out, starts, (start) => writePointee(out, 'THnSparseArrayChunk', () => writeChunk(start)));
    }),
  );
}

/** A TH1D, TH2D or TH3D, and a THnSparseD for more axes; or a TProfile or TProfile2D. */
export function histogramObject(histogram: Histogram): RootObject {
  const { title, axes, profile } = histogram;
  if (profile && axes.length > 2) throw new EventloomError(`The profile "${title}" has more than two axes.`);
  if (profile)
    return {
      className: profileClassOf(histogram),
      title,
      pointsTo: ['TObjString'],
      write: (out, name) => writeProfile(out, name, histogram),
    };
  return axes.length <= 3
    ? {
        className: `TH${axes.length}D`,
        title,
        pointsTo: ['TObjString'],
        write: (out, name) => writeDense(out, name, toDense(histogram)),
      }
    : {
        className: 'THnSparseT<TArrayD>',
        title,
        pointsTo: ['TAxis', 'TObjString', 'THnSparseArrayChunk'],
        write: (out, name) => writeSparse(out, name, toSparse(histogram)),
      };
}
