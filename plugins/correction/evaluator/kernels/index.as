// correctionlib's hashprng, in AssemblyScript: XXH64 of the inputs' bytes seeds a PCG32 generator.
// `node scripts/build-kernels.js` makes compiled.ts. Each distribution takes the address and the number of the inputs.

const PRIME1: u64 = 0x9e3779b185ebca87;
const PRIME2: u64 = 0xc2b2ae3d27d4eb4f;
const PRIME3: u64 = 0x165667b19e3779f9;
const PRIME4: u64 = 0x85ebca77c2b2ae63;
const PRIME5: u64 = 0x27d4eb2f165667c5;
const MULTIPLIER: u64 = 6364136223846793005;
const INCREMENT: u64 = 1442695040888963407;

@inline function round(lane: u64, word: u64): u64 {
  return rotl(lane + word * PRIME2, 31) * PRIME1;
}

@inline function merge(hash: u64, lane: u64): u64 {
  return (hash ^ round(0, lane)) * PRIME1 + PRIME4;
}

@inline function advance(state: u64): u64 {
  return state * MULTIPLIER + INCREMENT;
}

function seed(at: usize, words: usize): u64 {
  const end = at + 8 * words;
  let hash = PRIME5;
  if (words >= 4) {
    let a = PRIME1 + PRIME2, b = PRIME2, c: u64 = 0, d = 0 - PRIME1;
    for (; at + 32 <= end; at += 32) {
      a = round(a, load<u64>(at));
      b = round(b, load<u64>(at, 8));
      c = round(c, load<u64>(at, 16));
      d = round(d, load<u64>(at, 24));
    }
    hash = merge(merge(merge(merge(rotl(a, 1) + rotl(b, 7) + rotl(c, 12) + rotl(d, 18), a), b), c), d);
  }
  hash += 8 * words;
  for (; at < end; at += 8) hash = rotl(hash ^ round(0, load<u64>(at)), 27) * PRIME1 + PRIME4;
  hash = (hash ^ (hash >> 33)) * PRIME2;
  hash = (hash ^ (hash >> 29)) * PRIME3;
  return advance((hash ^ (hash >> 32)) + INCREMENT);
}

/** The 32 bits that a state gives. */
@inline function bits(state: u64): f64 {
  return rotr(u32((state ^ (state >> 18)) >> 27), u32(state >> 59));
}

/** As `std::generate_canonical` of libstdc++. It uses this state and the next. */
@inline function uniform(state: u64): f64 {
  return min((bits(state) + bits(advance(state)) * 2.0 ** 32) / 2.0 ** 64, 1 - 2.0 ** -53);
}

export function stdflat(at: usize, words: usize): f64 {
  return uniform(seed(at, words));
}

/** As `std::normal_distribution` of libstdc++, which is what correctionlib gives on Linux. */
export function stdnormal(at: usize, words: usize): f64 {
  let state = seed(at, words);
  while (true) {
    const x = 2 * uniform(state) - 1;
    state = advance(advance(state));
    const y = 2 * uniform(state) - 1;
    state = advance(advance(state));
    const square = x * x + y * y;
    if (square <= 1 && square > 0) return y * sqrt((-2 * Math.log(square)) / square);
  }
}

export function normal(at: usize, words: usize): f64 {
  let state = seed(at, words);
  while (true) {
    const x = bits(state) / 2.0 ** 31 - 1;
    const y = bits(advance(state)) / 2.0 ** 31 - 1;
    state = advance(advance(state));
    const square = x * x + y * y;
    if (square < 1 && square > 0) return x * sqrt((-2 * Math.log(square)) / square);
  }
}
