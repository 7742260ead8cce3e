import { RNTUPLE_TASKS } from '../harness/cases.js';
import { microNames } from '../harness/micro-runner.js';
import { megabytesOf, secondsOf, type Results } from '../harness/results.js';
import type { MicroRow } from '../micro.js';
import { adlIds, geometricMean, GROWTH, lead, steadyLead, steadySeconds } from './figures.js';

export interface Target {
  readonly what: string;
  /** NaN unless everything that it rests on was measured. */
  readonly value: number;
  /** The same figure with every engine's start-up taken out. */
  readonly steady?: number;
  readonly unit: string;
  readonly bound: number;
  readonly side: 'at least' | 'at most';
}

export function verdictOf({ value, bound, side }: Target): 'met' | 'missed' | 'not measured' {
  if (Number.isNaN(value)) return 'not measured';
  return (side === 'at least' ? value >= bound : value <= bound) ? 'met' : 'missed';
}

const atLeast = (what: string, bound: number, value: number, steady?: number): Target => ({
  what,
  bound,
  value,
  steady,
  unit: '×',
  side: 'at least',
});
const atMost = (what: string, bound: number, unit: string, value: number, steady?: number): Target => ({
  what,
  bound,
  value,
  steady,
  unit,
  side: 'at most',
});

function microTargets({ what, ours, peer, target }: MicroRow): Target[] {
  if (!target) return [];
  if ('underSeconds' in target) return [atMost(what, target.underSeconds, ' s', ours)];
  if ('timesAsLong' in target)
    return [atMost(`${what}: time over ${peer?.name}`, target.timesAsLong, '×', ours / (peer?.seconds ?? NaN))];
  return [atLeast(`${what}: speed against ${peer?.name}`, target.timesAsFast, (peer?.seconds ?? NaN) / ours)];
}

/** A module that failed or was never run keeps a line, so that its targets do not vanish. */
function allMicroTargets({ micro }: Results): Target[] {
  return microNames().flatMap((name) => micro[name]?.flatMap(microTargets) ?? [atLeast(`micro/${name}`, NaN, NaN)]);
}

export function targetsOf(results: Results): Target[] {
  const ours = (id: string, threads = 1): number => secondsOf(results, id, 'eventloom', threads);
  const steady = (id: string, threads = 1): number => steadySeconds(results, id, 'eventloom', threads);
  const memory = (id: string, threads = 1): number => megabytesOf(results, id, 'eventloom', threads);
  const speed = (what: string, bound: number, ids: string[], combine = geometricMean): Target =>
    atLeast(
      what,
      bound,
      combine(ids.map((id) => lead(results, id))),
      combine(ids.map((id) => steadyLead(results, id))),
    );
  const withoutStart = (what: string, bound: number, ids: string[]): Target => {
    const { steady: value = NaN } = speed(what, bound, ids);
    return atLeast(what, bound, value, value);
  };
  const overFloor = (id: string): Target => {
    const floor = results.cases[id]?.floor ?? NaN;
    return atMost(`ADL task ${id.at(-1)} on zlib: time over the floor`, 1.7, '×', ours(id) / floor, steady(id) / floor);
  };
  const overUproot = (id: string): number => secondsOf(results, id, 'uproot') / ours(id);
  const twoThreads = (what: string, ids: string[]): Target => {
    const gain = (seconds: typeof ours): number => geometricMean(ids.map((id) => seconds(id) / seconds(id, 2)));
    return atLeast(`Two threads against one: ${what}`, 1.8, gain(ours), gain(steady));
  };
  const growth = ({ what, usual, tenfold }: (typeof GROWTH)[number]): Target[] => [
    atMost(`Ten times the ${what}: time`, 10, '×', ours(tenfold) / ours(usual), steady(tenfold) / steady(usual)),
    atMost(`Ten times the ${what}: memory`, what.startsWith('events') ? 1.2 : 10, '×', memory(tenfold) / memory(usual)),
  ];
  const zlib = adlIds('zlib');
  const threaded = [...zlib, 'full/analysis'];

  return [
    speed('ADL on zlib: speed, geometric mean', 2.3, zlib),
    speed('ADL on zlib: speed, worst task', 1.4, zlib, (values) => Math.min(...values)),
    atLeast('ADL on zlib: speed against uproot, geometric mean', 1, geometricMean(zlib.map(overUproot))),
    withoutStart('ADL on LZMA: speed without start-up, geometric mean', 1.1, adlIds('lzma')),
    withoutStart('ADL on zstd: speed without start-up, geometric mean', 1.5, adlIds('zstd')),
    speed(
      'ADL on RNTuple: speed, geometric mean',
      1.5,
      RNTUPLE_TASKS.map((task) => `rntuple/${task}`),
    ),
    speed('Full analysis: speed', 5, ['full/analysis']),
    atLeast('Full analysis on 400 events: speed', 1, lead(results, 'start/full')),
    atMost(
      'Full analysis: time with N-1 counts and cutflows of regions over that without',
      1.25,
      '×',
      ours('full/withCutflows') / ours('full/analysis'),
    ),
    ...zlib.slice(1, 4).map(overFloor),
    twoThreads('ADL on zlib, geometric mean', zlib),
    twoThreads('full analysis', ['full/analysis']),
    atMost(
      'Peak memory: ADL on zlib and full analysis',
      303,
      ' MB',
      Math.max(...threaded.flatMap((id) => [memory(id), memory(id, 2)])),
    ),
    ...GROWTH.flatMap(growth),
    atMost('A run on 40 events', 0.5, ' s', ours('start/forty')),
    atMost('100 histograms with 100 variations, on 40 events', 2, ' s', ours('start/many')),
    atMost(
      '50 weight variations: time over nominal',
      2,
      '×',
      ours('growth/weights') / ours('growth/nominal'),
      steady('growth/weights') / steady('growth/nominal'),
    ),
    speed('Skim: speed', 1, ['skim/tenth']),
    speed('200 small files: speed', 1, ['files/twoHundred']),
    atMost(
      '100 samples: time added to the same files as one',
      5,
      ' s',
      ours('files/manySamples') - ours('files/oneSample'),
    ),
    ...allMicroTargets(results),
  ];
}
