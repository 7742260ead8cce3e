import { ADL_TASKS } from '../harness/cases.js';
import { bestOfPeers, secondsOf, type Engine, type Results } from '../harness/results.js';

export const adlIds = (codec: string): string[] => ADL_TASKS.map((task) => `${codec}/${task}`);

/** Pairs of cases, the second with ten times as much of one thing. */
export const GROWTH = [
  { what: 'events', usual: 'growth/task7', tenfold: 'zlib/task7' },
  { what: 'events in a skim', usual: 'skim/tenth', tenfold: 'skim/whole' },
  { what: 'files', usual: 'files/twenty', tenfold: 'files/twoHundred' },
  { what: 'histograms', usual: 'growth/usual', tenfold: 'growth/histograms' },
  { what: 'variations', usual: 'growth/usual', tenfold: 'growth/variations' },
];

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((total, value) => total + Math.log(value), 0) / values.length);
}

/** The time less the engine's start-up, which is its time on 400 events of the same kind. Noise can make it negative. */
function beyondStart(results: Results, id: string, engine: Engine, threads = 1): number {
  const suite = id.split('/')[0];
  const start = ['full', 'skim', 'rntuple'].includes(suite) ? suite : 'adl';
  return secondsOf(results, id, engine, threads) - secondsOf(results, `start/${start}`, engine);
}

const positive = (seconds: number): number => (seconds > 0 ? seconds : NaN);

export function steadySeconds(results: Results, id: string, engine: Engine, threads = 1): number {
  return positive(beyondStart(results, id, engine, threads));
}

/** How many times as fast we are as the fastest peer on the case. */
export function lead(results: Results, id: string, threads = 1): number {
  return bestOfPeers((peer) => secondsOf(results, id, peer, threads)) / secondsOf(results, id, 'eventloom', threads);
}

export function steadyLead(results: Results, id: string): number {
  return positive(bestOfPeers((peer) => beyondStart(results, id, peer))) / steadySeconds(results, id, 'eventloom');
}
