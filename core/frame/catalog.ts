import { ConfigError, formatPlace, suggestName, type Place } from '../errors.js';
import type { Expression } from '../expr/expression.js';
import type { FunctionValue, Value } from '../expr/values/value.js';
import { membersOf } from './collections.js';
import type { BranchDefault, InputColumns } from './input-columns.js';
import { LaterBranches } from './later-branches.js';

export interface Definition {
  readonly name: string;
  readonly place?: Place;
  /** Counts the redefinitions from 1; 0 for a first definition. */
  readonly serial: number;
  compute(evaluate: (expression: Expression) => Value): Value;
}

export interface Variation {
  readonly name: string;
  readonly replacement: Expression;
  readonly seesVariation: boolean;
  readonly place?: Place;
}

export function seeAlso(place: Place | undefined): string {
  return place ? ` (at ${formatPlace(place)})` : '';
}

/** Every name that a frame knows, and what has been declared about it. */
export class Catalog {
  readonly functions = new Map<string, (evaluate: (expression: Expression) => Value) => FunctionValue>();
  /** A column's definition and then its redefinitions. */
  private readonly definitions = new Map<string, Definition[]>();
  private readonly variations = new Map<string, Variation[]>();
  private readonly members = new Map<string, ReadonlyMap<string, string>>();
  private readonly optional = new Set<string>();
  /** The optional ones whose names also lead to the columns `name_a`. */
  readonly besideFields = new Set<string>();
  redefinitions = 0;

  readonly laterBranches: LaterBranches;

  constructor(
    readonly inputs: InputColumns,
    sample: string,
  ) {
    this.laterBranches = new LaterBranches(sample, (name) => this.inputs.has(name) || this.exists(name));
  }

  define({ name, place, compute }: Omit<Definition, 'serial'>): void {
    this.besideFields.delete(name);
    if (this.optional.delete(name)) this.definitions.set(name, this.versionsOf(name).slice(1));
    const first = this.versionsOf(name).find(({ serial }) => serial === 0);
    if (first) throw new ConfigError(`"${name}" is defined twice${seeAlso(first.place)}`, { place });
    if (this.isInput(name)) {
      const hint = 'Choose another name, or replace the branch under redefineConfig.';
      throw new ConfigError(`"${name}" is already a branch of ${this.inputs.location}`, { place, hint });
    }
    this.definitions.set(name, [{ name, place, compute, serial: 0 }, ...this.versionsOf(name)]);
    this.members.clear();
  }

  defineOptional(definition: Omit<Definition, 'serial'>, besideFields: boolean): void {
    const { name } = definition;
    const dot = name.lastIndexOf('.');
    const isFree = dot < 0 ? !this.has(name) : this.has(name.slice(0, dot)) && !this.isColumn(this.columnMeantBy(name));
    if (besideFields ? this.isColumn(name) : !isFree) return;
    this.define(definition);
    this.optional.add(name);
    if (besideFields) this.besideFields.add(name);
  }

  redefine(definition: Omit<Definition, 'serial'>): void {
    this.definitions.set(definition.name, [
      ...this.versionsOf(definition.name),
      { ...definition, serial: ++this.redefinitions },
    ]);
  }

  vary(target: string, variation: Variation): void {
    this.variations.set(target, [...(this.variations.get(target) ?? []), variation]);
  }

  addDefault(branch: string, fallback: BranchDefault): void {
    const [first] = this.versionsOf(branch);
    if (first?.serial === 0)
      throw new ConfigError(`"${branch}" is defined${seeAlso(first.place)}, and so is no branch.`);
    this.inputs.addDefault(branch, fallback);
    this.members.clear();
  }

  placeOfVariation(target: string): Place | undefined {
    return this.variations.get(target)?.[0].place;
  }

  versionsOf(name: string): readonly Definition[] {
    return this.definitions.get(name) ?? [];
  }

  definedNames(): string[] {
    return [...this.definitions.keys()];
  }

  variedNames(): string[] {
    return [...this.variations.keys()];
  }

  /** Those of `Jet_pt` include those declared for `Jet.pt`, unless `Jet` has a definition of its own. */
  variationsOf(name: string): readonly Variation[] {
    const found = [...this.variations].flatMap(([target, variations]) =>
      this.columnMeantBy(target) === name ? variations : [],
    );
    const twice = found.find((variation, index) => found.findIndex((other) => other.name === variation.name) < index);
    if (twice) throw new ConfigError(`The variation "${twice.name}" replaces "${name}" twice`, { place: twice.place });
    return found;
  }

  columnMeantBy(target: string): string {
    const dot = target.lastIndexOf('.');
    if (dot < 0 || this.isColumn(target) || this.definitions.has(target.slice(0, dot))) return target;
    return this.membersOf(target.slice(0, dot)).get(target.slice(dot + 1)) ?? target;
  }

  /** The branch that only holds a split object's members is not a column. */
  isInput(name: string): boolean {
    return this.inputs.has(name) && !(this.inputs.describe(name)?.unreadable && this.membersOf(name).size > 0);
  }

  isColumn(name: string): boolean {
    return this.versionsOf(name)[0]?.serial === 0 || this.isInput(name);
  }

  has(name: string): boolean {
    return this.isColumn(name) || this.membersOf(name).size > 0;
  }

  /** Also takes `Jet.pt` for `Jet_pt`. */
  exists(name: string): boolean {
    return this.has(name) || this.isColumn(this.columnMeantBy(name));
  }

  columnNames(): string[] {
    const isListed = (name: string): boolean =>
      !name.startsWith('_') &&
      this.has(name) &&
      !(this.optional.has(name) && name.includes('.')) &&
      !this.besideFields.has(name);
    const defined = this.definedNames().filter(isListed);
    return [...new Set([...[...this.inputs.columnNames()].filter((name) => this.isInput(name)), ...defined])];
  }

  membersOf(prefix: string): ReadonlyMap<string, string> {
    let members = this.members.get(prefix);
    if (!members) {
      const defined = this.definedNames().filter((name) => this.versionsOf(name)[0].serial === 0);
      this.members.set(prefix, (members = membersOf(prefix, [...this.inputs.columnNames(), ...defined])));
    }
    return members;
  }

  suggest(name: string, otherNames: readonly string[] = []): string | undefined {
    const columns = this.columnNames();
    const prefixes = columns.map((column) => column.split(/[_.]/)[0]);
    return suggestName(name, new Set([...columns, ...prefixes, ...this.functions.keys(), ...otherNames]));
  }
}
