import type { Compression } from '../codecs/blocks.js';
import { encodeCluster, type EncodedCluster } from './encode-cluster.js';
import { OutputFile } from './output-file.js';
import { encodePages, type EncodedPages } from './parquet-pages.js';
import { RootFileWriter } from './root-file-writer.js';
import { byteSize, copyRows, type Rows } from './rows.js';
import { layOutTree, type BranchDeclaration, type TreeLayout } from './tree-layout.js';
import { clusterBytes, TreeWriter } from './tree-writer.js';
import { textObject } from './write-text.js';

interface TableOptions {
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
  /** @internal */
  readonly clusters: (EncodedCluster | EncodedPages)[];
  /** @internal */
  rest: Rows[];
  /** @internal */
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
  append(part: TablePart): void;
  /** Texts become TNamed objects or Parquet's key-value metadata. Parquet has no room for further trees. */
  close(texts: Readonly<Record<string, string>>, trees: readonly SideTree[]): void;
  /** Removes the file, unless it has been closed. */
  discard(): void;
}

/** The end of a task becomes a cluster of its own if it has this fraction of the usual size. */
const LEAST_CLUSTER_FRACTION = 1 / 8;

/** What differs between the formats once the rows are encoded. */
interface Store extends Omit<TableFile, 'append'> {
  put(cluster: EncodedCluster | EncodedPages): void;
}

/** A table on its way to a ROOT or Parquet file. Each thread collects parts, and compresses what it can. */
export class TableOutput {
  private readonly layout: TreeLayout;
  private readonly maxRows: number;
  private readonly clusterBytes: number;

  constructor(private readonly options: TableOptions) {
    this.layout = layOutTree(options.tree, options.columns);
    this.maxRows = options.maxRows ?? Infinity;
    this.clusterBytes = clusterBytes(this.layout);
  }

  createPart(): TablePart {
    return { size: 0, clusters: [], rest: [], restBytes: 0 };
  }

  /** The arrays may be used again afterwards. */
  collect(part: TablePart, rows: Rows): void {
    this.hold(part, rows);
    // Under a cap only the writing thread knows where to cut, so it needs the rows themselves.
    if (this.maxRows === Infinity && part.restBytes >= this.clusterBytes) this.encodeRest(part);
  }

  /** A few rows are left to be joined with those of later tasks, since tiny clusters are slow to read. */
  seal(part: TablePart): void {
    const isWorthIt = part.clusters.length > 0 || part.restBytes >= LEAST_CLUSTER_FRACTION * this.clusterBytes;
    if (this.maxRows === Infinity && isWorthIt) this.encodeRest(part);
  }

  async open(stagingPath: string): Promise<TableFile> {
    const store = this.options.format === 'root' ? this.openRoot(stagingPath) : await this.openParquet(stagingPath);
    const joined = this.createPart();
    const flush = (): void => {
      this.encodeRest(joined);
      for (const cluster of joined.clusters.splice(0)) store.put(cluster);
    };
    return {
      append: ({ clusters, rest }) => {
        if (clusters.length > 0) flush();
        for (const cluster of clusters) store.put(cluster);
        for (const rows of rest) {
          this.hold(joined, rows);
          if (joined.restBytes >= this.clusterBytes) flush();
        }
      },
      close(texts, trees) {
        flush();
        store.close(texts, trees);
      },
      discard: () => store.discard(),
    };
  }

  private hold(part: TablePart, rows: Rows): void {
    const kept = Math.min(rows.size, this.maxRows - part.size);
    part.size += rows.size;
    if (kept <= 0) return;
    const copy = copyRows(rows, 0, kept);
    part.rest.push(copy);
    part.restBytes += byteSize(copy);
  }

  private encodeRest(part: TablePart): void {
    const { format, columns, compression } = this.options;
    const { rest, clusters } = part;
    if (rest.length === 0) return;
    clusters.push(
      format === 'root' ? encodeCluster(this.layout, rest, compression) : encodePages(columns, rest, compression),
    );
    [part.rest, part.restBytes] = [[], 0];
  }

  private openRoot(stagingPath: string): Store {
    const file = new RootFileWriter(stagingPath, this.options.compression, this.options.path);
    const tree = new TreeWriter(file, this.layout);
    return {
      put: (cluster: EncodedCluster) => tree.appendCluster(cluster),
      close(texts, trees) {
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

  private async openParquet(stagingPath: string): Promise<Store> {
    const { ParquetWriter } = await import('./parquet-writer.js');
    const file = new OutputFile(stagingPath, this.options.path);
    const writer = new ParquetWriter(file, this.options.columns, this.options.compression);
    return {
      put: (pages: EncodedPages) => writer.append(pages),
      close: (texts) => writer.close(texts),
      discard: () => file.discard(),
    };
  }
}
