import type { ByteSource } from '../byte-source.js';
import { type Blob, checksumOf, useBlob, viewOf } from './blobs.js';
import { Cluster, readLocator } from './cluster.js';
import { ensure, ensureSupported } from './complaints.js';
import { Cursor } from './cursor.js';

export enum Role {
  Plain,
  Collection,
  Record,
  Variant,
  Streamer,
}

interface FieldRecord {
  readonly parentId: number;
  readonly role: Role;
  readonly name: string;
  readonly typeName: string;
  readonly description: string;
  readonly arraySize?: number;
}

export interface ColumnRecord {
  readonly id: number;
  readonly typeId: number;
  readonly bits: number;
  readonly fieldId: number;
  readonly representation: number;
  /** Of a column that was added during writing: the elements before this one are zeros, and not stored. */
  readonly firstElement: number;
  readonly range?: readonly [number, number];
}

export interface Schema {
  readonly fields: FieldRecord[];
  readonly columns: ColumnRecord[];
  /** The columns that projected fields borrow. */
  readonly aliases: { columnId: number; fieldId: number }[];
}

const ENVELOPE_TYPES = { header: 1, footer: 2, 'page list': 3 };
const FIELD_IS_ARRAY = 1;
const COLUMN_IS_DEFERRED = 1;
const COLUMN_HAS_RANGE = 2;
const CLUSTER_IS_SHARDED = 1;
const ANCHOR_FIELDS_START = 6;
const LEAST_ANCHOR_BYTES = 78;

/** The anchor alone is big-endian, being an ordinary ROOT object. */
function readAnchor(anchor: Uint8Array): { header: Blob; footer: Blob } {
  ensure(anchor.length >= ANCHOR_FIELDS_START + 2, 'its anchor is too short');
  const view = viewOf(anchor);
  const epoch = view.getUint16(ANCHOR_FIELDS_START);
  ensureSupported(epoch === 1, `it has format version ${epoch}, and only version 1 (ROOT 6.34 and later) is supported`);
  ensure(anchor.length >= LEAST_ANCHOR_BYTES, 'its anchor is too short');
  const checksum = view.getBigUint64(anchor.length - 8);
  ensure(checksumOf(anchor.subarray(ANCHOR_FIELDS_START, -8)) === checksum, 'the checksum of its anchor is wrong');
  const word = (index: number): number => Number(view.getBigUint64(ANCHOR_FIELDS_START + 8 + 8 * index));
  const link = (index: number): Blob => ({ offset: word(index), length: word(index + 1), size: word(index + 2) });
  return { header: link(0), footer: link(3) };
}

async function readEnvelope(
  source: ByteSource,
  blob: Blob,
  kind: keyof typeof ENVELOPE_TYPES,
): Promise<{ content: Cursor; checksum: bigint }> {
  ensure(blob.size >= 16, `its ${kind} is too short`);
  const bytes = await useBlob(source, blob, (content) => new Uint8Array(content));
  const view = viewOf(bytes);
  const checksum = view.getBigUint64(bytes.length - 8, true);
  ensure(checksumOf(bytes.subarray(0, -8)) === checksum, `the checksum of its ${kind} is wrong`);
  const content = new Cursor(view, 0, bytes.length - 8);
  const expected = (BigInt(bytes.length) << 16n) | BigInt(ENVELOPE_TYPES[kind]);
  ensure(content.bits64() === expected, `something else stands where its ${kind} should be`);
  return { content, checksum };
}

function refuseFeatures(cursor: Cursor): void {
  const flags = cursor.bits64();
  ensureSupported(flags === 0n, `it uses features of a later format version (flags 0x${flags.toString(16)})`);
}

function readField(record: Cursor): FieldRecord {
  record.skip(8);
  const [parentId, role, flags] = [record.uint32(), record.uint16(), record.uint16()];
  const [name, typeName, , description] = [record.string(), record.string(), record.string(), record.string()];
  const arraySize = flags & FIELD_IS_ARRAY ? record.int64() : undefined;
  ensure((arraySize ?? 0) >= 0, `the field "${name}" has a negative size`);
  return { parentId, role, name, typeName, description, arraySize };
}

