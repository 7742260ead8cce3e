import type { Compression } from '../codecs/blocks.js';
import { encodeCluster, type EncodedCluster } from './encode-cluster.js';
import { OutputFile } from './output-file.js';
import { RootFileWriter } from './root-file-writer.js';
import { byteSize, copyRows, type Rows } from './rows.js';
import { layOutTree, type BranchDeclaration, type TreeLayout } from './tree-layout.js';
import { clusterBytes, TreeWriter } from './tree-writer.js';
import { textObject } from './write-text.js';

export interface TableOptions {
  /** The final name of the file, for messages. */
  readonly path: string;
  readonly format: 'root' | 'parquet';
  readonly tree: string;
  readonly columns: readonly BranchDeclaration[];
  readonly compression: Compression;
  /** Later rows are counted and dropped. */
  readonly maxRows?: number;
}

/** The rows of one task, as plain data: the clusters and then the rest. */
export interface TablePart {
  /** With those beyond `maxRows`. */
  size: number;
  readonly clusters: EncodedCluster[];
  rest: Rows[];
  restBytes: number;
}

/** A small tree that is held in memory. */
export interface SideTree {
  readonly name: string;
  readonly columns: readonly BranchDeclaration[];
  readonly rows: readonly Rows[];
}

/** An open file, to which one thread appends the parts in order. */
export interface TableFile {
  append(part: TablePart): Promise<void>;
  /** Texts become TNamed objects or Parquet's key-value metadata. Parquet has no room for further trees. */
  close(texts: Readonly<Record<string, string>>, trees: readonly SideTree[]): Promise<void>;
  /** Removes the file, unless it has been closed. */
  discard(): void;
}

/** The end of a task becomes a cluster of its own if it has this fraction of the usual size. */
const LEAST_CLUSTER_FRACTION = 1 / 8;

/** A table on its way to a ROOT or Parquet file. Each thread collects parts, and compresses what it can. */
export class TableOutput {
  private readonly layout: TreeLayout;
  private readonly maxRows: number;
  /** Infinite where the writing thread needs the rows themselves, to cut them short or to encode them otherwise. */
  private readonly clusterBytes: number;

  constructor(private readonly options: TableOptions) {
    this.layout = layOutTree(options.tree, options.columns);
    this.maxRows = options.maxRows ?? Infinity;
    this.clusterBytes = options.format === 'root' && this.maxRows === Infinity ? clusterBytes(this.layout) : Infinity;
  }

  createPart(): TablePart {
    return { size: 0, clusters: [], rest: [], restBytes: 0 };
  }

  /** The arrays may be used again afterwards. */
  collect(part: TablePart, rows: Rows): void {
    const kept = Math.min(rows.size, this.maxRows - part.size);
    part.size += rows.size;
    if (kept <= 0) return;
    const copy = copyRows(rows, 0, kept);
    part.rest.push(copy);
    part.restBytes += byteSize(copy);
    if (part.restBytes >= this.clusterBytes) this.encodeRest(part);
  }

  /** A few rows are left to be joined with those of later tasks, since tiny clusters are slow to read. */
  seal(part: TablePart): void {
    const isWorthIt = part.clusters.length > 0 || part.restBytes >= LEAST_CLUSTER_FRACTION * this.clusterBytes;
    if (isWorthIt && part.rest.length > 0) this.encodeRest(part);
  }

  open(stagingPath: string): Promise<TableFile> {
    return this.options.format === 'root' ? Promise.resolve(this.openRoot(stagingPath)) : this.openParquet(stagingPath);
  }

  private encodeRest(part: TablePart): void {
    part.clusters.push(encodeCluster(this.layout, part.rest, this.options.compression));
    [part.rest, part.restBytes] = [[], 0];
  }

  /** Gives a function that passes on the rows of successive parts, up to `maxRows` in all. */
  private limiter(): (part: TablePart) => Rows[] {
    let room = this.maxRows;
    return ({ rest }) =>
      rest.flatMap((rows) => {
        const kept = Math.min(rows.size, room);
        room -= kept;
        return kept === 0 ? [] : kept === rows.size ? rows : copyRows(rows, 0, kept);
      });
  }

  private openRoot(stagingPath: string): TableFile {
    const file = new RootFileWriter(stagingPath, this.options.compression, this.options.path);
    const tree = new TreeWriter(file, this.layout);
    const restOf = this.limiter();
    return {
      async append(part) {
        for (const cluster of part.clusters) tree.appendCluster(cluster);
        for (const rows of restOf(part)) tree.append(rows);
      },
      async close(texts, trees) {
        tree.close();
        for (const { name, columns, rows } of trees) {
          const side = new TreeWriter(file, layOutTree(name, columns));
          for (const piece of rows) side.append(piece);
          side.close();
        }
        for (const [name, text] of Object.entries(texts)) file.put(name, textObject(text));
        file.close();
      },
      discard: () => file.discard(),
    };
  }

  private async openParquet(stagingPath: string): Promise<TableFile> {
    const { ParquetWriter } = await import('./parquet-writer.js');
    const file = new OutputFile(stagingPath, this.options.path);
    const writer = new ParquetWriter(file, this.options.columns, this.options.compression);
    const restOf = this.limiter();
    return {
      async append(part) {
        for (const rows of restOf(part)) await writer.append(rows);
      },
      close: (texts) => writer.close(texts),
      discard: () => file.discard(),
    };
  }
}
