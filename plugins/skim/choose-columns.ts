import {
  col,
  ConfigError,
  Expression,
  suggestName,
  type Frame,
  type Logger,
  type ValueType,
} from '../../core/index.js';
import type { SkimRequest } from './skim-requests.js';
import type { Pattern } from './skim-settings.js';

export interface SavedColumn {
  readonly name: string;
  readonly source: Expression;
  /** What the counter of such arrays is called, unless the input has one. */
  readonly counterName: string;
}

/** Worked out from the others, and `idx` would mean something else once the skim is read. */
const UNSAVED_FIELDS = ['idx', 'p4'];
/** What a four-vector has beside pt, eta, phi and mass. They are saved only when asked for. */
const REDUNDANT_FIELDS = ['energy', 'px', 'py', 'pz', 'p', 'theta', 'rapidity'];
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

const isGlob = ({ value }: Pattern): boolean => /[*?]/.test(value);

function isRedundant(field: string, fields: readonly string[]): boolean {
  return (
    REDUNDANT_FIELDS.includes(field) &&
    ['pt', 'eta', 'phi', 'mass', ...REDUNDANT_FIELDS].every((each) => fields.includes(each))
  );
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
  private readonly leftOut = new Set<string>();
  private readonly excluders: ((name: string) => boolean)[];

  /** `toleratesAbsence` lets one list serve samples that lack some of its columns. */
  constructor(
    private readonly frame: Frame,
    private readonly logger: Logger,
    private readonly request: SkimRequest,
    private readonly toleratesAbsence: boolean,
  ) {
    this.names = frame.columnNames();
    this.available = new Set(this.names);
    this.excluders = request.exclude.map((pattern) => matcherOf(pattern.value, !this.isPlainColumn(pattern.value)));
  }

  choose(): SavedColumn[] {
    const { columns, exclude, place } = this.request;
    for (const pattern of columns.length > 0 ? columns : [{ value: '*', place }]) this.addPattern(pattern);
    for (const pattern of exclude) if (!this.isKnown(pattern)) this.reportUnknown(pattern, false);
    if (this.leftOut.size > 0) {
      this.logger.warn(`The skim leaves out what is not numbers, text or arrays of them: ${this.listLeftOut()}.`);
    }
    this.dropStaleCounters();
    if (this.chosen.size > 0) return [...this.chosen.values()];
    throw new ConfigError('This skim would have no columns.', { place, hint: 'List some in saveConfig.' });
  }

  /** Once `Jet` is redefined, the input's `nJet` no longer counts the jets that are saved. */
  private dropStaleCounters(): void {
    for (const { name, source, counterName } of [...this.chosen.values()]) {
      if (!this.chosen.has(counterName) || !this.available.has(name)) continue;
      const [branch, saved] = [this.typeIfAny(col(name)), this.typeIfAny(source)];
      if (branch?.kind !== 'column' || saved?.kind !== 'column') continue;
      if (branch.counter === counterName && branch.lengthKey !== saved.lengthKey) this.chosen.delete(counterName);
    }
  }

  private listLeftOut(): string {
    const [names, shown] = [[...this.leftOut], 8];
    return names.slice(0, shown).join(', ') + (names.length > shown ? ` and ${names.length - shown} more` : '');
  }

  private isPlainColumn(name: string): boolean {
    return this.available.has(name) && this.typeIfAny(col(name))?.kind === 'column';
  }

  /** The column of this name, or else the members of the collection of this name, or the matches of a glob. */
  private namesFor(pattern: Pattern): string[] {
    const { value } = pattern;
    if (this.available.has(value) && this.typeIfAny(col(value))) return [value];
    const matches = this.names.filter(matcherOf(value, !isGlob(pattern)));
    return matches.length > 1 ? matches.filter((name) => name !== value) : matches;
  }

  /** The defined collections of which a pattern such as `goodJets_pt` or `goodJets_*` may name fields. */
  private ownersFor({ value }: Pattern): string[] {
    const isOwner = (name: string): boolean => value.startsWith(`${name}_`) || value.startsWith(`${name}.`);
    return this.names.filter((name) => isOwner(name) && this.typeIfAny(col(name))?.kind !== 'column');
  }

  private fieldsFor(pattern: Pattern): SavedColumn[] {
    return this.ownersFor(pattern).flatMap((owner) => {
      const matches = matcherOf(`${owner}_${pattern.value.slice(owner.length + 1)}`);
      const fields = this.expand(owner, col(owner).at(pattern.place), matches);
      return fields.filter(({ name }) => matches(name));
    });
  }

  private isKnown(pattern: Pattern): boolean {
    return this.namesFor(pattern).length > 0 || this.fieldsFor(pattern).length > 0;
  }

  private addPattern(pattern: Pattern): void {
    const [names, fields] = [this.namesFor(pattern), this.fieldsFor(pattern)];
    if (names.length === 0 && fields.length === 0) return this.reportUnknown(pattern, !this.toleratesAbsence);
    for (const name of names.filter((each) => !this.isExcluded(each))) {
      const source = col(name).at(pattern.place);
      // What is asked for by name must be saved, or else explained.
      if (name === pattern.value) this.frame.typeOf(source);
      for (const column of this.expand(name, source)) this.add(column, column.name !== name);
    }
    for (const column of fields) this.add(column, true);
  }

  /** The fields of a redefined collection win over the branches that it was made from. */
  private add(column: SavedColumn, replaces: boolean): void {
    if (this.isExcluded(column.name) || (this.chosen.has(column.name) && !replaces)) return;
    this.chosen.set(column.name, column);
  }

  private isExcluded(name: string): boolean {
    return this.excluders.some((excludes) => excludes(name));
  }

  private reportUnknown(pattern: Pattern, isError: boolean): void {
    const { value, place } = pattern;
    const error = new ConfigError(
      isGlob(pattern) ? `No column matches "${value}".` : `There is no column or collection "${value}".`,
      { place, hint: isGlob(pattern) ? undefined : suggestName(value, this.names.flatMap(withPrefix)) },
    );
    if (isError && !isGlob(pattern)) throw error;
    this.logger.warn(error.message);
  }

  private typeIfAny(source: Expression): ValueType | undefined {
    try {
      return this.frame.typeOf(source);
    } catch (error) {
      if (error instanceof ConfigError) return undefined;
      throw error;
    }
  }

  private expand(name: string, source: Expression, isWanted?: (name: string) => boolean): SavedColumn[] {
    const type = this.typeIfAny(source);
    if (type?.kind === 'column') return [{ name, source, counterName: `n${name.split(/[_.]/)[0]}` }];
    const counterName = `n${name}`;
    const fieldsOf = (owner: string, whole: Expression, fields: readonly string[], isNested: boolean): SavedColumn[] =>
      fields
        .filter((field) => !UNSAVED_FIELDS.includes(field))
        .filter((field) => isWanted || !isRedundant(field, fields))
        .flatMap((field) => {
          const part = IDENTIFIER.test(field) ? new Expression(`$0.${field}`, source.place, [whole]) : undefined;
          const [fieldName, fieldType] = [`${owner}${isNested ? '.' : '_'}${field}`, part && this.typeIfAny(part)];
          // References to other objects can be missing, and can lead in circles.
          if (part && fieldType?.kind === 'column' && !(isNested && fieldType.canBeMissing)) {
            return { name: fieldName, source: part, counterName };
          }
          if (isNested) return [];
          const inner =
            part && fieldType && 'fields' in fieldType ? fieldsOf(fieldName, part, fieldType.fields, true) : [];
          if (inner.length === 0 && (isWanted?.(fieldName) ?? true) && !this.isExcluded(fieldName))
            this.leftOut.add(fieldName);
          return inner;
        });
    if (type) return fieldsOf(name, source, type.fields, false);
    // The branch that only holds a split object's members needs no mention.
    if (!this.names.some((other) => other.startsWith(`${name}.`))) this.leftOut.add(name);
    return [];
  }
}

function withPrefix(name: string): string[] {
  return [name, name.split(/[_.]/)[0]];
}
