import { RNTUPLE_TASKS } from '../harness/cases.js';
import { ENGINES, megabytesOf, secondsOf, seriesOf, type Engine, type Results } from '../harness/results.js';
import { adlIds, GROWTH, lead, steadyLead, steadySeconds } from './figures.js';
import { ENGINE_NAMES, figure, markdownTable } from './format.js';
import { targetsOf, verdictOf } from './targets.js';

const USUAL_RUNS = 5;
const NAMES = ENGINES.map((engine) => ENGINE_NAMES[engine]);
const MAIN_IDS = [...adlIds('zlib'), 'full/analysis'];
/** The cases with enough events for a rate to mean something. */
const LONG_IDS = [
  ...MAIN_IDS,
  ...adlIds('lzma'),
  ...adlIds('zstd'),
  ...RNTUPLE_TASKS.map((task) => `rntuple/${task}`),
  'skim/tenth',
];

function timeCell(results: Results, id: string, engine: Engine, threads = 1): string {
  const series = seriesOf(results, id, engine, threads);
  if (!series?.runs.length) return figure(NaN);
  const ours = seriesOf(results, id, 'eventloom', threads);
  const few = series.runs.length < USUAL_RUNS ? ` [${series.runs.length}]` : '';
  const apart = ours && ours.taken !== series.taken ? ' †' : '';
  const rate = results.cases[id].events / 1e6 / steadySeconds(results, id, engine, threads);
  const steady = LONG_IDS.includes(id) && rate > 0 ? ` (${figure(rate)})` : '';
  return `${figure(secondsOf(results, id, engine, threads), ' s')}${steady}${few}${apart}`;
}

function section(title: string, header: string[], rows: string[][], note?: string): string[] {
  return rows.length > 0 ? [`### ${title}`, ...(note ? [note] : []), markdownTable(header, rows)] : [];
}

function targetRows(results: Results): string[][] {
  return targetsOf(results).map((target) => {
    const verdict = verdictOf(target);
    const { what, side, bound, unit, value, steady = NaN } = target;
    return [
      what,
      Number.isNaN(bound) ? figure(bound) : `${side} ${bound}${unit}`,
      figure(value, unit),
      figure(steady, unit),
      verdict === 'missed' ? '**missed**' : verdict,
    ];
  });
}

function conditions({ cases, machine, versions }: Results): string {
  const days = new Set(Object.values(cases).flatMap(({ series }) => series.map(({ taken }) => taken.slice(0, 10))));
  const software = Object.entries(versions).map(([name, version]) => `${name} ${version}`);
  return `Measured on ${[...days].sort().join(' and ')}: ${machine}; ${software.join(', ')}.`;
}

/** Every stored figure, as Markdown. */
export function tablesOf(results: Results): string {
  const measured = (ids: string[], threads = 1): string[] =>
    ids.filter((id) => ENGINES.some((engine) => seriesOf(results, id, engine, threads)));
  const events = (id: string): string => results.cases[id].events.toLocaleString('en');
  const times = (id: string, threads = 1): string[] => ENGINES.map((engine) => timeCell(results, id, engine, threads));
  const speed = (id: string, threads = 1): string => figure(lead(results, id, threads), '×');

  const oneThread = measured(LONG_IDS).map((id) => [
    id,
    events(id),
    ...times(id),
    `${speed(id)} (${figure(steadyLead(results, id), '×')})`,
    figure(results.cases[id].floor ?? NaN, ' s'),
  ]);
  const twoThreads = measured(MAIN_IDS, 2).map((id) => {
    const gain = secondsOf(results, id, 'eventloom') / secondsOf(results, id, 'eventloom', 2);
    return [id, ...times(id, 2), speed(id, 2), figure(gain, '×')];
  });
  const short = measured(Object.keys(results.cases).sort())
    .filter((id) => /^(start|files)\//.test(id))
    .map((id) => [id, events(id), ...times(id), speed(id)]);
  const memory = measured([...MAIN_IDS, 'skim/tenth']).map((id) => [
    id,
    ...ENGINES.map((engine) => figure(megabytesOf(results, id, engine))),
    figure(megabytesOf(results, id, 'eventloom', 2)),
  ]);
  const cost = (id: string): string =>
    `${figure(secondsOf(results, id, 'eventloom'), ' s')}, ${figure(megabytesOf(results, id, 'eventloom'), ' MB')}`;
  const growth = GROWTH.filter(({ usual, tenfold }) => measured([usual, tenfold]).length === 2).map(
    ({ what, usual, tenfold }) => [what, cost(usual), cost(tenfold)],
  );
  const parts = Object.values(results.micro)
    .flat()
    .map(({ what, ours, peer }) => [
      what,
      figure(ours, ' s'),
      peer?.name ?? '',
      figure(peer?.seconds ?? NaN, ' s'),
      figure((peer?.seconds ?? NaN) / ours, '×'),
    ]);

  return [
    conditions(results),
    ...section('Targets', ['Figure', 'Target', 'Measured', 'Without start-up', 'Verdict'], targetRows(results)),
    ...section(
      'One thread',
      ['Case', 'Events', ...NAMES, 'Speed', 'Floor'],
      oneThread,
      'The time of the whole process, then in round brackets the steady rate in million events a second, and in ' +
        'square ones the number of runs, if below five. † marks a peer that was not interleaved with Eventloom.',
    ),
    ...section('Two threads', ['Case', ...NAMES, 'Speed', 'Against one thread'], twoThreads),
    ...section('Start-up and small files', ['Case', 'Events', ...NAMES, 'Speed'], short),
    ...section('Peak memory in MB', ['Case', ...NAMES, 'Eventloom, two threads'], memory),
    ...section('Ten times the job', ['Of', 'Usual', 'Ten times'], growth),
    ...section('Single parts', ['Work', 'Eventloom', 'Peer', 'Its time', 'Speed'], parts),
  ].join('\n\n');
}
