// The luminosity that a set of samples stands for.
import { periodsAmong } from '../datasets/periods.js';
import type { SampleDescription } from '../datasets/sample.js';

const total = (values: Iterable<number>): number => [...values].reduce((sum, value) => sum + value, 0);

/** In pb^-1, summed over the years and eras that are present. Nothing if any of it is unknown. */
export function luminosityOf(samples: readonly SampleDescription[]): number | undefined {
  const simulated = samples.filter(({ dtype }) => dtype === 'mc');
  if (simulated.some(({ dataset }) => !dataset?.isNormalized)) return undefined;
  const telling = simulated.length > 0 ? simulated : samples;
  if (telling.length === 0 || telling.some(({ fields }) => fields.lumi === undefined)) return undefined;
  const periodOf = periodsAmong(telling);
  // Runs A to D of data that take their luminosity from one entry share it.
  const nameOf = (sample: SampleDescription, depth: number): string | undefined =>
    simulated.length > 0
      ? periodOf(sample)[depth]
      : depth > 0
        ? undefined
        : (sample.fields.year?.toString() ?? sample.dataset?.lumiFrom);
  const within = (some: readonly SampleDescription[], depth: number): number => {
    const spanning = some.filter((sample) => nameOf(sample, depth) === undefined);
    if (spanning.length > 0) return total(new Set(spanning.map(({ fields }) => Number(fields.lumi))));
    const names = new Set(some.map((sample) => nameOf(sample, depth)));
    return total(
      [...names].map((name) =>
        within(
          some.filter((sample) => nameOf(sample, depth) === name),
          depth + 1,
        ),
      ),
    );
  };
  return within(telling, 0);
}
