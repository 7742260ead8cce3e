import { RNTUPLE_TASKS } from '../harness/cases.js';
import { ENGINES, megabytesOf, secondsOf, seriesOf, type Engine, type Results } from '../harness/results.js';
import { adlIds, lead, steadyLead, steadySeconds } from './figures.js';
import { ENGINE_NAMES, figure, markdownTable } from './format.js';
import { targetsOf, verdictOf } from './targets.js';

const USUAL_RUNS = 5;
const NAMES = ENGINES.map((engine) => ENGINE_NAMES[engine]);
const MAIN_IDS = [...adlIds('zlib'), 'full/analysis'];
const COMPARED_IDS = [
  ...MAIN_IDS,
  ...adlIds('lzma'),
  ...adlIds('zstd'),
  ...RNTUPLE_TASKS.map((task) => `rntuple/${task}`),
  'skim/tenth',
];

function timeCell(results: Results, id: string, engine: Engine, threads: number): string {
  const series = seriesOf(results, id, engine, threads);
  if (!series?.runs.length) return figure(NaN);
  const ours = seriesOf(results, id, 'eventloom', threads);
  const few = series.runs.length < USUAL_RUNS ? ` (${series.runs.length})` : '';
  return `${figure(secondsOf(results, id, engine, threads))}${few}${ours && ours.taken !== series.taken ? ' †' : ''}`;
}

function section(title: string, header: string[], rows: string[][]): string[] {
  return rows.length > 0 ? [`### ${title}`, markdownTable(header, rows)] : [];
}

function targetRows(results: Results): string[][] {
  return targetsOf(results).map((target) => {
    const verdict = verdictOf(target);
    const { what, side, bound, unit, value, steady = NaN } = target;
    return [
      what,
      `${side} ${bound}${unit}`,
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
  const all = measured([...new Set([...COMPARED_IDS, ...Object.keys(results.cases).sort()])]);
  const times = (id: string, threads: number): string[] => [
    ...ENGINES.map((engine) => timeCell(results, id, engine, threads)),
    figure(lead(results, id, threads), '×'),
  ];
  const oneThread = (id: string): string[] => {
    const { events, floor = NaN } = results.cases[id];
    return [id, events.toLocaleString('en'), ...times(id, 1), figure(floor)];
  };
  const twoThreads = (id: string): string[] => {
    const gain = secondsOf(results, id, 'eventloom') / secondsOf(results, id, 'eventloom', 2);
    return [id, ...times(id, 2), figure(gain, '×')];
  };
  const rates = (id: string): string[] => [
    id,
    ...ENGINES.map((engine) => figure(results.cases[id].events / 1e6 / steadySeconds(results, id, engine))),
    figure(steadyLead(results, id), '×'),
  ];
  const memory = (id: string): string[] => [
    id,
    ...ENGINES.map((engine) => figure(megabytesOf(results, id, engine))),
    figure(megabytesOf(results, id, 'eventloom', 2)),
  ];
  const parts = Object.values(results.micro)
    .flat()
    .map(({ what, ours, peer }) => [
      what,
      figure(ours),
      peer?.name ?? '',
      figure(peer?.seconds ?? NaN),
      figure((peer?.seconds ?? NaN) / ours, '×'),
    ]);

  return [
    conditions(results),
    ...section('Targets', ['Figure', 'Target', 'Measured', 'Without start-up', 'Verdict'], targetRows(results)),
    ...section('Seconds on one thread', ['Case', 'Events', ...NAMES, 'Speed', 'Floor'], all.map(oneThread)),
    ...section(
      'Seconds on two threads',
      ['Case', ...NAMES, 'Speed', 'Against one thread'],
      measured(MAIN_IDS, 2).map(twoThreads),
    ),
    ...section(
      'Million events a second on one thread, without start-up',
      ['Case', ...NAMES, 'Speed'],
      measured(COMPARED_IDS).map(rates),
    ),
    ...section(
      'Peak memory in MB',
      ['Case', ...NAMES, 'Eventloom, two threads'],
      measured([...MAIN_IDS, 'scaling/task7', 'skim/tenth', 'skim/whole', 'files/small']).map(memory),
    ),
    ...section('Seconds for single parts', ['Work', 'Eventloom', 'Peer', 'Its time', 'Speed'], parts),
  ].join('\n\n');
}
