import { compressionSetting } from '../codecs/blocks.js';
import { ByteWriter } from './byte-writer.js';
import { encodeCluster, type EncodedBasket, type EncodedCluster } from './encode-cluster.js';
import { keyLength } from './records.js';
import type { RootFileWriter } from './root-file-writer.js';
import { byteSize, copyRows, type Rows } from './rows.js';
import { basketKeyName, type Branch, type TreeLayout } from './tree-layout.js';
import { writeClass, writeStyle, writeTArrayD, writeTNamed, writeTObjArray } from './write-basics.js';
import {
  classesOf,
  ENTRY_OFFSET_LENGTH,
  writeBranch,
  writeInt64Array,
  writeIOFeatures,
  type BasketIndex,
} from './write-branch.js';

const BASKET_VERSION = 3;
const CLUSTER_BYTES = { perBranch: 64 << 10, least: 4 << 20, most: 32 << 20 };

// ROOT's defaults.
const SCAN_FIELD = 25;
const MOST_ENTRIES = 1e12;
const AUTO_SAVE = -300_000_000;
const AUTO_FLUSH = -30_000_000;
const ESTIMATE = 1_000_000;

/** The uncompressed size at which a cluster is large enough to read fast, and still small enough to hold. */
export function clusterBytes({ branches }: TreeLayout): number {
  return Math.min(CLUSTER_BYTES.most, Math.max(CLUSTER_BYTES.least, CLUSTER_BYTES.perBranch * branches.length));
}

/** Runs of clusters of one size, each with its last entry. */
function clusterRanges(edges: readonly number[]): { size: number; last: number }[] {
  const ranges: { size: number; last: number }[] = [];
  for (let i = 1; i < edges.length; i++) {
    const size = edges[i] - edges[i - 1];
    if (ranges.at(-1)?.size === size) ranges.pop();
    ranges.push({ size, last: edges[i] - 1 });
  }
  return ranges;
}

/** Streams a TTree into a file. It holds one cluster, and three numbers for each basket. */
export class TreeWriter {
  private readonly edges = [0];
  private readonly indices: BasketIndex[];
  private pending: Rows[] = [];
  private pendingBytes = 0;

  constructor(
    private readonly file: RootFileWriter,
    private readonly layout: TreeLayout,
    private readonly title = '',
  ) {
    this.indices = layout.branches.map(() => ({
      positions: [],
      lengths: [],
      totalBytes: 0,
      storedBytes: 0,
      maximum: 0,
    }));
  }

  /** Adds entries, with one column for each declaration. The arrays may be used again afterwards. */
  append(rows: Rows): void {
    if (rows.size === 0) return;
    const copy = copyRows(rows);
    this.pending.push(copy);
    this.pendingBytes += byteSize(copy);
    if (this.pendingBytes >= clusterBytes(this.layout)) this.endCluster();
  }

  /** Adds entries that `encodeCluster` has prepared. */
  appendCluster(cluster: EncodedCluster): void {
    this.endCluster();
    this.layout.branches.forEach((branch, i) =>
      this.putBasket(branch, cluster.baskets[i], cluster.size, this.indices[i]),
    );
    this.edges.push(this.edges[this.edges.length - 1] + cluster.size);
  }

  endCluster(): void {
    const pieces = this.pending;
    [this.pending, this.pendingBytes] = [[], 0];
    if (pieces.length > 0) this.appendCluster(encodeCluster(this.layout, pieces, this.file.compression));
  }

  close(): void {
    this.endCluster();
    this.file.put(this.layout.path, {
      className: 'TTree',
      title: this.title,
      pointsTo: this.layout.branches.flatMap(classesOf),
      write: (out) => writeClass(out, 'TTree', () => this.writeMembers(out)),
    });
  }

  private putBasket(branch: Branch, basket: EncodedBasket, size: number, index: BasketIndex): void {
    const name = basketKeyName(this.layout, branch);
    const keySize = keyLength(name);
    const header = new ByteWriter(0, name.extraLength).int16(BASKET_VERSION).int32(keySize + basket.objectLength);
    // The size of an entry, or else the room for their offsets.
    header.int32(branch.storage === 'fixed' ? basket.dataLength / size : size + 1);
    header.int32(size).int32(keySize + basket.dataLength);
    const { position, length } = this.file.putBasket(name, header.uint8(0).bytes(), basket.stored, basket.objectLength);
    index.positions.push(position);
    index.lengths.push(length);
    index.totalBytes += keySize + basket.objectLength;
    index.storedBytes += length;
    index.maximum = Math.max(index.maximum, basket.maximum);
  }

  private writeMembers(out: ByteWriter): void {
    const { edges, indices, layout } = this;
    const totalBytes = indices.reduce((sum, index) => sum + index.totalBytes, 0);
    const storedBytes = indices.reduce((sum, index) => sum + index.storedBytes, 0);
    const ranges = clusterRanges(edges);
    // The size of the last run of clusters is stored as fAutoFlush.
    const autoFlush = ranges.pop()?.size ?? AUTO_FLUSH;
    const [lastEntries, sizes] = [ranges.map(({ last }) => last), ranges.map(({ size }) => size)];

    writeTNamed(out, layout.name, this.title);
    writeStyle(out);
    out.int64(edges[edges.length - 1]).int64(totalBytes);
    out.int64(storedBytes).int64(0).int64(storedBytes).float64(1);
    out.int32(0).int32(SCAN_FIELD).int32(0).int32(ENTRY_OFFSET_LENGTH).int32(ranges.length);
    out.int64(MOST_ENTRIES).int64(MOST_ENTRIES).int64(0).int64(AUTO_SAVE).int64(autoFlush).int64(ESTIMATE);
    writeInt64Array(out, lastEntries);
    writeInt64Array(out, sizes);
    writeIOFeatures(out);

    const leaves: number[] = [];
    writeTObjArray(out, layout.branches, (branch, i) => {
      const written = { branch, baskets: indices[i], edges, compression: compressionSetting(this.file.compression) };
      leaves.push(writeBranch(out, written, branch.counterIndex === undefined ? 0 : leaves[branch.counterIndex]));
    });
    writeTObjArray(out, leaves, (leaf) => out.int32(leaf));

    // No aliases, index, friends, user information or references.
    out.nullPointer();
    writeTArrayD(out);
    out.int32(0).nullPointer().nullPointer().nullPointer().nullPointer();
  }
}
