// Makes the Huffman codes of DEFLATE (RFC 1951) from how often each symbol occurs.
import { LONGEST_CODE } from './huffman';

const MOST_SYMBOLS = 288;
const SYMBOL_BITS: u32 = 9;
/** Each is a count followed by its symbol, in ascending order. */
const sorted = memory.data(4 * MOST_SYMBOLS, 4);
/** The leaves as sorted, and then the nodes that join them. Weights give way to depths. */
const weights = memory.data(8 * MOST_SYMBOLS, 4);
const parents = memory.data(8 * MOST_SYMBOLS, 4);
const nextOfLength = memory.data(4 * (LONGEST_CODE + 1), 4);

@inline function get(array: usize, index: u32): u32 {
  return load<u32>(array + 4 * index);
}

@inline function set(array: usize, index: u32, value: u32): void {
  store<u32>(array + 4 * index, value);
}

/** The first two symbols are always taken, since some readers refuse a code with fewer. */
function sortUsed(counts: usize, symbols: u32): u32 {
  let used: u32 = 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    if (symbol > 1 && get(counts, symbol) == 0) continue;
    const key = (get(counts, symbol) << SYMBOL_BITS) | symbol;
    let at = used++;
    for (; at > 0 && get(sorted, at - 1) > key; at--) set(sorted, at, get(sorted, at - 1));
    set(sorted, at, key);
  }
  return used;
}

/** Leaves the depth of each leaf in `weights`, and gives the greatest. Each `halving` makes the tree flatter. */
function growTree(leaves: u32, halvings: u32): u32 {
  for (let leaf: u32 = 0; leaf < leaves; leaf++) set(weights, leaf, (get(sorted, leaf) >>> SYMBOL_BITS >>> halvings) + 1);
  const root: u32 = 2 * leaves - 2;
  for (let node = leaves, leaf: u32 = 0, inner = leaves; node <= root; node++) {
    let weight: u32 = 0;
    for (let side = 0; side < 2; side++) {
      const child = leaf < leaves && (inner == node || get(weights, leaf) <= get(weights, inner)) ? leaf++ : inner++;
      weight += get(weights, child);
      set(parents, child, node);
    }
    set(weights, node, weight);
  }
  let greatest: u32 = 0;
  set(weights, root, 0);
  for (let node = <i32>root - 1; node >= 0; node--) {
    set(weights, node, get(weights, get(parents, node)) + 1);
    greatest = max(greatest, get(weights, node));
  }
  return greatest;
}

/** Replaces each count by the symbol's code, first bit lowest, times 256 plus its length; by 0 if it has none. */
export function makeCodes(counts: usize, symbols: u32, longest: u32): void {
  const leaves = sortUsed(counts, symbols);
  for (let halvings: u32 = 0; growTree(leaves, halvings) > longest; ) halvings++;
  memory.fill(nextOfLength, 0, 4 * (LONGEST_CODE + 1));
  for (let leaf: u32 = 0; leaf < leaves; leaf++) {
    const length = get(weights, leaf);
    set(counts, get(sorted, leaf) & ((1 << SYMBOL_BITS) - 1), length);
    set(nextOfLength, length, get(nextOfLength, length) + 1);
  }
  for (let length: u32 = 1, code: u32 = 0; length <= longest; length++) {
    const count = get(nextOfLength, length);
    set(nextOfLength, length, code);
    code = (code + count) << 1;
  }
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const length = get(counts, symbol);
    if (length == 0) continue;
    const code = get(nextOfLength, length);
    set(nextOfLength, length, code + 1);
    let reversed: u32 = 0;
    for (let bit: u32 = 0; bit < length; bit++) reversed = (reversed << 1) | ((code >>> bit) & 1);
    set(counts, symbol, (reversed << 8) | length);
  }
}
