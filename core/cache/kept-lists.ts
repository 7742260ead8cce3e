// Which of a task's events pass each selection, or their weights. A histogram that is added then costs only its own values.
import type { Memorable, Recollections } from '../frame/plan/memory.js';
import { asBuffer } from '../io/codecs/codec.js';
import type { Shelf } from './shelf.js';

/** Of one kind for one task, since they are in memory until it is done. */
const MOST_BYTES = 2 ** 25;

type List = Uint16Array | Float64Array;

interface ListType<Of extends List> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, offset: number, length: number): Of;
  of(length: number): Of;
}

interface Track<Of> {
  /** Unset if it is not to be kept. */
  key?: string;
  readonly recalled?: Of[];
  noted: Of[];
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

  note(what: Memorable, batch: number, list: () => Of | undefined): void {
    const track = this.trackOf(what);
    if (track.key === undefined || track.noted[batch]) return;
    const noted = list();
    if (noted && this.bytes + noted.byteLength <= MOST_BYTES) {
      this.bytes += (track.noted[batch] = noted).byteLength;
    } else {
      for (const { byteLength } of track.noted) this.bytes -= byteLength;
      [track.key, track.noted] = [undefined, []];
    }
  }

  /** Once the task is done. Each list follows its length. */
  store(): void {
    for (const { key, noted } of this.tracks.values()) {
      if (key === undefined || noted.length === 0) continue;
      const parts = noted.flatMap((list) => [this.type.of(list.length), list]);
      this.shelf.add(key, [Buffer.concat(parts.map(asBuffer))]);
    }
  }

  private trackOf(what: Memorable): Track<Of> {
    let track = this.tracks.get(what);
    if (!track) {
      const key = this.bytes < MOST_BYTES ? this.keyOf(what) : undefined;
      const item = key === undefined ? undefined : this.shelf.read(key);
      this.bytes += item?.length ?? 0;
      this.tracks.set(what, (track = item ? { recalled: this.decode(item), noted: [] } : { key, noted: [] }));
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
