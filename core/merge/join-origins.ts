// Joined skims stand for all that each of them was made from.
import { decodeSkimRecord, encodeSkimRecord, RECORD_PATH, type Origin } from '../datasets/skim-record.js';
import { meet } from '../results/coverage.js';
import type { MetaObject } from '../results/entry.js';

export class JoinedOrigins {
  private readonly byUuid = new Map<string, { readonly file: string; readonly origin: Origin }[]>();
  private overlap?: string;
  /** A skim of release 0.1 does not say, and then neither can the joined one. */
  private isKnown = true;

  /** Removes the file's record from its objects. */
  takeFrom(objects: Map<string, MetaObject>, file: string): void {
    const record = objects.get(RECORD_PATH);
    if (record?.kind !== 'text') return void (this.isKnown = false);
    objects.delete(RECORD_PATH);
    for (const origin of decodeSkimRecord(record.text, file)) {
      const earlier = this.byUuid.get(origin.uuid) ?? [];
      const other = earlier.find((one) => one.origin.tree === origin.tree && meet([one.origin.range], [origin.range]));
      if (other) this.overlap ??= `${other.file} and ${file}`;
      this.byUuid.set(origin.uuid, [...earlier, { file, origin }]);
    }
  }

  warnings(): string[] {
    if (this.overlap === undefined) return [];
    return [
      `${this.overlap} were made from the same events. Their sums of weights count twice, and so do events that are in both.`,
    ];
  }

  record(): [string, MetaObject][] {
    const origins = [...this.byUuid.values()].flat().map(({ origin }) => origin);
    return this.isKnown ? [[RECORD_PATH, { kind: 'text', text: encodeSkimRecord(origins) }]] : [];
  }
}
