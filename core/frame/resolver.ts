import { ConfigError, type Place } from '../errors.js';
import { check, isLanguageFunction } from '../expr/check/checker.js';
import type { Environment } from '../expr/check/environment.js';
import { Expression } from '../expr/expression.js';
import { Site } from '../expr/site.js';
import { member, withField } from '../expr/values/members.js';
import { differsInPlace, variedValue } from '../expr/values/merge.js';
import { settle } from '../expr/values/tabulate.js';
import {
  anyElement,
  isRecord,
  literal,
  memoized,
  record,
  type FunctionValue,
  type Value,
} from '../expr/values/value.js';
import type { Sample } from '../datasets/sample.js';
import type { Catalog, Definition, Variation } from './catalog.js';
import { formCollection } from './collections.js';

/** `all` keeps every variation within the terms; otherwise one is chosen, or none. */
type Outlook = 'all' | { readonly variation: string | undefined };

/** An expression with a narrower view than usual. */
export class ScopedExpression extends Expression {
  constructor(
    readonly inner: Expression,
    readonly scope: {
      readonly outlook?: Outlook;
      /** It sees only this many redefinitions: those that came before it in the analysis code. */
      readonly redefinitions?: number;
    },
  ) {
    super(inner.text, inner.place, inner.parts);
  }

  override at(place: Place | undefined): Expression {
    return new ScopedExpression(this.inner.at(place), this.scope);
  }
}

export class UnknownNameError extends ConfigError {}
class CycleError extends ConfigError {}

/** Which redefinitions an expression sees. */
type View = (definition: Definition) => boolean;
const SEES_ALL: View = () => true;

/** Turns names and expressions into values, once each. */
export class Resolver {
  private readonly defined = new Map<Definition, Value>();
  private readonly varied = new Map<string, Value>();
  private readonly evaluated = new Map<Expression, Value>();
  private readonly called = new Set<string>();
  private readonly inProgress: Definition[] = [];
  /** Where a definition was last named. It places a cycle among a manager's own columns. */
  private lastUse?: Place;

  constructor(
    private readonly catalog: Catalog,
    private readonly sample: Sample,
    private readonly outlook: Outlook = 'all',
    private readonly under: (variation: string | undefined) => Resolver = memoized(
      (variation: string | undefined) => new Resolver(catalog, sample, { variation }, this.under),
    ),
  ) {}

  evaluate(expression: Expression, place?: Place, view = SEES_ALL): Value {
    if (expression instanceof ScopedExpression) {
      const { outlook, redefinitions } = expression.scope;
      const resolver = outlook === undefined || outlook === 'all' ? this : this.under(outlook.variation);
      const narrower: View = (definition) => definition.serial <= redefinitions! && view(definition);
      return resolver.evaluate(expression.inner, place, redefinitions === undefined ? view : narrower);
    }
    let value = view === SEES_ALL ? this.evaluated.get(expression) : undefined;
    value ??= check(expression, this.environment(view), place);
    if (view === SEES_ALL) this.evaluated.set(expression, value);
    return value;
  }

  /** Tells whether any of the expressions uses a column or a function. */
  usesOf(expressions: readonly Expression[]): (name: string) => boolean {
    // One that remembers nothing has to work out all that an expression needs.
    const fresh = new Resolver(this.catalog, this.sample, { variation: undefined }, this.under);
    let next = 0;
    return (name) => {
      const isFound = (): boolean =>
        fresh.called.has(name) || this.catalog.versionsOf(name).some((definition) => fresh.defined.has(definition));
      while (!isFound() && next < expressions.length) fresh.evaluate(expressions[next++]);
      return isFound();
    };
  }

  private environment(view: View): Environment {
    const { catalog } = this;
    return {
      resolve: (path, site) => this.resolvePath(path, view, site),
      stored: (name, site) => this.collection(name, view, site),
      registeredFunction: (name) => {
        if (catalog.functions.has(name)) this.called.add(name);
        return catalog.functions.get(name)?.((input) => this.evaluate(input, undefined, view));
      },
      definedFunction: (name) => this.definedFunction(name, view),
      has: (name) => catalog.laterBranches.note(name, catalog.exists(name)),
      evaluate: (part, site) => this.evaluate(part, site.place, view),
      unknown: (name, otherNames, { place }) =>
        new UnknownNameError(`"${name}" is not defined, and not a column of ${catalog.inputs.location}`, {
          place,
          hint: this.adviceOn(name, otherNames),
        }),
    };
  }

