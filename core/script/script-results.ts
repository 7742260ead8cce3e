import type { CodeDeclarations } from '../analysis/code-declarations.js';
import type { SampleAnalyzer } from '../analysis/analysis-code.js';
import { EventloomError, suggestName } from '../errors.js';
import { toDense } from '../hist/arithmetic.js';
import type { Histogram } from '../hist/histogram.js';
import type { ManagerClass } from '../manager.js';
import type { MetaObject } from '../results/entry.js';

/** @internal */
export interface FinishedSample {
  readonly analyzer: SampleAnalyzer;
  readonly taken: CodeDeclarations['taken'];
}

interface Cutflow {
  getTotalCount(): number;
  getCutflowCounts(): [cut: string, events: number][];
}

/** Up to three axes a histogram has all its cells, however it was held. */
const unpack = (object: MetaObject): MetaObject =>
  object.kind === 'histogram' && object.axes.length <= 3 ? toDense(object) : object;

function lookUp<T>(map: ReadonlyMap<string, T>, name: string, what: string, advice?: string): T {
  if (map.has(name)) return map.get(name)!;
  throw new EventloomError(`There is no ${what} "${name}".`, { hint: suggestName(name, map.keys()) ?? advice });
}

/** What a run gave. A `sample` must be named only if there are several. */
export class Results {
  /** What `eventloom run` would print. */
  readonly summary: string;
  readonly warnings: readonly string[];
  private readonly stored: ReadonlyMap<string, MetaObject>;
  private unpacked?: ReadonlyMap<string, MetaObject>;

  /** @internal */
  constructor(
    { objects, summary, warnings }: Pick<Results, 'objects' | 'summary' | 'warnings'>,
    private readonly finished: ReadonlyMap<string, FinishedSample>,
  ) {
    this.stored = objects;
    this.summary = summary;
    this.warnings = warnings;
  }

  /** The content of the meta file, by path. With a manifest, it is scaled and stands under `<group>/`. */
  get objects(): ReadonlyMap<string, MetaObject> {
    return (this.unpacked ??= new Map([...this.stored].map(([path, object]) => [path, unpack(object)])));
  }

  get samples(): string[] {
    return [...this.finished.keys()];
  }

  histogram(path: string): Histogram {
    const object = unpack(lookUp(this.stored, path, 'result'));
    if (object.kind === 'histogram') return object;
    throw new EventloomError(`"${path}" is a text, not a histogram.`);
  }

  /** The sums of weights in a histogram of one axis, or a profile's means, without underflow and overflow. */
  bins(path: string): number[] {
    const { axes, sumw, profile } = this.histogram(path);
    const values = profile?.sumwy.map((sum, cell) => (sumw[cell] === 0 ? 0 : sum / sumw[cell])) ?? sumw;
    if (axes.length === 1) return Array.from(values.subarray(1, -1));
    throw new EventloomError(`"${path}" has several axes.`, { hint: 'Read histogram(path).sumw.' });
  }

  text(path: string): string {
    const object = lookUp(this.stored, path, 'result');
    if (object.kind === 'text') return object.text;
    throw new EventloomError(`"${path}" is a histogram, not a text.`);
  }

  /** The unweighted number of events in `total`, and after each cut. */
  cutflow(sample?: string): Map<string, number> {
    const manager = this.getPlugin<Cutflow>('CutflowManager', sample);
    return new Map([['total', manager.getTotalCount()], ...manager.getCutflowCounts()]);
  }

  /** What `take` asked for: the value in each selected event, in input order, with `undefined` for a missing one. */
  values<T = number>(expression: string, options: { readonly sample?: string; readonly variation?: string } = {}): T[] {
    const { sample, variation } = options;
    const booked = lookUp(this.sampleOf(sample).taken, expression, 'taken column', 'Call take before the run.');
    if (variation === undefined || booked.variations.includes(variation)) return booked.get(variation) as T[];
    throw new EventloomError(`"${expression}" has no values for the variation ${variation}.`, {
      hint:
        suggestName(variation, booked.variations) ??
        'Either no variation changes it, or take was called without { variations: true }.',
    });
  }

  /** A manager, with the sample's merged results. */
  getPlugin<M extends object>(key: ManagerClass<M> | string, sample?: string): M {
    return this.sampleOf(sample).analyzer.getPlugin(key);
  }

  private sampleOf(name: string | undefined): FinishedSample {
    const { samples } = this;
    if (name !== undefined || samples.length === 1) return lookUp(this.finished, name ?? samples[0], 'sample');
    throw new EventloomError(`The run has several samples: ${samples.join(', ')}.`, {
      hint: `Name one, as in results.cutflow("${samples[0]}") or results.getPlugin(manager, "${samples[0]}").`,
    });
  }
}
