import { gzipSync } from 'node:zlib';
import { ByteWriter, ParquetWriter as Encoder, type SchemaElement } from 'hyparquet-writer';
import type { Column, ScalarType } from '../../column.js';
import type { Compression } from '../codecs/blocks.js';
import { zstd } from '../codecs/zstd.js';
import type { OutputFile } from './output-file.js';
import { byteSize, type Rows } from './rows.js';
import type { BranchDeclaration } from './tree-layout.js';

/** The library takes a JavaScript value for each element, which needs many times this much memory. */
const ROW_GROUP_BYTES = 8 << 20;

const TYPES: Readonly<Record<ScalarType, Pick<SchemaElement, 'type' | 'converted_type'>>> = {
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

function split(values: unknown[], offsets: Int32Array | undefined): unknown[] {
  return offsets
    ? Array.from({ length: offsets.length - 1 }, (_, i) => values.slice(offsets[i], offsets[i + 1]))
    : values;
}

function valuesPerRow({ values, offsets, innerOffsets }: Column, type: ScalarType): unknown[] {
  const flat = new Array<unknown>(values.length);
  for (let i = 0; i < values.length; i++) flat[i] = type === 'bool' ? values[i] !== 0 : values[i];
  return split(split(flat, innerOffsets), offsets);
}

/** Streams columns into a Parquet file, with arrays as lists. */
export class ParquetWriter {
  private readonly bytes = new ByteWriter();
  private readonly encoder: Encoder;
  private pending: Rows[] = [];
  private pendingBytes = 0;

  constructor(
    private readonly file: OutputFile,
    private readonly columns: readonly BranchDeclaration[],
    { algorithm, level }: Compression,
  ) {
    this.encoder = new Encoder({
      writer: this.bytes,
      schema: [
        { name: 'root', num_children: columns.length },
        ...columns.flatMap(({ name, type, depth }) => schemaOf(name, type, depth)),
      ],
      codec: algorithm === 'none' ? 'UNCOMPRESSED' : algorithm === 'zlib' ? 'GZIP' : 'ZSTD',
      compressors: { GZIP: (data) => gzipSync(data, { level }), ZSTD: (data) => zstd.compress(data, level) },
      statistics: false,
    });
  }

  /** Takes rows from `copyRows`, and keeps them. */
  async append(rows: Rows): Promise<void> {
    this.pending.push(rows);
    this.pendingBytes += byteSize(rows);
    if (this.pendingBytes >= ROW_GROUP_BYTES) await this.endRowGroup();
  }

  async close(metadata: Readonly<Record<string, string>>): Promise<void> {
    await this.endRowGroup();
    this.encoder.kvMetadata = Object.entries(metadata).map(([key, value]) => ({ key, value }));
    await this.encoder.finish();
    this.file.append(this.bytes.getBytes());
    this.file.close();
  }

  private async endRowGroup(): Promise<void> {
    const pieces = this.pending;
    [this.pending, this.pendingBytes] = [[], 0];
    const rowGroupSize = pieces.reduce((sum, { size }) => sum + size, 0);
    if (rowGroupSize === 0) return;
    const columnData = this.columns.map(({ name, type }, i) => ({
      name,
      data: ([] as unknown[]).concat(...pieces.map(({ columns }) => valuesPerRow(columns[i], type))),
      // A dictionary would not tell 0 from -0, and seldom pays for measured values.
      encoding: type.startsWith('float') ? ('PLAIN' as const) : undefined,
    }));
    await this.encoder.write({ columnData, rowGroupSize });
    this.file.append(this.bytes.getBytes());
    this.bytes.index = 0;
  }
}