  private definedFunction(name: string, view: View): FunctionValue | undefined {
    const definition = this.catalog.versionsOf(name).findLast((each) => each.serial === 0 || view(each));
    try {
      const value = definition && this.definedValue(definition, new Site(undefined, name));
      return value?.shape === 'function' ? value : undefined;
    } catch (error) {
      // It is a column that is made with the language's function of its name.
      if (error instanceof CycleError) return undefined;
      throw error;
    }
  }

  private adviceOn(name: string, otherNames: readonly string[]): string {
    const advice = this.catalog.suggest(name, otherNames) ?? '"eventloom inspect FILE" lists the columns of a file.';
    const { isData, name: sample } = this.sample;
    return isData ? `${advice} The sample ${sample} is data: a row that is for simulation takes sample=mc.` : advice;
  }

  private resolvePath(path: readonly string[], view: View, site: Site): ReturnType<Environment['resolve']> {
    const { catalog } = this;
    let [name, used] = [path[0], 1];
    // `Jet.pt` is the column Jet_pt itself, unless Jet has been given a meaning of its own.
    while (used < path.length && (catalog.besideFields.has(name) || !catalog.versionsOf(name).some(view))) {
      const longer = [`${name}.${path[used]}`, `${name}_${path[used]}`].find((each, underscored) =>
        underscored ? catalog.isColumn(each) : catalog.has(each),
      );
      if (longer === undefined) break;
      [name, used] = [longer, used + 1];
    }
    const value = this.valueOf(name, view, site);
    if (value) return { value, used };
    if (name === 'input') return { value: catalog.inputs.origin, used };
    if (name !== 'sample') return undefined;
    const { fields } = this.sample;
    const field = (key: string): Value | undefined => (Object.hasOwn(fields, key) ? literal(fields[key]) : undefined);
    return { value: record('object', () => Object.keys(fields), field), used };
  }

  /** A column or collection, with its variations. */
  valueOf(name: string, view: View, site: Site): Value | undefined {
    const versions = this.catalog.versionsOf(name);
    const definition = versions.findLast((each) => each.serial === 0 || view(each));
    if (!definition && !this.catalog.isInput(name)) return this.collection(name, view, site);

    const plain = (): Value =>
      definition ? this.definedValue(definition, site) : this.catalog.inputs.valueOf(name, site);
    // A variation replaces the column that its users see, and not what a redefinition starts from.
    if (definition !== versions.at(-1)) return plain();
    let value = this.varied.get(name);
    if (!value) this.varied.set(name, (value = this.withVariations(name, plain())));
    return value;
  }

  private definedValue(definition: Definition, site: Site): Value {
    let value = this.defined.get(definition);
    if (value) return value;
    const { name, place, serial } = definition;
    this.lastUse = site.place ?? this.lastUse;
    if (this.inProgress.includes(definition)) throw this.cycleError(definition);
    const view: View = serial === 0 ? SEES_ALL : (other) => other.name !== name || other.serial < serial;
    this.inProgress.push(definition);
    try {
      value = settle(
        definition.compute((expression) => this.evaluate(expression, place, view)),
        name,
      );
    } finally {
      this.inProgress.pop();
    }
    if (value.shape === 'function' && (isLanguageFunction(name) || this.catalog.functions.has(name))) {
      throw new ConfigError(`There is already a function "${name}".`, { place, hint: 'Choose another name.' });
    }
    this.defined.set(definition, value);
    return value;
  }

  private cycleError(definition: Definition): ConfigError {
    const names = this.inProgress.slice(this.inProgress.indexOf(definition)).map(({ name }) => name);
    const shadows = names.length === 1 && this.catalog.membersOf(definition.name).size > 0;
    return new CycleError(`The definitions form a cycle: ${[...names, definition.name].join(' -> ')}`, {
      place: definition.place ?? this.lastUse,
      hint: shadows
        ? 'Choose another name, or replace the collection under redefineConfig.'
        : 'Define one of them without the others.',
    });
  }

