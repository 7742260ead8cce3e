// Which of a task's events pass each selection, or their weights. A histogram that is added then costs only its own values.
import type { Memorable, Recollections } from '../frame/plan/memory.js';
import { asBuffer } from '../io/codecs/codec.js';
import type { Shelf } from './shelf.js';

/** Of one kind for one task, since they are in memory until it is done. */
const MOST_BYTES = 2 ** 25;
const GROWTH = 4;

type List = Uint16Array | Float64Array;

interface ListType<Of extends List> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, offset: number, length: number): Of;
}

interface Track<Of> {
  /** Unset if it is not to be kept. */
  key?: string;
  readonly recalled?: Of[];
  /** The lists so far, each after its length, up to `end`. */
  noted?: Of;
  end: number;
  batches: number;
}

export class KeptLists<Of extends List> implements Recollections<Of> {
  private readonly tracks = new Map<Memorable, Track<Of>>();
  private bytes = 0;

  constructor(
    private readonly type: ListType<Of>,
    private readonly shelf: Shelf,
    private readonly keyOf: (what: Memorable) => string | undefined,
  ) {}

  recall(what: Memorable): readonly Of[] | undefined {
    return this.trackOf(what).recalled;
  }

  note(what: Memorable, batch: number, list: () => ArrayLike<number> | undefined): void {
    const track = this.trackOf(what);
    if (track.key === undefined || batch < track.batches) return;
    const [numbers, size] = [list(), this.type.BYTES_PER_ELEMENT];
    if (!numbers || this.bytes + (1 + numbers.length) * size > MOST_BYTES) {
      this.bytes -= track.end * size;
      track.key = track.noted = undefined;
      return;
    }
    const end = track.end + 1 + numbers.length;
    if (!track.noted || end > track.noted.length) {
      const room = GROWTH * end;
      const larger = new this.type(Buffer.allocUnsafeSlow(room * size).buffer, 0, room);
      if (track.noted) larger.set(track.noted.subarray(0, track.end));
      track.noted = larger;
    }
    track.noted[track.end] = numbers.length;
    track.noted.set(numbers, track.end + 1);
    this.bytes += (end - track.end) * size;
    track.end = end;
    track.batches++;
  }

  /** Once the task is done. */
  store(): void {
    for (const { key, noted, end } of this.tracks.values())
      if (key !== undefined && noted) this.shelf.add(key, [asBuffer(noted.subarray(0, end))]);
  }

  private trackOf(what: Memorable): Track<Of> {
    let track = this.tracks.get(what);
    if (!track) {
      const key = this.bytes < MOST_BYTES ? this.keyOf(what) : undefined;
      const item = key === undefined ? undefined : this.shelf.read(key);
      this.bytes += item?.length ?? 0;
      this.tracks.set(
        what,
        (track = { key: item ? undefined : key, recalled: item && this.decode(item), end: 0, batches: 0 }),
      );
    }
    return track;
  }

  private decode({ buffer, length }: Uint8Array): Of[] {
    const [numbers, lists]: [Of, Of[]] = [new this.type(buffer, 0, length / this.type.BYTES_PER_ELEMENT), []];
    for (let at = 0; at < numbers.length; at += 1 + numbers[at])
      lists.push(numbers.subarray(at + 1, at + 1 + numbers[at]) as Of);
    return lists;
  }
}