function readColumn(record: Cursor, id: number): ColumnRecord {
  const [typeId, bits, fieldId] = [record.uint16(), record.uint16(), record.uint32()];
  const [flags, representation] = [record.uint16(), record.uint16()];
  // A negative number marks a further representation, which is suppressed rather than zero until it begins.
  const firstElement = flags & COLUMN_IS_DEFERRED ? Math.max(0, record.int64()) : 0;
  const range = flags & COLUMN_HAS_RANGE ? ([record.float64(), record.float64()] as const) : undefined;
  return { id, typeId, bits, fieldId, representation, firstElement, range };
}

function extendSchema(cursor: Cursor, { fields, columns, aliases }: Schema): void {
  cursor.records((record) => fields.push(readField(record)));
  cursor.records((record) => columns.push(readColumn(record, columns.length)));
  cursor.records((record) => aliases.push({ columnId: record.uint32(), fieldId: record.uint32() }));
}

async function readClusterGroup(source: ByteSource, pageList: Blob, headerChecksum: bigint): Promise<Cluster[]> {
  const { content } = await readEnvelope(source, pageList, 'page list');
  ensure(content.bits64() === headerChecksum, 'a page list belongs to another header');
  const summaries = content.records((record) => {
    const [firstEntry, low, high] = [record.int64(), record.uint32(), record.uint32()];
    ensureSupported(!((high >>> 24) & CLUSTER_IS_SHARDED), 'it has sharded clusters, which are not part of version 1');
    return { firstEntry, entries: low + (high & 0xffffff) * 2 ** 32 };
  });
  const locations = content.listFrame().items((list) => list.listFrame());
  ensure(locations.length === summaries.length, 'a page list does not cover its clusters');
  return summaries.map(({ firstEntry, entries }, index) => new Cluster(firstEntry, entries, locations[index]));
}

/** Reads and verifies all that describes an RNTuple. The clusters are in order, none is empty, and they leave no gap. */
export async function readMetadata(
  source: ByteSource,
  anchor: Uint8Array,
): Promise<{ schema: Schema; clusters: Cluster[] }> {
  const links = readAnchor(anchor);
  source.prefetch?.([links.header, links.footer]);
  const schema: Schema = { fields: [], columns: [], aliases: [] };

  const { content: header, checksum } = await readEnvelope(source, links.header, 'header');
  refuseFeatures(header);
  for (let nameDescriptionAndWriter = 0; nameDescriptionAndWriter < 3; nameDescriptionAndWriter++) header.string();
  extendSchema(header, schema);

  const { content: footer } = await readEnvelope(source, links.footer, 'footer');
  refuseFeatures(footer);
  ensure(footer.bits64() === checksum, 'its footer belongs to another header');
  const extension = footer.record();
  if (!extension.isAtEnd) extendSchema(extension, schema);
  const groups = footer.records((record) => {
    record.skip(8);
    const [entries, clusterCount, size] = [record.int64(), record.uint32(), record.int64()];
    return { entries, clusterCount, pageList: { ...readLocator(record), size } };
  });

  source.prefetch?.(groups.map(({ pageList }) => pageList));
  const clusters: Cluster[] = [];
  for (const { entries, clusterCount, pageList } of groups) {
    const found = await readClusterGroup(source, pageList, checksum);
    const foundEntries = found.reduce((sum, cluster) => sum + cluster.entries, 0);
    ensure(found.length === clusterCount && foundEntries === entries, 'a page list disagrees with the footer');
    for (const cluster of found) if (cluster.entries > 0) clusters.push(cluster);
  }
  clusters.sort((a, b) => a.firstEntry - b.firstEntry);
  let next = 0;
  for (const { firstEntry, entries } of clusters) {
    ensure(firstEntry === next, `its clusters overlap or leave a gap at entry ${next}`);
    next += entries;
  }
  ensure(Number.isSafeInteger(next), 'it claims an impossible number of entries');
  return { schema, clusters };
}
