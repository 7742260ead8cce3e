// correctionlib's hashprng: XXH64 of the inputs' bytes seeds a PCG32 generator.
// V8 turns BigInt arithmetic into machine words as long as each result goes through asUintN(64) or into a typed array.

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const PCG_MULTIPLIER = 6364136223846793005n;
const PCG_INCREMENT = 1442695040888963407n;
const LANE_SEEDS = BigUint64Array.of(PRIME_1 + PRIME_2, PRIME_2, 0n, -PRIME_1);
const LANE_ROTATIONS = [1, 7, 12, 18];

// Four lanes of XXH64, one word of scratch, and the hash, which goes on as the generator's state.
const SCRATCH = 4;
const STATE = 5;
const words = new BigUint64Array(6);
const halves = new Int32Array(words.buffer);

/** By fewer than 32 bits. */
function rotate(word: number, bits: number): void {
  const low = halves[2 * word];
  const high = halves[2 * word + 1];
  halves[2 * word] = (low << bits) | (high >>> (32 - bits));
  halves[2 * word + 1] = (high << bits) | (low >>> (32 - bits));
}

function round(word: number, source: BigUint64Array, at: number): void {
  words[word] = BigInt.asUintN(64, words[word] + source[at] * PRIME_2);
  rotate(word, 31);
  words[word] = BigInt.asUintN(64, words[word] * PRIME_1);
}

function mixIntoState(source: BigUint64Array, at: number): void {
  halves[2 * SCRATCH] = halves[2 * SCRATCH + 1] = 0;
  round(SCRATCH, source, at);
  halves[2 * STATE] ^= halves[2 * SCRATCH];
  halves[2 * STATE + 1] ^= halves[2 * SCRATCH + 1];
}

/** Hashes the whole groups of four words, and returns how many words that took. */
function hashStripes(key: BigUint64Array): number {
  const end = key.length & ~3;
  words.set(LANE_SEEDS);
  for (let at = 0; at < end; at++) round(at & 3, key, at);
  halves[2 * STATE] = halves[2 * STATE + 1] = 0;
  for (let lane = 0; lane < 4; lane++) {
    words[SCRATCH] = words[lane];
    rotate(SCRATCH, LANE_ROTATIONS[lane]);
    words[STATE] = BigInt.asUintN(64, words[STATE] + words[SCRATCH]);
  }
  for (let lane = 0; lane < 4; lane++) {
    mixIntoState(words, lane);
    words[STATE] = BigInt.asUintN(64, words[STATE] * PRIME_1 + PRIME_4);
  }
  return end;
}

function seed(key: BigUint64Array): void {
  words[STATE] = PRIME_5;
  const hashed = key.length < 4 ? 0 : hashStripes(key);
  halves[2 * SCRATCH] = 8 * key.length;
  halves[2 * SCRATCH + 1] = 0;
  words[STATE] = BigInt.asUintN(64, words[STATE] + words[SCRATCH]);
  for (let at = hashed; at < key.length; at++) {
    mixIntoState(key, at);
    rotate(STATE, 27);
    words[STATE] = BigInt.asUintN(64, words[STATE] * PRIME_1 + PRIME_4);
  }
  halves[2 * STATE] ^= halves[2 * STATE + 1] >>> 1;
  words[STATE] = BigInt.asUintN(64, words[STATE] * PRIME_2);
  halves[2 * STATE] ^= (halves[2 * STATE] >>> 29) | (halves[2 * STATE + 1] << 3);
  halves[2 * STATE + 1] ^= halves[2 * STATE + 1] >>> 29;
  words[STATE] = BigInt.asUintN(64, words[STATE] * PRIME_3);
  halves[2 * STATE] ^= halves[2 * STATE + 1];
  words[STATE] = BigInt.asUintN(64, (words[STATE] + PCG_INCREMENT) * PCG_MULTIPLIER + PCG_INCREMENT);
}

function nextUint32(): number {
  const low = halves[2 * STATE];
  const high = halves[2 * STATE + 1];
  words[STATE] = BigInt.asUintN(64, words[STATE] * PCG_MULTIPLIER + PCG_INCREMENT);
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
