import { ARRAY_OF_TYPE, type Column, type ScalarType, type Values } from '../../column.js';
import type { ByteSource } from '../byte-source.js';
import { Damage } from '../damage.js';
import type { ColumnInfo, EventTable } from '../event-table.js';
import { keepingLastRange, type RangeReader } from '../last-range.js';
import type { Scratch, Scratches } from '../scratch.js';
import { type Cluster, edgesOf, type Span } from './cluster.js';
import { ColumnReader } from './column-reader.js';
import { ensureSupported, locateComplaint, Unsupported } from './complaints.js';
import type { Content, Leaf, Step, StoredColumn } from './leaves.js';
import { entrySpans, nestAlternative, nestArrays, nestCollections, type Nesting } from './nesting.js';

function idOf(column: StoredColumn): number {
  return column.representations[0].record.id;
}

function keyOf(step: Step): string {
  if (step.kind === 'array') return `*${step.size}`;
  return step.kind === 'variant' ? `${idOf(step.column)}?${step.tag}` : `${idOf(step.column)}`;
}

function typeOf(content: Content): ScalarType {
  if (content.kind === 'number') return content.column.type;
  return content.kind === 'count' ? content.type : 'string';
}

function lengthsOf(offsets: Int32Array, type: 'uint32' | 'uint64', scratch: Scratch): Values {
  const [count, stride] = [offsets.length - 1, type === 'uint64' ? 2 : 1];
  const words = scratch.int32s(count * stride);
  if (stride > 1) words.fill(0);
  for (let i = 0; i < count; i++) words[i * stride] = offsets[i + 1] - offsets[i];
  return new ARRAY_OF_TYPE[type](words.buffer as ArrayBuffer, words.byteOffset, count);
}

/** ROOT's importer keeps the branch `Jet_pt` as `_collection1.Jet_pt`, and projects that onto the old name. */
function isBehindProjection(name: string, leaves: ReadonlyMap<string, Leaf>): boolean {
  const projected = /^_collection\d+\.(.+)/.exec(name)?.[1];
  return projected !== undefined && leaves.has(projected);
}

export class RNTupleTable implements EventTable {
  readonly location: string;
  readonly entries: number;
  readonly clusterEdges: readonly number[];
  readonly columnNames: readonly string[];
  /** Cardinality fields, by the index column whose lengths they give. */
  private readonly counters = new Map<number, string>();
  private readonly columnReaders = new Map<string, RangeReader<Column>>();
  /** The members of a collection share its offsets. */
  private readonly levels = new Map<string, { read: RangeReader<Nesting>; pages?: ColumnReader }>();
  /** All that each column needs from the file. */
  private readonly pageReaders = new Map<string, ColumnReader[]>();

  constructor(
    readonly name: string,
    private readonly source: ByteSource,
    private readonly scratches: Scratches,
    private readonly leaves: ReadonlyMap<string, Leaf>,
    private readonly clusters: readonly Cluster[],
  ) {
    this.location = source.location;
    this.clusterEdges = [0, ...clusters.flatMap(edgesOf)];
    this.entries = this.clusterEdges[this.clusterEdges.length - 1];
    this.columnNames = [...leaves.keys()].filter((name) => !isBehindProjection(name, leaves));
    for (const { name, steps, content } of leaves.values()) {
      if (content.kind === 'count' && steps.length === 0) this.counters.set(idOf(content.column), name);
    }
  }

  describe(name: string): ColumnInfo | undefined {
    const leaf = this.leaves.get(name);
    if (!leaf) return undefined;
    const { title, steps, content } = leaf;
    const outermost = steps.at(0);
    return {
      name,
      type: typeOf(content),
      depth: Math.min(steps.length, 2) as ColumnInfo['depth'],
      counter: outermost?.kind === 'collection' ? this.counters.get(idOf(outermost.column)) : undefined,
      fixedLength: outermost?.kind === 'array' ? outermost.size : undefined,
      title: title || undefined,
      unreadable: content.kind === 'unreadable' ? content.reason : undefined,
    };
  }

  async read(name: string, start: number, stop: number): Promise<Column> {
    if (!(start >= 0 && start <= stop && stop <= this.entries)) {
      throw new RangeError(`${this.name} has no entries ${start} to ${stop}.`);
    }
    try {
      return await this.columnReader(name)(start, stop);
    } catch (error) {
      throw locateComplaint(
        error,
        this.location,
        `The field "${name}" of "${this.name}" at entries ${start} to ${stop}`,
      );
    }
  }

