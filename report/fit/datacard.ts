import { ConfigError } from '../../core/errors.js';
import type { Histogram } from '../../core/hist/histogram.js';
import { total, type Bins } from '../model/bins.js';
import { FACTOR_RANGE, type Channel, type Effect } from './model.js';

/** Above this many effective events, Combine gives a bin one Gaussian nuisance, not one for each process. */
const BIN_STATISTICS_THRESHOLD = 10;
const RULE = '-'.repeat(80);

const spell = (value: number): string => String(Number(value.toPrecision(10)));

export const shapeFileOf = ({ name }: Channel): string => `shapes_${name}.root`;

function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  return rows.map((row) =>
    row
      .map((cell, i) => cell.padEnd(widths[i]))
      .join('  ')
      .trimEnd(),
  );
}

function entryOf(effect: Effect | undefined): string {
  if (effect?.type !== 'rate') return effect ? '1' : '-';
  return Math.abs(effect.up * effect.down - 1) < 1e-12 ? spell(effect.up) : `${spell(effect.down)}/${spell(effect.up)}`;
}

/** A datacard for CMS Combine, with one or several channels. */
export function datacard(channels: readonly Channel[]): string {
  const columns = channels.flatMap((channel) =>
    channel.processes
      .toSorted((a, b) => Number(b.isSignal) - Number(a.isSignal))
      .map((process) => ({ channel, ...process })),
  );
  const namesOf = (isSignal: boolean): string[] => [
    ...new Set(columns.filter((column) => column.isSignal === isSignal).map(({ name }) => name)),
  ];
  const [signals, backgrounds] = [namesOf(true), namesOf(false)];
  const nuisances = [...new Set(columns.flatMap(({ effects }) => [...effects.keys()]))].map((name) => {
    const effects = columns.map((column) => column.effects.get(name));
    return { name, effects, types: new Set(effects.flatMap((effect) => effect?.type ?? [])) };
  });
  const constrained = nuisances.filter(({ types }) => !types.has('free'));

  const table = aligned([
    ['bin', '', ...columns.map(({ channel }) => channel.name)],
    ['process', '', ...columns.map(({ name }) => name)],
    [
      'process',
      '',
      ...columns.map(({ name, isSignal }) => String(isSignal ? -signals.indexOf(name) : backgrounds.indexOf(name) + 1)),
    ],
    ['rate', '', ...columns.map(({ nominal }) => spell(total(nominal.values)))],
    // With "shape?", Combine takes the shapes where there are any and the number as a rate elsewhere.
    ...constrained.map(({ name, effects, types }) => [
      name,
      types.size > 1 ? 'shape?' : types.has('shape') ? 'shape' : 'lnN',
      ...effects.map(entryOf),
    ]),
  ]);
  const free = columns.flatMap(({ channel, name, effects }) =>
    [...effects].flatMap(([nuisance, { type }]) =>
      type === 'free' ? [`${nuisance} rateParam ${channel.name} ${name} 1 [${FACTOR_RANGE.join(',')}]`] : [],
    ),
  );
  return [
    ...channels.flatMap(({ name, note }) => (note ? [`# In ${name} ${note}.`] : [])),
    `imax ${channels.length}`,
    `jmax ${signals.length + backgrounds.length - 1}`,
    `kmax ${constrained.length}`,
    RULE,
    ...channels.map((channel) => `shapes * ${channel.name} ${shapeFileOf(channel)} $PROCESS $PROCESS_$SYSTEMATIC`),
    RULE,
    ...aligned([
      ['bin', ...channels.map(({ name }) => name)],
      ['observation', ...channels.map(({ observed }) => spell(total(observed.values)))],
    ]),
    RULE,
    ...table.slice(0, 4),
    RULE,
    ...table.slice(4),
    ...free,
    ...channels.flatMap(({ name, binStatistics }) =>
      binStatistics ? [`${name} autoMCStats ${BIN_STATISTICS_THRESHOLD}`] : [],
    ),
    '',
  ].join('\n');
}

/** The histograms that a channel's datacard refers to. */
export function shapesOf({ axis, observed, processes }: Channel): Map<string, Histogram> {
  const named = (title: string, { values, variances }: Bins): [string, Histogram] => [
    title,
    {
      kind: 'histogram',
      title,
      axes: [axis],
      entries: total(values),
      sumw: Float64Array.from([0, ...values, 0]),
      sumw2: Float64Array.from([0, ...variances, 0]),
    },
  ];
  const shapes = [
    named('data_obs', observed),
    ...processes.flatMap(({ name, nominal, effects }) => [
      named(name, nominal),
      ...[...effects].flatMap(([nuisance, effect]) =>
        effect.type === 'shape'
          ? [named(`${name}_${nuisance}Up`, effect.up), named(`${name}_${nuisance}Down`, effect.down)]
          : [],
      ),
    ]),
  ];
  const byName = new Map(shapes);
  const lost = shapes.find(([name, shape]) => byName.get(name) !== shape);
  if (!lost) return byName;
  throw new ConfigError(`Two shapes of the fit would be called ${lost[0]}.`, {
    hint: 'Rename the process or the variation.',
  });
}
