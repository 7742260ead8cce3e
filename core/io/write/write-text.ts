import type { RootObject } from './root-file-writer.js';
import { writeTNamed } from './write-basics.js';

/** A TNamed with the text as its title. */
export function textObject(text: string): RootObject {
  return { className: 'TNamed', title: text, write: (out, name) => writeTNamed(out, name, text) };
}
