// Which of a task's events pass each selection. A histogram that is added then costs only the events that it takes.
import { numbersOf, type Decided, type SelectionMemory } from '../frame/plan/node.js';
import type { Shelf } from './shelf.js';

/** For each batch, the numbers of its events that pass. */
type Lists = Uint16Array[];

interface Track {
  /** Unset if the selection is not to be kept. */
  key?: string;
  readonly recalled?: Lists;
  readonly noted: Lists;
}

/** Each list follows its length. */
function encode(lists: Lists): Uint8Array {
  const numbers = new Uint16Array(lists.reduce((sum, { length }) => sum + 1 + length, 0));
  let next = 0;
  for (const list of lists) {
    numbers[next++] = list.length;
    numbers.set(list, next);
    next += list.length;
  }
  return new Uint8Array(numbers.buffer);
}

function decode({ buffer, length }: Uint8Array): Lists {
  const [numbers, lists]: [Uint16Array, Lists] = [new Uint16Array(buffer, 0, length / 2), []];
  for (let at = 0; at < numbers.length; at += 1 + numbers[at])
    lists.push(numbers.subarray(at + 1, at + 1 + numbers[at]));
  return lists;
}

export class KeptSelections implements SelectionMemory {
  private readonly tracks = new Map<Decided, Track>();

  constructor(
    private readonly shelf: Shelf,
    private readonly keyOf: (selection: Decided) => string | undefined,
  ) {}

  recall(selection: Decided, batch: number): Uint16Array | undefined {
    return this.trackOf(selection).recalled?.[batch];
  }

  note(selection: Decided, batch: number): void {
    const track = this.trackOf(selection);
    // A result that is less lenient must meet the failure too.
    if (selection.failed) track.key = undefined;
    if (track.key !== undefined) track.noted[batch] ??= new Uint16Array(numbersOf(selection));
  }

  /** Once the task is done. */
  store(): void {
    for (const { key, noted } of this.tracks.values())
      if (key !== undefined && noted.length > 0) this.shelf.add(key, [encode(noted)]);
  }

  private trackOf(selection: Decided): Track {
    let track = this.tracks.get(selection);
    if (!track) {
      const key = selection.terms.length > 0 ? this.keyOf(selection) : undefined;
      const item = key === undefined ? undefined : this.shelf.read(key);
      this.tracks.set(selection, (track = item ? { recalled: decode(item), noted: [] } : { key, noted: [] }));
    }
    return track;
  }
}
