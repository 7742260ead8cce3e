// Lists of events, by their ascending numbers within a batch. None of these loops branches on an event.

export function numberFromZero(list: usize, count: i32): void {
  for (let k = 0; k < count; k++) store<i32>(list + 4 * k, k);
}

/** Copies the events whose flag is set, or with `isSet` false the others. Gives how many. */
export function keepFlagged(events: usize, count: i32, flags: usize, isSet: bool, kept: usize): i32 {
  let next = kept;
  for (const end = events + 4 * count; events < end; events += 4) {
    const event = load<i32>(events);
    store<i32>(next, event);
    next += (<i32>(load<u8>(flags + event) == 0) ^ <i32>isSet) << 2;
  }
  return <i32>((next - kept) >>> 2);
}

export function flag(events: usize, count: i32, flags: usize): void {
  for (const end = events + 4 * count; events < end; events += 4) store<u8>(flags + load<i32>(events), 1);
}

export function clear(address: usize, bytes: usize): void {
  memory.fill(address, 0, bytes);
}
