import type { ByteSource } from '../byte-source.js';
import type { EventTable } from '../event-table.js';

/** `anchor` is the uncompressed payload of the `ROOT::RNTuple` key, from its byte count to its checksum. */
export async function openRNTuple(source: ByteSource, name: string, anchor: Uint8Array): Promise<EventTable> {
  throw new Error(`The RNTuple ${name} of ${source.location} (anchor of ${anchor.length} bytes) can't be read yet.`);
}
