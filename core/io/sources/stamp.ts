// Tells one version of a file from another without reading it.

export interface Stamp {
  readonly text: string;
  /** By `Date.now`. Until then the file could change again and keep the stamp, since its clock moves in ticks. */
  readonly settlesAt: number;
}

/** Twice the tick of a file system that keeps fractions of a second, and of one that does not. */
const SETTLING_MS = { fine: 20, coarse: 2000 };

/** `changedAt` and `now` are by the clock of the machine that has the file. */
export function stampOf(parts: readonly unknown[], changedAt: number, now = Date.now()): Stamp {
  const settling = changedAt % 1000 === 0 ? SETTLING_MS.coarse : SETTLING_MS.fine;
  const age = Math.max(now - changedAt, 0) || 0;
  return { text: parts.join(' '), settlesAt: age < settling ? Date.now() + settling - age : 0 };
}
