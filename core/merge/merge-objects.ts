import { EventloomError } from '../errors.js';
import { combineObjects } from '../results/combine.js';
import type { MetaObject } from '../results/entry.js';
import { listSome } from '../wording.js';

/** Runs `step` on behalf of one input file, so that its errors name that file. */
export function blaming<T>(file: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof EventloomError) || error.place) throw error;
    throw new EventloomError(error.reason, { place: { file }, hint: error.hint, cause: error });
  }
}

/** Adds the objects that stand at the same path. */
export class ObjectSum {
  readonly objects = new Map<string, MetaObject>();
  private readonly counts = new Map<string, number>();
  private readonly differing = new Set<string>();
  private files = 0;

  add(objects: Iterable<[string, MetaObject]>): void {
    this.files++;
    for (const [path, object] of objects) {
      const total = this.objects.get(path);
      if (total?.kind === 'text' && object.kind === 'text' && total.text !== object.text) this.differing.add(path);
      this.objects.set(
        path,
        total ? combineObjects(object.kind === 'text' ? 'equal' : 'sum', total, object, path) : object,
      );
      this.counts.set(path, (this.counts.get(path) ?? 0) + 1);
    }
  }

  warnings(): string[] {
    const partial = [...this.counts].filter(([, count]) => count < this.files).map(([path]) => path);
    const differing = [...this.differing];
    return [
      ...(partial.length > 0 ? [`Only some of the files hold ${listSome(partial)}.`] : []),
      ...(differing.length > 0 ? [`The files differ in the text ${listSome(differing)}; every version is kept.`] : []),
    ];
  }
}
