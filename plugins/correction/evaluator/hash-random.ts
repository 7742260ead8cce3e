// correctionlib's hashprng: XXH64 of the inputs' bytes seeds a PCG32 generator.
// V8 keeps a BigInt in a machine word as long as every result is cut to 64 bits at once and the constants are literals.

const state = new BigUint64Array(1);
const stateHalves = new Int32Array(state.buffer);
const lanes = new BigUint64Array(4);
const LANE_SEEDS = BigUint64Array.of(0x60ea27eeadc0b5d6n, 0xc2b2ae3d27d4eb4fn, 0n, 0x61c8864e7a143579n);

/** Room for the inputs, followed by their size in bytes: making a BigInt of that for each number would be slow. */
export function createKey(words: number): BigUint64Array {
  return new BigUint64Array(words + 1).fill(BigInt(8 * words));
}

function round(lane: bigint, word: bigint): bigint {
  const sum = BigInt.asUintN(64, lane + word * 0xc2b2ae3d27d4eb4fn);
  return BigInt.asUintN(64, ((sum << 31n) | (sum >> 33n)) * 0x9e3779b185ebca87n);
}

/** Hashes the whole groups of four words into the state. */
function hashStripes(key: BigUint64Array, end: number): void {
  lanes.set(LANE_SEEDS);
  for (let at = 0; at < end; at++) lanes[at & 3] = round(lanes[at & 3], key[at]);
  const a = lanes[0];
  const b = lanes[1];
  const c = lanes[2];
  const d = lanes[3];
  state[0] = BigInt.asUintN(
    64,
    ((a << 1n) | (a >> 63n)) + ((b << 7n) | (b >> 57n)) + ((c << 12n) | (c >> 52n)) + ((d << 18n) | (d >> 46n)),
  );
  for (let lane = 0; lane < 4; lane++) {
    state[0] = BigInt.asUintN(64, (state[0] ^ round(0n, lanes[lane])) * 0x9e3779b185ebca87n + 0x85ebca77c2b2ae63n);
  }
}

function seed(key: BigUint64Array): void {
  const words = key.length - 1;
  if (words < 4) state[0] = 0x27d4eb2f165667c5n;
  else hashStripes(key, words & ~3);
  state[0] = BigInt.asUintN(64, state[0] + key[words]);
  for (let at = words & ~3; at < words; at++) {
    const mixed = BigInt.asUintN(64, state[0] ^ round(0n, key[at]));
    state[0] = BigInt.asUintN(64, ((mixed << 27n) | (mixed >> 37n)) * 0x9e3779b185ebca87n + 0x85ebca77c2b2ae63n);
  }
  let hash = state[0];
  hash = BigInt.asUintN(64, (hash ^ (hash >> 33n)) * 0xc2b2ae3d27d4eb4fn);
  hash = BigInt.asUintN(64, (hash ^ (hash >> 29n)) * 0x165667b19e3779f9n);
  state[0] = BigInt.asUintN(64, (hash ^ (hash >> 32n)) + 1442695040888963407n);
  advance();
}

function advance(): void {
  state[0] = BigInt.asUintN(64, state[0] * 6364136223846793005n + 1442695040888963407n);
}

function nextUint32(): number {
  const low = stateHalves[0];
  const high = stateHalves[1];
  advance();
  const mixed = ((low ^ ((low >>> 18) | (high << 14))) >>> 27) | ((high ^ (high >>> 18)) << 5);
  const turn = high >>> 27;
  return ((mixed >>> turn) | (mixed << -turn)) >>> 0;
}

/** As `std::generate_canonical` of libstdc++. */
function nextUniform(): number {
  return Math.min((nextUint32() + nextUint32() * 2 ** 32) / 2 ** 64, 1 - 2 ** -53);
}

export const DISTRIBUTIONS = {
  stdflat(key: BigUint64Array): number {
    seed(key);
    return nextUniform();
  },

  /** As `std::normal_distribution` of libstdc++, which is what correctionlib gives on Linux. */
  stdnormal(key: BigUint64Array): number {
    seed(key);
    for (;;) {
      const x = 2 * nextUniform() - 1;
      const y = 2 * nextUniform() - 1;
      const square = x * x + y * y;
      if (square <= 1 && square > 0) return y * Math.sqrt((-2 * Math.log(square)) / square);
    }
  },

  normal(key: BigUint64Array): number {
    seed(key);
    for (;;) {
      const x = nextUint32() / 2 ** 31 - 1;
      const y = nextUint32() / 2 ** 31 - 1;
      const square = x * x + y * y;
      if (square < 1 && square > 0) return x * Math.sqrt((-2 * Math.log(square)) / square);
    }
  },
};
