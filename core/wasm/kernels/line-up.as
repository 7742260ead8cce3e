// Puts the values that some events have one after another, as doubles. `isSingle` says that they are float32.
// The `owner` of a value is the position of its event in the list of events.

@inline function valueAt(values: usize, isSingle: bool, index: i32): f64 {
  return isSingle ? <f64>load<f32>(values + 4 * index) : load<f64>(values + 8 * index);
}

export function lineUp(values: usize, isSingle: bool, events: usize, count: i32, target: usize): void {
  for (const end = events + 4 * count; events < end; events += 4, target += 8) {
    store<f64>(target, valueAt(values, isSingle, load<i32>(events)));
  }
}

/** Puts doubles that are lined up back at their events. */
export function spread(lined: usize, events: usize, count: i32, values: usize): void {
  for (const end = events + 4 * count; events < end; events += 4, lined += 8) {
    store<f64>(values + 8 * load<i32>(events), load<f64>(lined));
  }
}

/** Lists are moved eight values at a time, needed or not, so that most take no branch that depends on their length. */
@inline export function moveEight(values: usize, isSingle: bool, from: i32, target: usize): void {
  if (isSingle) {
    const source = values + 4 * from;
    v128.store(target, f64x2.promote_low_f32x4(v128.load64_zero(source)));
    v128.store(target, f64x2.promote_low_f32x4(v128.load64_zero(source, 8)), 16);
    v128.store(target, f64x2.promote_low_f32x4(v128.load64_zero(source, 16)), 32);
    v128.store(target, f64x2.promote_low_f32x4(v128.load64_zero(source, 24)), 48);
  } else {
    const source = values + 8 * from;
    v128.store(target, v128.load(source));
    v128.store(target, v128.load(source, 16), 16);
    v128.store(target, v128.load(source, 32), 32);
    v128.store(target, v128.load(source, 48), 48);
  }
}

@inline export function ownEight(owners: usize, owner: i32): void {
  v128.store(owners, i32x4.splat(owner));
  v128.store(owners, i32x4.splat(owner), 16);
}

export function countElements(starts: usize, ends: usize, events: usize, count: i32): i32 {
  let total = 0;
  for (const end = events + 4 * count; events < end; events += 4) {
    const at = 4 * load<i32>(events);
    total += load<i32>(ends + at) - load<i32>(starts + at);
  }
  return total;
}

export function lineUpLists(
  values: usize,
  isSingle: bool,
  starts: usize,
  ends: usize,
  events: usize,
  count: i32,
  target: usize,
  owners: usize,
): void {
  for (let k = 0, filled = 0; k < count; k++) {
    const at = 4 * load<i32>(events + 4 * k);
    const end = load<i32>(ends + at);
    for (let from = load<i32>(starts + at); from < end; from += 8) {
      moveEight(values, isSingle, from, target + 8 * filled);
      ownEight(owners + 4 * filled, k);
      filled += min(end - from, 8);
    }
  }
}

/**
 * A packed weight is the pair (w, w²), and an event has `width` of them in a row. `columns` has two words for each:
 * its address, which is 0 if every weight is 1, and whether it is of float32.
 */
export function packWeights(columns: usize, width: i32, events: usize, count: i32, target: usize): void {
  for (let column = 0; column < width; column++) {
    const values = load<u32>(columns + 8 * column);
    const isSingle = load<u32>(columns + 8 * column, 4) != 0;
    for (let at = events, to = target + 16 * column; at < events + 4 * count; at += 4, to += 16 * width) {
      const weight = f64x2.splat(values ? valueAt(values, isSingle, load<i32>(at)) : 1);
      v128.store(to, f64x2.mul(weight, f64x2.replace_lane(weight, 0, 1)));
    }
  }
}
