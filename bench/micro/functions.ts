import { writeColumns } from '../../app/test-columns.js';
import { Analyzer, NDHistogramManager } from '../../index.js';
import type { MicroContext, MicroRow } from '../micro.js';

const INPUTS = ['a', 'b', 'c'];
const COPIES = 16;

const CASES = [
  {
    what: 'three operations',
    text: 'a * b + c * K',
    of: (k: number) => (a: number, b: number, c: number) => a * b + c * k,
  },
  {
    what: 'a transverse mass',
    text: 'sqrt(2 * a * b * (1 - cos(c + K)))',
    of: (k: number) => (a: number, b: number, c: number) => Math.sqrt(2 * a * b * (1 - Math.cos(c + k))),
  },
];

/** Many columns of each kind, so that computing them outweighs reading their inputs. */
export async function measure(context: MicroContext): Promise<MicroRow[]> {
  const events = context.quick ? 20_000 : 1_000_000;
  const column = (step: number): number[] => Array.from({ length: events }, (_, i) => ((i * step) % 1000) / 500 + 0.25);
  const fileList = writeColumns({ a: column(7), b: column(11), c: column(13) }, context.workFolder);
  const names = Array.from({ length: COPIES }, (_, k) => `x${k}`);
  const rows: MicroRow[] = [];
  for (const { what, text, of } of CASES) {
    const contents = new Set<string>();
    const time = (declare: (analyzer: Analyzer, name: string, k: number) => void): Promise<number> =>
      context.time(async () => {
        const analyzer = new Analyzer({ fileList, threads: 1, batch: true });
        names.forEach((name, k) => declare(analyzer, name, k + 1.5));
        const variable = `(${names.join(' + ')}) / ${COPIES}`;
        analyzer
          .getPlugin(NDHistogramManager)
          .bookHistogram({ name: 'h', variable, bins: 50, lowerBound: 0, upperBound: 25.01 });
        contents.add(String((await analyzer.run()).bins('h')));
      });
    // Each column scales an input of its own, or the expressions would share their first part.
    const inputsFor = (k: number): string[] => [`a * ${1 + k / 100}`, ...INPUTS.slice(1)];
    const seconds = await time((analyzer, name, k) =>
      analyzer.define(name, text.replace('K', String(k)).replace(/\ba\b/, `(${inputsFor(k)[0]})`)),
    );
    const ours = await time((analyzer, name, k) =>
      analyzer.define(name, of(k), inputsFor(k) as [string, string, string]),
    );
    if (contents.size > 1) throw new Error(`${what}: the function and the expression differ`);
    rows.push({
      what: `A per-event function of ${what}, ${COPIES} columns of ${events} events`,
      ours,
      peer: { name: 'the same expression', seconds },
      target: { timesAsFast: 0.5 },
    });
  }
  return rows;
}
