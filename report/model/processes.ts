import type { Group } from '../../core/results/sum.js';
import type { SampleDescription, SampleField } from '../../core/datasets/sample.js';
import { ConfigError } from '../../core/errors.js';
import type { Logger } from '../../core/logger.js';
import { INK } from '../draw/scene.js';
import { parseTLatex, verbatim } from '../text/tlatex.js';
import { DEFAULT_PALETTE, paletteColor, parseColor, SIGNAL_COLORS } from './colors.js';
import type { Patterns } from './patterns.js';
import type { Process } from './view.js';

interface Stated {
  readonly value: SampleField;
  readonly sample: SampleDescription;
}

/** The different values that a group's samples give to a field, each with the first sample that gives it. */
function statedBy({ samples }: Group, field: string): Stated[] {
  const all = samples.flatMap((sample) => (field in sample.fields ? [{ value: sample.fields[field], sample }] : []));
  return all.filter(({ value }, i) => all.findIndex((other) => other.value === value) === i);
}

function styleOf(group: Group, field: 'label' | 'color', logger: Logger): Stated | undefined {
  const [first, second] = statedBy(group, field);
  if (second) {
    logger.warn(
      `The samples of the group ${group.name} differ in their ${field}. That of ${first.sample.name}, "${first.value}", is used.`,
    );
  }
  return first;
}

function roleOf({ name, samples }: Group): Process['role'] {
  const [signal, other] = [true, false].map((is) => samples.find(({ fields }) => (fields.signal === true) === is));
  if (!signal || !other) return signal ? 'signal' : 'background';
  throw new ConfigError(`In the group ${name}, ${signal.name} is a signal but ${other.name} is not.`, {
    place: other.dataset?.place,
    hint: 'Give both "signal: true", or put them in different groups.',
  });
}

function dataProcess(group: Group): Process {
  const labels = statedBy(group, 'label');
  const label = labels.length === 1 ? parseTLatex(String(labels[0].value)) : verbatim('Data');
  return { name: 'data', label, color: INK, role: 'data' };
}

/** How each group is shown, by its name. A group without a colour gets the next one that no other has taken. */
export function processesOf(
  groups: readonly Group[],
  written: Patterns | undefined,
  logger: Logger,
): Map<string, Process> {
  const chosen = new Map(
    groups.flatMap((group) => {
      const color = group.isData ? undefined : styleOf(group, 'color', logger);
      return color ? [[group, parseColor(String(color.value), color.sample.name, color.sample.dataset?.place)]] : [];
    }),
  );
  const palette = written?.length
    ? written.map(({ value, place }) => parseColor(value, 'the palette', place))
    : DEFAULT_PALETTE;
  const untaken = (colors: readonly string[]): string[] => colors.filter((one) => ![...chosen.values()].includes(one));
  for (const group of groups) {
    const color = untaken(SIGNAL_COLORS).find((one) => palette.includes(one));
    if (color && !group.isData && !chosen.has(group) && roleOf(group) === 'signal') chosen.set(group, color);
  }
  const free = untaken(palette);
  let next = 0;
  return new Map(
    groups.map((group) => {
      const { name } = group;
      if (group.isData) return [name, dataProcess(group)];
      const stated = styleOf(group, 'label', logger);
      const label = stated ? parseTLatex(String(stated.value)) : verbatim(name);
      const color = chosen.get(group) ?? paletteColor(free.length > 0 ? free : palette, next++);
      return [name, { name, label, color, role: roleOf(group) }];
    }),
  );
}
