// Fills histograms of one axis, or none, each with all its weights. core/hist/held-lines.ts writes their records.
// A row has (Σw, Σw², Σwx, Σwx²) for each weight: moments that are kept by bin need no test of the range.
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

@inline function addPoint(to: usize, weight: v128, powers: v128): void {
  v128.store(to, f64x2.add(v128.load(to), weight));
  v128.store(to, f64x2.add(v128.load(to, 16), f64x2.mul(f64x2.shuffle(weight, weight, 0, 0), powers)), 16);
}

@inline function powersOf(k: i32): v128 {
  const x = v128.load64_splat(8 * k, lined);
  return f64x2.mul(x, f64x2.replace_lane(x, 0, 1));
}

/** Adds the values that are lined up. Each event's weights are `stride` bytes after the last one's. */
function addLined(line: Line, count: i32, owned: usize, weights: usize, width: i32, stride: i32): void {
  const rows = line.rows;
  let skipped = 0;
  findBins(lined, count, line.edges, line.bins, line.isEven != 0, found);
  if (width == 1) {
    for (let k = 0; k < count; k++) {
      const bin = load<i32>(4 * k, found);
      if (bin < 0) skipped++;
      else addPoint(rows + 32 * bin, v128.load(weights + stride * load<i32>(owned + 4 * k)), powersOf(k));
    }
  } else {
    for (let k = 0; k < count; k++) {
      const bin = load<i32>(4 * k, found);
      if (bin < 0) {
        skipped++;
        continue;
      }
      const powers = powersOf(k);
      let from = weights + stride * load<i32>(owned + 4 * k);
      let to = rows + 32 * width * bin;
      for (const end = from + 16 * width; from < end; from += 16, to += 32) addPoint(to, v128.load(from), powers);
    }
  }
  line.entries += count - skipped;
  line.skipped += skipped;
}

function addAll(line: Line, count: i32, weights: usize, width: i32, stride: i32): void {
  line.entries += count;
  for (let column = 0, to = line.rows; column < width; column++, weights += 16, to += 32) {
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
  for (let pair = 0; pair < cells * width; pair++, target += 16) v128.store(target, v128.load(line.rows + 32 * pair));
  for (let column = 0; column < width && line.bins > 0; column++, target += 24) {
    let sum: f64 = 0;
    let moments = f64x2.splat(0);
    for (let bin = 1; bin <= line.bins; bin++) {
      const at = line.rows + 32 * (bin * width + column);
      sum += load<f64>(at);
      moments = f64x2.add(moments, v128.load(at, 16));
    }
    store<f64>(target, sum);
    v128.store(target, moments, 8);
  }
}
