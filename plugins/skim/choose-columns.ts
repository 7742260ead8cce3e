import { col, ConfigError, suggestName, type Frame, type Logger } from '../../core/index.js';
import type { SkimRequest } from './skim-requests.js';
import type { Pattern } from './skim-settings.js';
import { splitFields, typeIfAny, type Fields, type SavedColumn } from './split-fields.js';

const MOST_NAMES_LISTED = 8;

const isGlob = ({ value }: Pattern): boolean => /[*?]/.test(value);

function listSome(names: ReadonlySet<string>): string {
  const more = names.size - MOST_NAMES_LISTED;
  return [...names].slice(0, MOST_NAMES_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** `*` is any text and `?` any character. A name also matches the members of the collection of that name. */
export function matcherOf(pattern: string, withMembers = false): (name: string) => boolean {
  const escaped = pattern.replace(/[^\w*?]/g, '\\$&');
  const glob = escaped.replace(/\*+/g, '.*').replaceAll('?', '.');
  const regex = new RegExp(`^${glob}${withMembers ? '([_.].+)?' : ''}$`, 's');
  return (name) => regex.test(name);
}

/** Finds the columns that a skim's names and globs stand for, with collections taken apart into their fields. */
export class ColumnChooser {
  private readonly names: readonly string[];
  private readonly available: ReadonlySet<string>;
  private readonly chosen = new Map<string, SavedColumn>();
  private readonly unsavable = new Set<string>();
  private readonly links = new Set<string>();
  private readonly excluders: ((name: string) => boolean)[];

  /** `oneOfMany` names a manifest's sample. It may lack some columns, so that one list serves all samples. */
  constructor(
    private readonly frame: Frame,
    private readonly logger: Logger,
    private readonly request: SkimRequest,
    private readonly oneOfMany: string | undefined,
  ) {
    this.names = frame.columnNames();
    this.available = new Set(this.names);
    this.excluders = request.exclude.map(({ value }) => matcherOf(value, !this.isPlainColumn(value)));
  }

  choose(): SavedColumn[] {
    const { columns, exclude, place } = this.request;
    const patterns = columns.length > 0 ? columns : [{ value: '*', place }];
    for (const pattern of patterns) this.addPattern(pattern);
    const matchers = patterns.map((pattern) =>
      matcherOf(pattern.value, !isGlob(pattern) && !this.available.has(pattern.value)),
    );
    this.frame.watchBranches(
      (branch) => matchers.some((matches) => matches(branch)) && !this.isExcluded(branch),
      'The skim leaves it out. Give it a default in optionalBranchesConfig, or list it in saveExclude.',
    );
    for (const pattern of exclude) {
      if (this.namesFor(pattern).length + this.fieldsFor(pattern).length === 0) this.reportUnknown(pattern, false);
    }
    if (this.unsavable.size > 0) {
      this.logger.warn(`The skim leaves out what is not numbers, text or arrays of them: ${listSome(this.unsavable)}.`);
    }
    if (this.links.size > 0) {
      this.logger.info(`The skim leaves out fields that lead to other objects: ${listSome(this.links)}.`);
    }
    this.dropStaleCounters();
    if (this.chosen.size > 0) return [...this.chosen.values()];
    throw new ConfigError('This skim would have no columns.', { place, hint: 'List some in saveConfig.' });
  }

  /** Once `Jet` is redefined, the input's `nJet` no longer counts the jets that are saved. */
  private dropStaleCounters(): void {
    for (const { name, source, counterName } of [...this.chosen.values()]) {
      if (!this.chosen.has(counterName) || !this.available.has(name)) continue;
      const [branch, saved] = [typeIfAny(this.frame, col(name)), typeIfAny(this.frame, source)];
      if (branch?.kind !== 'column' || saved?.kind !== 'column') continue;
      if (branch.counter === counterName && branch.lengthKey !== saved.lengthKey) this.chosen.delete(counterName);
    }
  }

  private isPlainColumn(name: string): boolean {
    return this.available.has(name) && typeIfAny(this.frame, col(name))?.kind === 'column';
  }

  /** The column of this name, or else the members of the collection of this name, or the matches of a glob. */
  private namesFor(pattern: Pattern): string[] {
    const { value } = pattern;
    if (this.available.has(value)) return [value];
    const matches = this.names.filter(matcherOf(value, !isGlob(pattern)));
    // A classifier's score stands beside its numbered outputs.
    const isAlsoColumn = matches.length > 0 && !isGlob(pattern) && typeIfAny(this.frame, col(value))?.kind === 'column';
    return isAlsoColumn ? [value, ...matches] : matches;
  }

  /** The fields of defined collections that a pattern such as `goodJets_pt` or `goodJets_*` names. */
  private fieldsFor({ value, place }: Pattern): SavedColumn[] {
    const isOwner = (name: string): boolean => value.startsWith(`${name}_`) || value.startsWith(`${name}.`);
    const owners = this.names.filter((name) => isOwner(name) && !this.isPlainColumn(name));
    return owners.flatMap((owner) => {
      const field = `${owner}_${value.slice(owner.length + 1)}`;
      const [isField, isWithin] = [matcherOf(field), matcherOf(`${field}.*`)];
      const fields = splitFields(this.frame, owner, col(owner).at(place), true);
      this.noteLeftOut(fields, isField);
      return fields.columns.filter(({ name }) => isField(name) || isWithin(name));
    });
  }

  private addPattern(pattern: Pattern): void {
    const [names, fields] = [this.namesFor(pattern), this.fieldsFor(pattern)];
    if (names.length + fields.length === 0) return this.reportUnknown(pattern, this.oneOfMany === undefined);
    for (const name of names.filter((each) => !this.isExcluded(each))) {
      const source = col(name).at(pattern.place);
      // What is asked for by name must be saved, or else explained.
      if (name === pattern.value) this.frame.typeOf(source);
      const split = splitFields(this.frame, name, source);
      this.noteLeftOut(split, () => true);
      for (const column of split.columns) this.add(column, column.name !== name);
    }
    for (const column of fields) this.add(column, true);
  }

  /** The fields of a redefined collection win over the branches that it was made from. */
  private add(column: SavedColumn, replaces: boolean): void {
    if (this.isExcluded(column.name) || (this.chosen.has(column.name) && !replaces)) return;
    this.chosen.set(column.name, column);
  }

  private noteLeftOut(fields: Fields, isWanted: (name: string) => boolean): void {
    for (const kind of ['unsavable', 'links'] as const) {
      for (const name of fields[kind]) if (isWanted(name) && !this.isExcluded(name)) this[kind].add(name);
    }
  }

  private isExcluded(name: string): boolean {
    return this.excluders.some((excludes) => excludes(name));
  }

  private reportUnknown(pattern: Pattern, isError: boolean): void {
    const { value, place } = pattern;
    const where = this.oneOfMany === undefined ? '' : ` in ${this.oneOfMany}`;
    const withPrefixes = (): string[] => this.names.flatMap((name) => [name, name.split(/[_.]/)[0]]);
    const error = isGlob(pattern)
      ? new ConfigError(`No column matches "${value}"${where}.`, { place })
      : new ConfigError(`There is no column or collection "${value}"${where}.`, {
          place,
          hint: suggestName(value, withPrefixes()),
        });
    if (isError && !isGlob(pattern)) throw error;
    this.logger.warn(error.message);
  }
}
