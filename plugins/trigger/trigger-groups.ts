import {
  ConfigError,
  expression,
  list,
  placed,
  suggestName,
  text,
  type Expression,
  type Row,
  type Sample,
} from '../../core/index.js';
import { yearField } from '../support/sample-fields.js';

export const TRIGGER_FIELDS = {
  name: text().describe('The name of the group.'),
  triggers: list(expression()).describe('An event must fire one of these.'),
  triggerVetos: list(expression()).default([]).describe('It must fire none of these.'),
  optionalTriggers: list(placed(text())).default([]).describe('The paths that some files lack. There they never fire.'),
  primaryDataset: list(text())
    .optional()
    .describe('The data samples of this group (globs allowed). They veto the triggers of earlier primary datasets.'),
  sample: list(text())
    .optional()
    .describe('In place of primaryDataset: the samples of this group, or their type. It adds no veto.'),
  year: yearField,
};

export type Group = Row<typeof TRIGGER_FIELDS>;

/** One way for an event to pass. */
export interface Path {
  readonly triggers: readonly Expression[];
  readonly vetoes: readonly Expression[];
}

const textsOf = (triggers: readonly Expression[]): string[] => triggers.map(({ text }) => text.trim());

export function checkGroups(groups: readonly Group[]): void {
  groups.forEach((group, index) => {
    const { name, place, triggers, sample, primaryDataset } = group;
    if (groups.slice(0, index).some((other) => other.name === name))
      throw new ConfigError(`There is already a trigger group "${name}".`, { place, hint: 'Rename one of them.' });
    if (sample && primaryDataset) throw new ConfigError('Give sample or primaryDataset, but not both.', { place });
    if (triggers.length === 0) throw new ConfigError(`The group ${name} has no triggers.`, { place });
    const vetoes = textsOf(vetoesOf(group, groups));
    if (textsOf(triggers).every((trigger) => vetoes.includes(trigger))) {
      throw new ConfigError(`Every trigger of the group ${name} is vetoed, so it would keep no event.`, {
        place,
        hint: primaryDataset && 'Give groups of different years a year, and list datasets of one trigger in one group.',
      });
    }
  });
}

function vetoesOf(group: Group, groups: readonly Group[]): Expression[] {
  const earlier = group.primaryDataset ? groups.slice(0, groups.indexOf(group)) : [];
  return [...earlier.flatMap((other) => (other.primaryDataset ? other.triggers : [])), ...group.triggerVetos];
}

/** Those that name the sample's type, as RDFAnalyzerCore's do, or else all that fit it. */
export function groupsOf(sample: Sample, groups: readonly Group[]): Group[] {
  const type = sample.fields.type?.toString();
  const namesOf = (group: Group): readonly string[] | undefined => group.sample ?? group.primaryDataset;
  const ofType = groups.filter((group) => type !== undefined && namesOf(group)?.includes(type));
  const fits = (group: Group): boolean => {
    if (group.primaryDataset && !sample.isData) return true;
    return (ofType.length > 0 ? ofType.includes(group) : namesOf(group)?.some((name) => sample.matches(name))) ?? false;
  };
  // RDFAnalyzerCore's words, in any letter case, for a sample that nothing else names.
  const words = ['any', 'all', sample.isData ? 'data' : 'mc'];
  const fitsLoosely = (group: Group): boolean =>
    group.sample?.some((name) => words.includes(name.toLowerCase())) ?? false;
  const isTaken = groups.some(fits) ? fits : fitsLoosely;
  return groups.filter((group) => !namesOf(group) || isTaken(group));
}

export function pathOf(group: Group, groups: readonly Group[]): Path {
  return { triggers: group.triggers, vetoes: vetoesOf(group, groups) };
}

export function noGroupError(sample: Sample, groups: readonly Group[]): ConfigError {
  const { name, fields, isData } = sample;
  const names = [...new Set(groups.flatMap((group) => group.sample ?? group.primaryDataset ?? []))];
  const ofType = fields.type === undefined || String(fields.type) === name ? '' : ` of type ${fields.type}`;
  const advice = suggestName(String(fields.type ?? name), names) ?? 'Add it to a group.';
  return new ConfigError(`The sample ${name}${ofType} matches no trigger group.`, {
    place: groups[0].place,
    hint: isData ? advice : `${advice} With dtype=mc it takes the triggers of all groups.`,
  });
}

/** A group of other data that can keep the same event as one of `own`, since neither vetoes the other's triggers. */
export function overlapOf(own: readonly Group[], groups: readonly Group[]): [Group, Group] | undefined {
  const excludes = (a: Group, b: Group): boolean =>
    textsOf(b.triggers).every((trigger) => textsOf([...vetoesOf(a, groups), ...b.triggerVetos]).includes(trigger));
  const others = groups.filter(
    (group) => !own.includes(group) && !group.sample?.every((name) => /^mc(_|$)/i.test(name)),
  );
  return own
    .flatMap((group) => others.map((other): [Group, Group] => [group, other]))
    .find(([group, other]) => !excludes(group, other) && !excludes(other, group));
}

/** Two groups that take a sample of data by different words, so that one of them probably means another dataset. */
export function rivalsFor(sample: Sample, own: readonly Group[]): [Group, Group] | undefined {
  const wordsOf = ({ primaryDataset = [] }: Group): string[] => primaryDataset.filter((word) => sample.matches(word));
  const [first, ...others] = own.filter((group) => wordsOf(group).length > 0);
  const rival = others.find((group) => !wordsOf(group).some((word) => wordsOf(first).includes(word)));
  return rival && [first, rival];
}
