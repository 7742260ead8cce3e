// Fills histograms of one axis, or none, each with all its weights. core/hist/held-lines.ts writes their records.
// Each bin has a row with (Σw, Σw²) for each weight. One more row has (Σwx, Σwx²) of the values within range.
// Every sum is taken in the order of the values, so it is the same to the bit whatever is filled beside it.
import { findBins } from './bins';
import { lineUp, moveEight, ownEight } from './line-up';

@unmanaged class Line {
  values: usize;
  isSingle: i32;
  /** 0 unless the values are lists. */
  starts: usize;
  ends: usize;
  edges: usize;
  /** 0 without an axis. */
  bins: i32;
  isEven: i32;
  rows: usize;
  entries: f64;
  skipped: f64;
}

/** So many values go through all steps at a time, in the fastest cache. */
const STRETCH = 256;
const lined = memory.data(8 * (STRETCH + 8), 64);
const owners = memory.data(4 * (STRETCH + 8), 64);
const found = memory.data(4 * (STRETCH + 8), 64);
const inTurn = memory.data(4 * STRETCH, 64);
for (let k = 0; k < STRETCH; k++) store<i32>(inTurn + 4 * k, k);

@inline function addTo(address: usize, addend: v128): void {
  v128.store(address, f64x2.add(v128.load(address), addend));
}

/** (x, x²) of a value that is lined up, or zeros if its bin is not within range. */
@inline function powersOf(k: i32, bin: i32, bins: i32): v128 {
  const x = v128.load64_splat(select<usize>(lined + 8 * k, 0, <u32>(bin - 1) < <u32>bins));
  return f64x2.mul(x, f64x2.replace_lane(x, 0, 1));
}

/** Gives how many values had no bin. */
function addWithOneWeight(line: Line, count: i32, owned: usize, weights: usize, stride: i32): i32 {
  const rows = line.rows;
  const bins = line.bins;
  let moments = v128.load(rows + 16 * (bins + 2));
  let skipped = 0;
  for (let k = 0; k < count; k++) {
    const bin = load<i32>(4 * k, found);
    if (bin < 0) {
      skipped++;
      continue;
    }
    const weight = v128.load(weights + stride * load<i32>(owned + 4 * k));
    addTo(rows + 16 * bin, weight);
    moments = f64x2.add(moments, f64x2.mul(f64x2.shuffle(weight, weight, 0, 0), powersOf(k, bin, bins)));
  }
  v128.store(rows + 16 * (bins + 2), moments);
  return skipped;
}

/** For each value that has a bin: where its weights are, and its powers. */
const sources = memory.data(4 * (STRETCH + 8), 64);
const powers = memory.data(16 * (STRETCH + 8), 64);

/** The sums of four weights stay in registers. Past the last weight they add up whatever follows, and are dropped. */
function addMoments(row: usize, count: i32, width: i32): void {
  for (let column = 0; column < 16 * width; column += 64) {
    const to = row + column;
    let a = v128.load(to), b = v128.load(to, 16), c = v128.load(to, 32), d = v128.load(to, 48);
    for (let k = 0; k < count; k++) {
      const from = load<u32>(4 * k, sources) + column;
      const point = v128.load(16 * k, powers);
      a = f64x2.add(a, f64x2.mul(v128.load64_splat(from), point));
      b = f64x2.add(b, f64x2.mul(v128.load64_splat(from, 16), point));
      c = f64x2.add(c, f64x2.mul(v128.load64_splat(from, 32), point));
      d = f64x2.add(d, f64x2.mul(v128.load64_splat(from, 48), point));
    }
    v128.store(to, a);
    if (column + 16 < 16 * width) v128.store(to, b, 16);
    if (column + 32 < 16 * width) v128.store(to, c, 32);
    if (column + 48 < 16 * width) v128.store(to, d, 48);
  }
}

function addWithWeights(line: Line, count: i32, owned: usize, weights: usize, width: i32): i32 {
  const rowBytes = 16 * width;
  let skipped = 0;
  for (let k = 0; k < count; k++) {
    const bin = load<i32>(4 * k, found);
    if (bin < 0) {
      skipped++;
      continue;
    }
    let from = weights + rowBytes * load<i32>(owned + 4 * k);
    store<u32>(4 * (k - skipped), from, sources);
    v128.store(16 * (k - skipped), powersOf(k, bin, line.bins), powers);
    let to = line.rows + rowBytes * bin;
    const end = from + rowBytes;
    for (; from + 64 <= end; from += 64, to += 64) {
      v128.store(to, f64x2.add(v128.load(to), v128.load(from)));
      v128.store(to, f64x2.add(v128.load(to, 16), v128.load(from, 16)), 16);
      v128.store(to, f64x2.add(v128.load(to, 32), v128.load(from, 32)), 32);
      v128.store(to, f64x2.add(v128.load(to, 48), v128.load(from, 48)), 48);
    }
    for (; from < end; from += 16, to += 16) addTo(to, v128.load(from));
  }
  addMoments(line.rows + rowBytes * (line.bins + 2), count - skipped, width);
  return skipped;
}

