// The fast path for `std::vector`s of numbers: the values are moved up over each entry's header, within the basket.
import type { Column } from '../../../column.js';
import { Damage } from '../../damage.js';
import type { Scratch } from '../../scratch.js';
import { BYTE_COUNT_FLAG } from '../cursor.js';
import { decodeNumbers, type NumberFormat } from './number-format.js';
import type { Basket } from './records.js';
import type { Shape } from './shape.js';

/** A byte count, which leaves itself out; a version; and the length. */
const HEADER_BYTES = 10;
const COUNTED_HEADER_BYTES = 6;
const SHORTEST_BULK_COPY = 128;

/** The format of the numbers, if `shape` is such a vector. */
export function vectorFormat(shape: Shape): NumberFormat | undefined {
  const item = shape.kind === 'headed' && shape.item.kind === 'list' ? shape.item.item : undefined;
  return item?.kind === 'number' ? item.format : undefined;
}

/** Fills `offsets`, and returns whether the entries fill `data` exactly. */
function closeGaps(data: Uint8Array, size: number, offsets: Int32Array): boolean {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const end = data.length;
  let from = 0;
  let to = 0;
  offsets[0] = 0;
  for (let entry = 1; entry < offsets.length; entry++) {
    if (from + HEADER_BYTES > end) return false;
    const length = view.getInt32(from + COUNTED_HEADER_BYTES);
    const bytes = (view.getInt32(from) ^ BYTE_COUNT_FLAG) - COUNTED_HEADER_BYTES;
    from += HEADER_BYTES;
    if (length < 0 || bytes !== length * size || from + bytes > end) return false;
    if (bytes >= SHORTEST_BULK_COPY) {
      data.copyWithin(to, from, from + bytes);
    } else {
      let done = 0;
      for (; done + 4 <= bytes; done += 4) view.setInt32(to + done, view.getInt32(from + done, true), true);
      for (; done < bytes; done++) data[to + done] = data[from + done];
    }
    from += bytes;
    to += bytes;
    offsets[entry] = offsets[entry - 1] + length;
  }
  return from === end;
}

export class VectorDecoder {
  constructor(
    private readonly format: NumberFormat,
    private readonly offsets: Scratch,
  ) {}

  decode({ entries, data }: Basket): Column {
    const { format } = this;
    const offsets = entries * HEADER_BYTES <= data.length ? this.offsets.int32s(entries + 1) : undefined;
    if (!offsets || !closeGaps(data, format.bytes, offsets)) throw new Damage('its vectors do not fit its data');
    return { values: decodeNumbers(format, data.subarray(0, offsets[entries] * format.bytes)), offsets };
  }
}
