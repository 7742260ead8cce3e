import { instantiator } from '../../../core/index.js';
import type { HashRandom } from '../schema/nodes.js';
import { BASE64 } from './kernels/compiled.js';

/** The memory below this is the kernels' own. */
export const KEY_ADDRESS = 2 ** 15;

/** The inputs are written to the key, eight bytes each, just before a call. */
interface HashGenerator {
  readonly distributions: Record<HashRandom['distribution'], (key: number, inputs: number) => number>;
  readonly keyReals: Float64Array;
  readonly keyHalves: Int32Array;
}

let shared: HashGenerator | undefined;

export function hashGenerator(): HashGenerator {
  if (shared) return shared;
  const { kernels, buffer } = instantiator<HashGenerator['distributions']>(BASE64)(2 * KEY_ADDRESS);
  const [keyReals, keyHalves] = [new Float64Array(buffer, KEY_ADDRESS), new Int32Array(buffer, KEY_ADDRESS)];
  return (shared = { distributions: kernels, keyReals, keyHalves });
}
