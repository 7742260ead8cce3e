import { overlap, type Period } from '../../core/datasets/periods.js';
import { ConfigError, type Place } from '../../core/errors.js';
import type { Axis } from '../../core/hist/histogram.js';
import type { Logger } from '../../core/logger.js';
import { binningOf, type Bins } from '../model/bins.js';
import { select } from '../model/patterns.js';
import type { Regions } from '../model/regions.js';
import { GLOBAL, mapVaried, withRole, type Distribution, type Varied, type View } from '../model/view.js';
import type { ChannelRow } from '../settings.js';

export interface Template extends Varied<Bins> {
  readonly name: string;
  readonly isSignal: boolean;
}

/** A channel's histograms, rebinned, under the user's names. */
export interface ChannelInput {
  readonly name: string;
  readonly region: string;
  readonly categories: readonly string[];
  readonly era?: string;
  readonly period: Period;
  readonly axis: Axis;
  readonly data?: Bins;
  readonly templates: readonly Template[];
  readonly binStatistics: boolean;
  readonly place: Place;
}

function viewOf(row: ChannelRow, views: readonly View[]): View {
  const eras = views.flatMap(({ era }) => era ?? []);
  const [era] = row.era ? select('era', [row.era], eras) : [];
  return views.find((view) => view.era === era) ?? views[0];
}

function distributionsOf(row: ChannelRow, view: View): Distribution[] {
  const distributions = view.distributions.filter(({ quantity }) => !quantity);
  const names = select(
    'histogram',
    [row.histogram],
    distributions.map(({ name }) => name),
  );
  const named = distributions.filter(({ name }) => names.includes(name));
  const wanted = row.regions?.length ? row.regions : [{ value: GLOBAL, place: row.place }];
  const regions = select(
    `histogram "${row.histogram.value}" in the region`,
    wanted,
    named.map(({ region }) => region),
  );
  return regions.flatMap((region) => named.filter((distribution) => distribution.region === region));
}

function channelOf(row: ChannelRow, distribution: Distribution, several: boolean): Omit<ChannelInput, 'period'> {
  const { name: histogram, region, categories, axes, contents } = distribution;
  if (axes.length > 1 || distribution.isProjection) {
    throw new ConfigError(`Can't fit "${histogram}", which has more than one axis.`, {
      place: row.histogram.place,
      hint: 'Book a histogram of one variable, such as the unrolled bin number.',
    });
  }
  const parts = row.name === undefined ? [region, row.era?.value] : [row.name, several ? region : undefined];
  const name = [...parts, ...categories].filter((part) => part !== undefined).join('_');

  const simulated = withRole(contents, 'signal', 'background');
  const chosen = select(
    'process',
    row.processes,
    simulated.map(([process]) => process.name),
  );
  const members = simulated.filter(([process]) => chosen.includes(process.name));
  const marked = members.filter(([{ role }]) => role === 'signal' || simulated.length === 1).map(([{ name }]) => name);
  const signals = row.signals?.length ? select('process', row.signals, chosen) : marked;

  const { axis, apply } = binningOf(histogram, axes[0], row);
  const [data] = withRole(contents, 'data').map(([, { nominal }]) => apply(nominal));
  const templates = members.map(([process, varied]) => ({
    name: process.name,
    isSignal: signals.includes(process.name),
    ...mapVaried(varied, apply),
  }));
  const { era, binStatistics, place } = row;
  return { name, region, categories, era: era?.value, axis, data, templates, binStatistics, place };
}

function checkConsistency(channels: readonly ChannelInput[]): void {
  const isSignal = new Map<string, boolean>();
  channels.forEach(({ name, templates, place }, i) => {
    if (channels.findIndex((other) => other.name === name) < i) {
      throw new ConfigError(`Two channels are called "${name}".`, { place, hint: 'Give one of them a name.' });
    }
    for (const template of templates) {
      if (isSignal.get(template.name) === !template.isSignal) {
        throw new ConfigError(`${template.name} is a signal in one channel and a background in another.`, {
          place,
          hint: 'Give every row the same signals.',
        });
      }
      isSignal.set(template.name, template.isSignal);
    }
  });
}

/** Not an error, since each channel's own datacard is right. */
export function warnOfOverlaps(channels: readonly ChannelInput[], regions: Regions, logger: Logger): void {
  const differ = (a?: string, b?: string): boolean => Boolean(a && b) && a !== b;
  channels.forEach(({ name, region, period, categories }, i) => {
    const related = regions.sharingEventsWith([region]);
    const other = channels
      .slice(0, i)
      .find(
        (one) =>
          related.has(one.region) && overlap(one.period, period) && !differ(one.categories.join(), categories.join()),
      );
    if (other)
      logger.warn(
        `Fit inputs: the channels ${other.name} and ${name} share events, so a fit of both counts them twice.`,
      );
  });
}

export function channelInputs(rows: readonly ChannelRow[], views: readonly View[]): ChannelInput[] {
  const channels = rows.flatMap((row) => {
    const view = viewOf(row, views);
    const distributions = distributionsOf(row, view);
    const several = distributions.some(({ region }) => region !== distributions[0].region);
    return distributions.map((distribution) => ({ ...channelOf(row, distribution, several), period: view.period }));
  });
  checkConsistency(channels);
  if (channels.some(({ templates }) => templates.some(({ isSignal }) => isSignal))) return channels;
  throw new ConfigError('No process in the fit is a signal.', {
    place: rows[0].place,
    hint: 'Give a sample "signal: true", or name processes under "signals" here.',
  });
}
