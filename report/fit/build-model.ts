import { ConfigError, EventloomError, type Place } from '../../core/errors.js';
import type { Logger } from '../../core/logger.js';
import { total, type Bins } from '../model/bins.js';
import type { ChannelInput, Template } from './channels.js';
import type { Channel, Effect, FitProcess } from './model.js';
import type { Nuisance } from './nuisances.js';

/** Gives each name a spelling that is one word in a datacard, and refuses two names that would get the same. */
function wordMaker(what: string, reserved: readonly string[]): (name: string, place?: Place) => string {
  const owners = new Map<string, string | undefined>(reserved.map((word) => [word, undefined]));
  return (name, place) => {
    const word = name.replace(/\W/g, '_').replace(/^(?![A-Za-z])/, `${what}_`);
    if (owners.has(word) && owners.get(word) !== name) {
      const owner = owners.get(word) === undefined ? 'which is reserved' : `as would "${owners.get(word)}"`;
      throw new ConfigError(`The ${what} "${name}" would be called ${word} in the fit, ${owner}.`, {
        place,
        hint: 'Rename it.',
      });
    }
    owners.set(word, name);
    return word;
  };
}

function withoutNegatives({ values, variances }: Bins): Bins {
  return { values: values.map((value) => Math.max(0, value)), variances };
}

function effectOf(nuisance: Nuisance, channel: ChannelInput, template: Template): Effect {
  const { name, type, factors, place } = nuisance;
  if (type === 'free') return { type };
  if (factors) return { type: 'rate', ...factors };
  const [up, down] = [`${name}Up`, `${name}Down`].map((variation) => {
    // A side that the run made, but that can't change this histogram, is the nominal one.
    const bins = withoutNegatives(template.variations.get(variation) ?? template.nominal);
    if (total(bins.values) > 0) return bins;
    throw new EventloomError(`${variation} leaves nothing of ${template.name} in the channel ${channel.name}.`, {
      place,
      hint: `Put ${template.name} in a group with others, or add {name: ${name}, type: ignore, processes: ${template.name}} to nuisanceConfig.`,
    });
  });
  if (type === 'shape') return { type, up, down };
  const nominal = total(withoutNegatives(template.nominal).values);
  return { type: 'rate', up: total(up.values) / nominal, down: total(down.values) / nominal };
}

/** Data where they may be seen, and the expected background elsewhere. */
function observation(
  { data, axis }: ChannelInput,
  processes: readonly FitProcess[],
): Pick<Channel, 'observed' | 'note'> {
  const backgrounds = processes.filter(({ isSignal }) => !isSignal);
  const expected = (bin: number): number => total(backgrounds.map(({ nominal }) => nominal.values[bin]));
  const seen = data?.values ?? Array<number>(axis.bins).fill(NaN);
  const values = seen.map((value, bin) => (Number.isNaN(value) ? expected(bin) : value));
  const hidden = seen.filter(Number.isNaN).length;
  const cause = data ? `${hidden} of ${axis.bins} bins are blinded` : 'there are no data';
  const note = hidden > 0 ? `${cause}, and the expected background stands in for the observation` : undefined;
  return { observed: { values, variances: values }, note };
}

function filledTemplates({ name: channel, templates, place }: ChannelInput, logger: Logger): Template[] {
  const filled = templates.filter(({ name, nominal: { values } }) => {
    const negative = values.filter((value) => value < 0);
    const isFilled = values.some((value) => value > 0);
    if (!isFilled)
      logger.warn(`Fit inputs: ${name} has no positive bin in the channel ${channel}, and is left out of it.`);
    else if (negative.length > 0) {
      const change = `${negative.length} negative bins (${total(negative).toPrecision(3)} events)`;
      logger.warn(`Fit inputs: ${name} has ${change} in the channel ${channel}, which are set to 0.`);
    }
    return isFilled;
  });
  if (filled.length > 0) return filled;
  throw new EventloomError(`No simulated event is in the channel ${channel}.`, {
    place,
    hint: 'Remove it from fitConfig.',
  });
}

export function buildModel(inputs: readonly ChannelInput[], nuisances: readonly Nuisance[], logger: Logger): Channel[] {
  const channelWord = wordMaker('channel', []);
  const processWord = wordMaker('process', ['data_obs']);
  const nuisanceWord = wordMaker('nuisance', ['mu', 'r']);
  const channels = inputs.map((input): Channel => {
    const processes = filledTemplates(input, logger).map((template): FitProcess => {
      const effects = new Map<string, Effect>();
      for (const nuisance of nuisances.filter((one) => one.actsOn(input, template))) {
        const word = nuisanceWord(nuisance.name, nuisance.place);
        if (effects.has(word)) {
          throw new ConfigError(`Two rows give "${nuisance.name}" to ${template.name} in the channel ${input.name}.`, {
            place: nuisance.place,
            hint: 'Rows of one name must differ in their processes or channels.',
          });
        }
        effects.set(word, effectOf(nuisance, input, template));
      }
      const { name, isSignal, nominal } = template;
      return { name: processWord(name, input.place), isSignal, nominal: withoutNegatives(nominal), effects };
    });
    const { observed, note } = observation(input, processes);
    if (note) logger.warn(`Fit inputs: in the channel ${input.name} ${note}.`);
    const unexplained = observed.values.flatMap((value, bin) =>
      value > 0 && processes.every(({ nominal }) => nominal.values[bin] === 0) ? [bin + 1] : [],
    );
    if (unexplained.length > 0) {
      logger.warn(
        `Fit inputs: the channel ${input.name} has data but no prediction in bin ${unexplained.join(', ')}. Rebin it.`,
      );
    }
    if (processes.every(({ isSignal }) => isSignal)) {
      logger.warn(`Fit inputs: the channel ${input.name} has no background, so Combine needs --X-allow-no-background.`);
    }
    const { axis, binStatistics } = input;
    return { name: channelWord(input.name, input.place), axis, observed, note, processes, binStatistics };
  });
  if (channels.some(({ processes }) => processes.some(({ isSignal }) => isSignal))) return channels;
  throw new EventloomError('No signal event is in any channel of the fit.', { place: inputs[0].place });
}