  private collection(prefix: string, view: View, site: Site): Value | undefined {
    const { catalog } = this;
    const members = new Map([...catalog.membersOf(prefix)].filter(([, name]) => catalog.isColumn(name)));
    const isAvailable = (name: string): boolean =>
      !this.inProgress.some((each) => each.name === name) && !catalog.inputs.describe(name)?.unreadable;
    const candidates = [...members].filter(([, name]) => isAvailable(name));
    if (candidates.length === 0) return undefined;

    // Arrays make a collection, unless the momentum says that this is one object. The length is best taken from a
    // branch that nothing replaces.
    const isArray = (name: string): boolean => (catalog.inputs.describe(name)?.depth ?? 0) > 0;
    const momentum = candidates.find(([field]) => /^(pt|px|momentum\.x)$/i.test(field))?.[1];
    const inputs = candidates.map(([, name]) => name).filter((name) => catalog.isInput(name));
    const arrays =
      momentum !== undefined && inputs.includes(momentum) && !isArray(momentum) ? [] : inputs.filter(isArray);
    const counter = momentum && catalog.inputs.describe(momentum)?.counter;
    const untouched = (name: string): boolean =>
      catalog.versionsOf(name).length === 0 &&
      !catalog.inputs.hasDefault(name) &&
      (!counter || catalog.inputs.describe(name)?.counter === counter);
    const leader =
      [...arrays.filter((name) => name === momentum), ...arrays].find(untouched) ??
      momentum ??
      arrays[0] ??
      inputs[0] ??
      candidates[0][1];
    return formCollection(members, leader, (name) => this.valueOf(name, view, site)!, site);
  }

  private withVariations(name: string, plain: Value): Value {
    const { catalog } = this;
    let value = this.replaced(plain, catalog.variationsOf(name), (whole) => whole);
    for (const target of catalog.variedNames()) {
      if (catalog.isColumn(target)) continue;
      const variations = catalog.variationsOf(target);
      const site = new Site(variations[0]?.place, target);
      if (target.startsWith(`${name}.`) && catalog.versionsOf(name).length > 0) {
        const field = target.slice(name.length + 1);
        const before = member(value, field, site);
        const after = this.replaced(before, variations, (whole) => whole);
        if (after !== before) value = withField(value, field, after, site);
      } else if (catalog.versionsOf(target).length === 0) {
        // A collection of branches is varied through each of them, so that Jet_pt moves with Jet.
        const field = [...catalog.membersOf(target)].find(([, column]) => column === name)?.[0];
        if (field !== undefined) value = this.replacedAsField(name, field, value, variations, site);
        else if (name === `n${target}`)
          value = this.replaced(value, variations, (whole) => member(whole, 'length', site));
      }
    }
    return value === plain ? plain : settle(value, name);
  }

  /** The column `name`, where variations replace the whole collection that has it as a field. */
  private replacedAsField(name: string, field: string, value: Value, all: readonly Variation[], site: Site): Value {
    const { catalog } = this;
    const pick = (whole: Value): Value => field.split('.').reduce((owner, part) => member(owner, part, site), whole);
    const setsField = ({ replacement, seesVariation, place }: Variation): boolean => {
      if (seesVariation) return false;
      const nominal = this.under(undefined);
      const whole = nominal.evaluate(replacement, place);
      const object = whole.shape === 'array' ? anyElement(whole) : whole;
      if (!isRecord(object) || !object.names().includes(field.split('.')[0])) return false;
      return differsInPlace(nominal.valueOf(name, SEES_ALL, site)!, pick(whole));
    };
    const { outlook } = this;
    const variations = all.filter((variation) => {
      if (outlook !== 'all' && variation.name !== outlook.variation) return false;
      const hasOwnRow = catalog.variationsOf(name).some((own) => own.name === variation.name);
      // A definition follows the varied branches by itself, unless the replacement gives it another value.
      if (!hasOwnRow) return catalog.isInput(name) || setsField(variation);
      if (!setsField(variation)) return false;
      throw site.error(`The variation "${variation.name}" replaces "${name}" twice, here as a field of its collection`);
    });
    return this.replaced(value, variations, pick);
  }

  private replaced(nominal: Value, variations: readonly Variation[], pick: (replacement: Value) => Value): Value {
    const { outlook } = this;
    const relevant = outlook === 'all' ? variations : variations.filter(({ name }) => name === outlook.variation);
    if (relevant.length === 0) return nominal;
    const replacementOf = ({ replacement, seesVariation, place }: Variation): Value =>
      settle(pick((seesVariation ? this : this.under(undefined)).evaluate(replacement, place)));
    if (outlook !== 'all') return replacementOf(relevant[0]);
    const [{ place, replacement }] = relevant;
    const alternatives = new Map(relevant.map((variation) => [variation.name, replacementOf(variation)]));
    return variedValue(nominal, alternatives, new Site(replacement.place ?? place, replacement.toString()));
  }
}
