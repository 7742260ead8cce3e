import { ByteWriter, type SchemaElement } from 'hyparquet-writer';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import type { ScalarType } from '../../column.js';
import type { Compression } from '../codecs/blocks.js';
import type { OutputFile } from './output-file.js';
import type { EncodedPage, EncodedPages } from './parquet-pages.js';
import type { BranchDeclaration } from './tree-layout.js';

type RowGroup = Parameters<typeof writeMetadata>[1]['row_groups'][number];
type ChunkFacts = NonNullable<RowGroup['columns'][number]['meta_data']>;

const MAGIC = Buffer.from('PAR1');
/** Compressed. A row group is held until it is whole, since each column's pages must lie together. */
const ROW_GROUP_BYTES = 16 << 20;

const TYPES: Readonly<
  Record<ScalarType, Required<Pick<SchemaElement, 'type'>> & Pick<SchemaElement, 'converted_type'>>
> = {
  bool: { type: 'BOOLEAN' },
  int8: { type: 'INT32', converted_type: 'INT_8' },
  uint8: { type: 'INT32', converted_type: 'UINT_8' },
  int16: { type: 'INT32', converted_type: 'INT_16' },
  uint16: { type: 'INT32', converted_type: 'UINT_16' },
  int32: { type: 'INT32' },
  uint32: { type: 'INT32', converted_type: 'UINT_32' },
  int64: { type: 'INT64' },
  uint64: { type: 'INT64', converted_type: 'UINT_64' },
  float32: { type: 'FLOAT' },
  float64: { type: 'DOUBLE' },
  string: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
};

function schemaOf(name: string, type: ScalarType, depth: number): SchemaElement[] {
  if (depth === 0) return [{ name, repetition_type: 'REQUIRED', ...TYPES[type] }];
  return [
    { name, repetition_type: 'REQUIRED', converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    ...schemaOf('element', type, depth - 1),
  ];
}

/** Streams pages into a Parquet file, with arrays as lists. */
export class ParquetWriter {
  private readonly rowGroups: RowGroup[] = [];
  private pending: EncodedPages[] = [];
  private pendingBytes = 0;

  constructor(
    private readonly file: OutputFile,
    private readonly columns: readonly BranchDeclaration[],
    private readonly compression: Compression,
  ) {
    file.append(MAGIC);
  }

  append(encoded: EncodedPages): void {
    this.pending.push(encoded);
    for (const { stored } of encoded.pages) this.pendingBytes += stored.length;
    if (this.pendingBytes >= ROW_GROUP_BYTES) this.endRowGroup();
  }

  close(texts: Readonly<Record<string, string>>): void {
    this.endRowGroup();
    const footer = new ByteWriter();
    writeMetadata(footer, {
      version: 1,
      created_by: 'eventloom',
      schema: [
        { name: 'root', num_children: this.columns.length },
        ...this.columns.flatMap(({ name, type, depth }) => schemaOf(name, type, depth)),
      ],
      num_rows: this.rowGroups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: this.rowGroups,
      key_value_metadata: Object.entries(texts).map(([key, value]) => ({ key, value })),
      metadata_length: 0,
    });
    this.file.append(footer.getBytes());
    this.file.append(MAGIC);
    this.file.close();
  }

  private endRowGroup(): void {
    const parts = this.pending;
    [this.pending, this.pendingBytes] = [[], 0];
    if (parts.length === 0) return;
    const chunks = this.columns.map((column, i) => {
      const pages = parts.map((part) => part.pages[i]);
      return this.writeChunk(column, pages);
    });
    this.rowGroups.push({
      columns: chunks.map((chunk) => ({ file_offset: 0n, meta_data: chunk })),
      total_byte_size: chunks.reduce((sum, chunk) => sum + chunk.total_uncompressed_size, 0n),
      num_rows: BigInt(parts.reduce((sum, { size }) => sum + size, 0)),
    });
  }

  private writeChunk({ name, type, depth }: BranchDeclaration, pages: readonly EncodedPage[]): ChunkFacts {
    const { algorithm } = this.compression;
    const start = this.file.size;
    let [values, rawBytes] = [0, 0];
    for (const { stored, rawLength, slots } of pages) {
      const header = new ByteWriter();
      writePageHeader(header, {
        type: 'DATA_PAGE',
        uncompressed_page_size: rawLength,
        compressed_page_size: stored.length,
        data_page_header: {
          num_values: slots,
          encoding: 'PLAIN',
          definition_level_encoding: 'RLE',
          repetition_level_encoding: 'RLE',
        },
      });
      this.file.append(header.getBytes());
      this.file.append(stored);
      values += slots;
      rawBytes += header.offset + rawLength;
    }
    return {
      type: TYPES[type].type,
      encodings: ['PLAIN', 'RLE'],
      path_in_schema: schemaOf(name, type, depth).map((element) => element.name),
      codec: algorithm === 'none' ? 'UNCOMPRESSED' : algorithm === 'zlib' ? 'GZIP' : 'ZSTD',
      num_values: BigInt(values),
      total_uncompressed_size: BigInt(rawBytes),
      total_compressed_size: BigInt(this.file.size - start),
      data_page_offset: BigInt(start),
    };
  }
}
