interface Tally {
  seconds: number;
  bytes: number;
}

/** What this thread has spent on input so far. Bytes are those that each stage produced. */
export const ioTimes: Readonly<Record<'reading' | 'decompression' | 'decoding', Tally>> = {
  reading: { seconds: 0, bytes: 0 },
  decompression: { seconds: 0, bytes: 0 },
  decoding: { seconds: 0, bytes: 0 },
};

/** Adds the time since `began`, a value of `performance.now()`. */
export function addTime(tally: Tally, began: number, bytes: number): void {
  tally.seconds += (performance.now() - began) / 1000;
  tally.bytes += bytes;
}
