import type { EventTable } from '../event-table.js';
import type { RootFile } from '../root/root-file.js';
import { locateComplaint } from './complaints.js';
import { findLeaves } from './leaves.js';
import { readMetadata } from './metadata.js';
import { RNTupleTable } from './rntuple-table.js';

/** `anchor` is the uncompressed payload of the `ROOT::RNTuple` key, from its byte count to its checksum. */
export async function openRNTuple(
  { source, scratches }: RootFile,
  name: string,
  anchor: Uint8Array,
): Promise<EventTable> {
  try {
    const { schema, clusters } = await readMetadata(source, anchor);
    return new RNTupleTable(name, source, scratches, findLeaves(schema), clusters);
  } catch (error) {
    throw locateComplaint(error, source.location, `The RNTuple "${name}"`);
  }
}