  prefetch(names: readonly string[], start: number, stop: number): void {
    const { source } = this;
    if (!source.prefetch) return;
    try {
      names.forEach((name) => this.columnReader(name));
      const readers = [...new Set(names.flatMap((name) => this.pageReaders.get(name) ?? []))];
      const spans = entrySpans(this.clusters, start, Math.min(stop, this.entries));
      source.prefetch(spans.flatMap((span) => readers.flatMap((reader) => reader.rangesOf(span))));
    } catch (error) {
      // If that part is ever read, the damage is reported then.
      if (!(error instanceof Damage)) throw error;
    }
  }

  private columnReader(name: string): RangeReader<Column> {
    let reader = this.columnReaders.get(name);
    if (reader) return reader;
    const leaf = this.leaves.get(name);
    ensureSupported(leaf !== undefined, 'there is no such field');
    const { steps, content } = leaf;
    const used: ColumnReader[] = [];
    const levels = steps.map((_, depth) => this.level(steps.slice(0, depth + 1), used));
    const readValues = this.valueReader(steps, content, used);
    reader = keepingLastRange(async (start, stop) => {
      const offsets = (await levels.at(0)?.(start, stop))?.offsets;
      const innerOffsets = (await levels.at(1)?.(start, stop))?.offsets;
      const values = await readValues(start, stop);
      return innerOffsets ? { values, offsets, innerOffsets } : offsets ? { values, offsets } : { values };
    });
    this.columnReaders.set(name, reader);
    this.pageReaders.set(name, used);
    return reader;
  }

  private valueReader(steps: readonly Step[], content: Content, used: ColumnReader[]): RangeReader<Values> {
    if (content.kind === 'unreadable') throw new Unsupported(content.reason);
    if (content.kind === 'number') {
      const [readSpans, numbers] = [
        this.spanReader(steps, used),
        new ColumnReader(this.source, content.column, this.scratches),
      ];
      used.push(numbers);
      return async (start, stop) => numbers.read(await readSpans(start, stop));
    }
    const readNesting = this.level([...steps, { kind: 'collection', column: content.column }], used);
    if (content.kind === 'count') {
      const scratch = this.scratches.create();
      return async (start, stop) => lengthsOf((await readNesting(start, stop)).offsets, content.type, scratch);
    }
    const characters = new ColumnReader(this.source, content.characters, this.scratches);
    used.push(characters);
    return async (start, stop) => {
      const { offsets, spans } = await readNesting(start, stop);
      const { buffer, byteOffset, byteLength } = await characters.read(spans);
      const text = Buffer.from(buffer, byteOffset, byteLength);
      return Array.from({ length: offsets.length - 1 }, (_, i) => text.toString('utf8', offsets[i], offsets[i + 1]));
    };
  }

  /** The elements that some entries have at the end of these steps. */
  private spanReader(steps: readonly Step[], used: ColumnReader[]): RangeReader<readonly Span[]> {
    if (steps.length === 0) return async (start, stop) => entrySpans(this.clusters, start, stop);
    const readNesting = this.level(steps, used);
    return async (start, stop) => (await readNesting(start, stop)).spans;
  }

  /** The reader of the last step's offsets. Adds what it reads pages with to `used`. */
  private level(steps: readonly Step[], used: ColumnReader[]): RangeReader<Nesting> {
    const key = steps.map(keyOf).join('/');
    const step = steps[steps.length - 1];
    const readOuter = this.spanReader(steps.slice(0, -1), used);
    let level = this.levels.get(key);
    if (!level) {
      const scratch = this.scratches.create();
      if (step.kind === 'array') {
        level = {
          read: keepingLastRange(async (start, stop) => nestArrays(await readOuter(start, stop), step.size, scratch)),
        };
      } else {
        const pages = new ColumnReader(this.source, step.column, this.scratches);
        const nest = (outer: readonly Span[]): Promise<Nesting> =>
          step.kind === 'variant'
            ? nestAlternative(outer, pages, step.tag, scratch)
            : nestCollections(outer, pages, scratch);
        level = { pages, read: keepingLastRange(async (start, stop) => nest(await readOuter(start, stop))) };
      }
      this.levels.set(key, level);
    }
    if (level.pages) used.push(level.pages);
    return level.read;
  }
}