/** Adds the values that are lined up. Each event's weights are `stride` bytes after the last one's. */
function addLined(line: Line, count: i32, owned: usize, weights: usize, width: i32, stride: i32): void {
  findBins(lined, count, line.edges, line.bins, line.isEven != 0, found);
  const skipped =
    width == 1 ? addWithOneWeight(line, count, owned, weights, stride) : addWithWeights(line, count, owned, weights, width);
  line.entries += count - skipped;
  line.skipped += skipped;
}

function addAll(line: Line, count: i32, weights: usize, width: i32, stride: i32): void {
  line.entries += count;
  for (let column = 0, to = line.rows; column < width; column++, weights += 16, to += 16) {
    let sum = v128.load(to);
    if (stride == 0) sum = f64x2.splat(line.entries);
    else for (let k = 0; k < count; k++) sum = f64x2.add(sum, v128.load(weights + stride * k));
    v128.store(to, sum);
  }
}

/** For values that lie one after another, and need not know their events. */
function addRun(line: Line, from: i32, to: i32, weights: usize): void {
  for (; from < to; from += STRETCH) {
    const count = min(to - from, STRETCH);
    for (let k = 0; k < count; k += 8) moveEight(line.values, line.isSingle != 0, from + k, lined + 8 * k);
    addLined(line, count, inTurn, weights, 1, 0);
  }
}

function addValues(line: Line, events: usize, count: i32, weights: usize, width: i32, stride: i32): void {
  for (let k = 0; k < count; k += STRETCH) {
    const some = min(count - k, STRETCH);
    lineUp(line.values, line.isSingle != 0, events + 4 * k, some, lined);
    addLined(line, some, inTurn, weights + stride * k, width, stride);
  }
}

function addLists(line: Line, events: usize, count: i32, weights: usize, width: i32, stride: i32): void {
  const values = line.values;
  const isSingle = line.isSingle != 0;
  let filled = 0;
  for (let k = 0; k < count; k++) {
    const at = 4 * load<i32>(events + 4 * k);
    const end = load<i32>(line.ends + at);
    let from = load<i32>(line.starts + at);
    do {
      moveEight(values, isSingle, from, lined + 8 * filled);
      ownEight(owners + 4 * filled, k);
      filled += min(end - from, 8);
      from += 8;
      if (filled > STRETCH - 8) {
        addLined(line, filled, owners, weights, width, stride);
        filled = 0;
      }
    } while (from < end);
  }
  addLined(line, filled, owners, weights, width, stride);
}

/** With a `stride` of 0 there is one weight, which is 1 for every event. */
export function fillLines(lines: usize, lineCount: i32, events: usize, count: i32, weights: usize, width: i32, stride: i32): void {
  const first = load<i32>(events);
  const last = load<i32>(events + 4 * count - 4);
  const isRun = stride == 0 && last - first == count - 1;
  for (const end = lines + offsetof<Line>() * lineCount; lines < end; lines += offsetof<Line>()) {
    const line = changetype<Line>(lines);
    if (line.bins == 0) addAll(line, count, weights, width, stride);
    else if (!line.starts && isRun) addRun(line, first, last + 1, weights);
    else if (!line.starts) addValues(line, events, count, weights, width, stride);
    // Each list of a branch begins where the one before ends.
    else if (isRun && line.ends == line.starts + 4) addRun(line, load<i32>(line.starts + 4 * first), load<i32>(line.ends + 4 * last), weights);
    else addLists(line, events, count, weights, width, stride);
  }
}

/** Writes (Σw, Σw²) for each bin and weight, and then (Σw, Σwx, Σwx²) within range for each weight. */
export function summariseLine(address: usize, width: i32, target: usize): void {
  const line = changetype<Line>(address);
  const cells = line.bins == 0 ? 1 : line.bins + 2;
  memory.copy(target, line.rows, 16 * cells * width);
  target += 16 * cells * width;
  for (let column = 0; column < width && line.bins > 0; column++, target += 24) {
    let sum: f64 = 0;
    for (let bin = 1; bin <= line.bins; bin++) sum += load<f64>(line.rows + 16 * (bin * width + column));
    store<f64>(target, sum);
    v128.store(target, v128.load(line.rows + 16 * (cells * width + column)), 8);
  }
}
