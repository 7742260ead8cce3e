import { matchesAnyName } from '../../core/config/sample-patterns.js';
import { ConfigError, suggestName, type Place } from '../../core/errors.js';
import { select } from '../model/patterns.js';
import { sourcesOf } from '../model/uncertainty.js';
import type { NuisanceRow } from '../settings.js';
import type { ChannelInput, Template } from './channels.js';

/** How a nuisance is to act, and where. */
export interface Nuisance {
  readonly name: string;
  readonly type: 'shape' | 'rate' | 'free' | 'ignore';
  /** Without them, a rate nuisance takes its size from the variation of its name. */
  readonly factors?: { readonly down: number; readonly up: number };
  readonly place?: Place;
  actsOn(channel: ChannelInput, template: Template): boolean;
}

const SIDES = ['Up', 'Down'];

const isVariedBy = (name: string, { variations }: Template): boolean =>
  SIDES.some((side) => variations.has(name + side));

function factorsOf({ name, type = 'rate', value, placeOf }: NuisanceRow): Nuisance['factors'] {
  if (value === undefined) return undefined;
  const refuse = (reason: string, hint: string): never => {
    throw new ConfigError(`The nuisance "${name}" ${reason}.`, { place: placeOf('value'), hint });
  };
  if (type !== 'rate') refuse(`is of type ${type}, which takes no value`, 'Remove value, or make it a rate nuisance.');
  // A lone 0.025 is meant as 2.5 %, but would be read as a factor of forty.
  if (value.length === 1 && value[0] >= 0.5) return { down: 1 / value[0], up: value[0] };
  // 1,025 has a decimal comma, and is not the two factors 1 and 25.
  if (value.length === 2 && value.every((factor) => factor > 0) && !(value.every(Number.isInteger) && value[0] === 1)) {
    return { down: value[0], up: value[1] };
  }
  return refuse(
    `has the value ${value.join(', ')}`,
    'Write a factor, such as 1.025 for 2.5 %, or two: 0.97, 1.04 for down and up.',
  );
}

function checkBothSides(name: string, known: ReadonlySet<string>, place?: Place): void {
  const missing = SIDES.map((side) => name + side).filter((variation) => !known.has(variation));
  if (missing.length === 0) return;
  const exists = missing.length < SIDES.length || known.has(name);
  throw new ConfigError(
    `The nuisance "${name}" needs the variation ${missing.join(' and ')}, which the run did not make.`,
    {
      place,
      hint: exists
        ? `Define both sides, combine it with others in familyConfig, or leave it out with {name: ${name}, type: ignore} in nuisanceConfig.`
        : (suggestName(name, sourcesOf(known).keys()) ?? 'Define the variation, or give the nuisance a value.'),
    },
  );
}

function fromRow(row: NuisanceRow, channels: readonly ChannelInput[], known: ReadonlySet<string>): Nuisance {
  const { name, place } = row;
  const factors = factorsOf(row);
  const type = row.type ?? (factors ? 'rate' : 'shape');
  const inChannels = select(
    'channel',
    row.channels,
    channels.map((channel) => channel.name),
  );
  const templates = channels.flatMap((channel) => (inChannels.includes(channel.name) ? channel.templates : []));
  const processes = select(
    'process',
    row.processes,
    templates.map((template) => template.name),
  );
  if (type === 'free' && !row.processes?.length) {
    throw new ConfigError(`The free normalisation "${name}" does not say what it scales.`, {
      place,
      hint: 'Add processes.',
    });
  }
  if (type === 'ignore') select('variation', [{ value: name, place }], sourcesOf(known).keys());
  else if (type !== 'free' && !factors) {
    checkBothSides(name, known, place);
    const untouched = processes.filter(
      (process) => !templates.some((one) => one.name === process && isVariedBy(name, one)),
    );
    if (untouched.length > 0 && (row.processes?.length || untouched.length === processes.length)) {
      throw new ConfigError(`The fitted histograms of ${untouched.join(', ')} have no variation "${name}".`, {
        place,
        hint: 'Name only the processes and channels that it varies.',
      });
    }
  }
  const actsOn: Nuisance['actsOn'] = (channel, template) =>
    inChannels.includes(channel.name) && processes.includes(template.name);
  return { name, type, factors, place, actsOn };
}

/**
 * Every variation that reaches a channel is a shape nuisance, unless rows of its name say what it is and where.
 * Rows of type `ignore` only take away. `known` holds all the variations of the run.
 */
export function resolveNuisances(
  rows: readonly NuisanceRow[],
  channels: readonly ChannelInput[],
  known: ReadonlySet<string>,
): Nuisance[] {
  const written = rows.map((row) => fromRow(row, channels, known));
  const ignored = written.filter(({ type }) => type === 'ignore');
  const stated = written.filter(({ type }) => type !== 'ignore');
  const mixed = stated.find(
    ({ name, type }) => type === 'free' && stated.some((one) => one.name === name && one.type !== type),
  );
  if (mixed) {
    throw new ConfigError(`"${mixed.name}" is both free and constrained.`, {
      place: mixed.place,
      hint: 'Use two names.',
    });
  }
  const isIgnored = (name: string, channel: ChannelInput, template: Template): boolean =>
    ignored.some((row) => matchesAnyName(row.name, [name]) && row.actsOn(channel, template));

  const automatic = [...sourcesOf(known)].flatMap(([name, sides]): Nuisance[] => {
    const reached = channels.find((channel) =>
      channel.templates.some((one) => sides.some((side) => one.variations.has(side)) && !isIgnored(name, channel, one)),
    );
    if (!reached || stated.some((nuisance) => nuisance.name === name)) return [];
    checkBothSides(name, known, reached.place);
    return [{ name, type: 'shape', place: reached.place, actsOn: () => true }];
  });
  return [...automatic, ...stated].map((nuisance) => ({
    ...nuisance,
    actsOn: (channel, template) =>
      nuisance.actsOn(channel, template) &&
      !isIgnored(nuisance.name, channel, template) &&
      (nuisance.type === 'free' || nuisance.factors !== undefined || isVariedBy(nuisance.name, template)),
  }));
}
