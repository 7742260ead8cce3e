import { META_COMPRESSION } from '../io/write/compression.js';
import { RootFileWriter } from '../io/write/root-file-writer.js';
import { histogramObject } from '../io/write/write-histogram.js';
import { textObject } from '../io/write/write-text.js';
import type { MetaObject } from '../results/entry.js';

export { readObjects as readMetaFile } from '../io/histograms/read-objects.js';

export function putMetaObjects(file: RootFileWriter, objects: Iterable<readonly [string, MetaObject]>): void {
  for (const [path, object] of objects) {
    file.put(path, object.kind === 'text' ? textObject(object.text) : histogramObject(object));
  }
}

/** Leaves no file if it fails. `shownPath` is for messages, where `path` is a temporary name. */
export function writeMetaFile(path: string, objects: ReadonlyMap<string, MetaObject>, shownPath = path): void {
  const file = new RootFileWriter(path, META_COMPRESSION, shownPath);
  try {
    putMetaObjects(file, objects);
    file.close();
  } finally {
    file.discard();
  }
}
