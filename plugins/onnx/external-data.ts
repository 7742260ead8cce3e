import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { EventloomError } from '../../core/index.js';

/** In the protocol buffer: the key of an entry of a tensor's external_data, and the tag of its value. */
const LOCATION = Buffer.from('\x0a\x08location\x12', 'latin1');

/** The files beside a model in which its exporter put the weights, as PyTorch does by default. */
export function externalDataFiles(model: Buffer, path: string): string[] {
  const names = new Set<string>();
  for (let at = model.indexOf(LOCATION); at >= 0; at = model.indexOf(LOCATION, at)) {
    at += LOCATION.length;
    const length = model[at] < 0x80 ? model[at++] : (model[at++] & 0x7f) + 0x80 * model[at++];
    names.add(model.toString('utf8', at, at + length));
  }
  return [...names].map((name) => {
    const file = join(dirname(path), name);
    if (!isAbsolute(name) && !name.split(/[\\/]/).includes('..') && existsSync(file)) return file;
    throw new EventloomError(`its weights are in "${name}", which is not beside it`, {
      hint: 'Copy that file too, or export with external_data=False.',
    });
  });
}
