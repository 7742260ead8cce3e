import type { EventTable } from '../../event-table.js';
import type { Key } from '../key.js';
import type { RootFile } from '../root-file.js';

export function openTree(file: RootFile, name: string, key: Key): Promise<EventTable> {
  throw new Error(`Not yet written: ${file.source.location} ${name} ${key.name}`);
}
