import { total, type Bins } from '../model/bins.js';
import { FACTOR_RANGE, type Channel, type Effect, type FitProcess } from './model.js';

const SIGNAL_STRENGTH = 'mu';

interface Modifier {
  readonly name: string;
  readonly type: 'normfactor' | 'normsys' | 'histosys' | 'staterror';
  readonly data: unknown;
}

function modifiersOf(name: string, effect: Effect, nominal: Bins): Modifier[] {
  if (effect.type === 'free') return [{ name, type: 'normfactor', data: null }];
  if (effect.type === 'rate') return [{ name, type: 'normsys', data: { hi: effect.up, lo: effect.down } }];
  // As in Combine, one parameter moves the total as a power and the shape by interpolation.
  const [hi, lo] = [effect.up, effect.down].map(({ values }) => total(values) / total(nominal.values));
  const shapes = {
    hi_data: effect.up.values.map((value) => value / hi),
    lo_data: effect.down.values.map((value) => value / lo),
  };
  return [
    { name, type: 'normsys', data: { hi, lo } },
    { name, type: 'histosys', data: shapes },
  ];
}

function sampleOf(channel: Channel, { name, isSignal, nominal, effects }: FitProcess): object {
  const modifiers = [...effects].flatMap(([nuisance, effect]) => modifiersOf(nuisance, effect, nominal));
  if (isSignal) modifiers.unshift({ name: SIGNAL_STRENGTH, type: 'normfactor', data: null });
  // A signal of arbitrary size would distort the relative error that the processes of a bin share.
  if (channel.binStatistics && (!isSignal || channel.processes.every((process) => process.isSignal))) {
    modifiers.push({ name: `staterror_${channel.name}`, type: 'staterror', data: nominal.variances.map(Math.sqrt) });
  }
  return { name, data: nominal.values, modifiers };
}

/** A HistFactory workspace in pyhf's JSON. */
export function workspace(channels: readonly Channel[]): string {
  const effects = channels.flatMap(({ processes }) => processes.flatMap((process) => [...process.effects]));
  const factors = new Set([SIGNAL_STRENGTH, ...effects.flatMap(([name, { type }]) => (type === 'free' ? [name] : []))]);
  const parameters = [...factors].map((name) => ({ name, inits: [1], bounds: [FACTOR_RANGE] }));
  const content = {
    version: '1.0.0',
    channels: channels.map((channel) => ({
      name: channel.name,
      samples: channel.processes.map((process) => sampleOf(channel, process)),
    })),
    observations: channels.map(({ name, observed }) => ({ name, data: observed.values })),
    measurements: [{ name: 'measurement', config: { poi: SIGNAL_STRENGTH, parameters } }],
  };
  return `${JSON.stringify(content, undefined, 1)}\n`;
}
