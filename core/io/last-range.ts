export type RangeReader<T> = (start: number, stop: number) => Promise<T>;

/** Answers a repeated range from memory, and lets one read finish before the next begins, so they can share buffers. */
export function keepingLastRange<T>(read: RangeReader<T>): RangeReader<T> {
  let last: { start: number; stop: number; result: Promise<T> } | undefined;
  return (start, stop) => {
    if (last?.start !== start || last.stop !== stop) {
      const begin = (): Promise<T> => read(start, stop);
      last = { start, stop, result: last ? last.result.then(begin, begin) : begin() };
    }
    return last.result;
  };
}
