import { allocateValues, isFloat, isInt64 } from '../column.js';
import type { Sample } from '../datasets/sample.js';
import { ConfigError, type Place } from '../errors.js';
import { isLanguageFunction } from '../expr/check/checker.js';
import { col, toExpression, type Expression, type ExpressionLike } from '../expr/expression.js';
import { Site } from '../expr/site.js';
import { lazy, type Value } from '../expr/values/value.js';
import type { Logger } from '../logger.js';
import { BatchColumns, checkBatch } from './batch-columns.js';
import { BatchFunction } from './batch-function.js';
import { Catalog, seeAlso, type Definition } from './catalog.js';
import type {
  BatchDeclaration,
  BatchFunctionDeclaration,
  Cut,
  FunctionDeclaration,
  Layout,
  TypeName,
  VaryOptions,
} from './declarations.js';
import { Frame, type Deferred, type EventFunction } from './frame.js';
import { FunctionColumn } from './function-column.js';
import { InputColumns, type Schema } from './input-columns.js';
import { checkLayout, checkTypeName, parseTypeName } from './layout.js';
import { functionValue } from './registered-function.js';
import { Resolver, ScopedExpression, UnknownNameError } from './resolver.js';
import { allows, matchesVariation, type VariationChoice, type VariationPattern } from './variation-choice.js';

export interface RunVariations extends VariationChoice {
  readonly dataVariations?: readonly VariationPattern[];
}

type Source = ExpressionLike | Deferred<ExpressionLike> | EventFunction;

const VARIATION_NAME = /^\w[\w.+-]*$/;

/** The half of a frame that takes declarations and checks them. */
export abstract class DeclaringFrame extends Frame {
  readonly cuts: Cut[] = [];
  /** Also those that are switched off. */
  readonly declaredVariations = new Set<string>();
  readonly activeVariations = new Set<string>();
  /** Those that a result depends on, or need not. */
  readonly reachedVariations = new Set<string>();
  protected readonly catalog: Catalog;
  protected readonly resolver: Resolver;
  protected isSealed = false;
  /** What is checked even if no result uses it. */
  private readonly checked: { readonly name: string; readonly place?: Place; readonly mustExist: boolean }[] = [];
  /** What waits to see which variations there are. */
  private readonly joining: Parameters<Frame['vary']>[] = [];

  constructor(
    schema: Schema,
    private readonly sample: Sample,
    private readonly runVariations: RunVariations,
    protected readonly logger: Logger,
  ) {
    super();
    this.catalog = new Catalog(new InputColumns(schema), sample.name);
    this.resolver = new Resolver(this.catalog, sample);
  }

  define(name: string, source: Source, inputs?: readonly ExpressionLike[], type?: Layout): void {
    this.catalog.define(this.definitionOf(name, source, inputs, type, false));
  }

  defineOptional(name: string, source: ExpressionLike | Deferred<ExpressionLike>, { besideFields = false } = {}): void {
    this.expectOpen(name);
    const expression = lazy(() => toExpression(typeof source === 'function' ? source() : source));
    const place = typeof source === 'function' ? undefined : expression().place;
    this.catalog.defineOptional({ name, place, compute: (evaluate) => evaluate(expression()) }, besideFields);
  }

  redefine(name: string, source: Source, inputs?: readonly ExpressionLike[], type?: Layout): void {
    this.catalog.redefine(this.definitionOf(name, source, inputs, type, true));
  }

  defineBatch(declaration: BatchDeclaration): void {
    const { outputs, inputs, when, place } = declaration;
    const names = Object.keys(outputs);
    this.expectOpen(names.join(', '));
    checkBatch(declaration);
    const columns = new BatchColumns(declaration, new Site(place, ''));
    const [expressions, condition] = [inputs.map(toExpression), when === undefined ? undefined : toExpression(when)];
    names.forEach((name, index) => {
      const compute: Definition['compute'] = (evaluate) =>
        columns.outputs(expressions.map(evaluate), condition && evaluate(condition))[index];
      this.catalog.define({ name, place, compute });
    });
    this.checked.push({ name: names[0], place, mustExist: false });
  }

  defineFunction(name: string, declaration: FunctionDeclaration): void {
    this.expectNewFunction(name, declaration.place);
    const value = functionValue(name, declaration);
    this.catalog.functions.set(name, () => value);
  }

  defineBatchFunction(name: string, declaration: BatchFunctionDeclaration): void {
    this.expectNewFunction(name, declaration.place);
    const batched = new BatchFunction(name, declaration);
    this.catalog.functions.set(name, (evaluate) => batched.valueIn(evaluate));
  }

  defineDefault(branch: string, typeName: TypeName, value: number | readonly number[]): void {
    this.expectOpen(branch);
    const declared = parseTypeName(checkTypeName(typeName, undefined));
    const { type, depth } = this.catalog.inputs.describe(branch) ?? declared;
    const values = [value].flat();
    const refuse = (problem: string): never => {
      throw new ConfigError(`The default of "${branch}" ${problem}.`);
    };
    if (this.catalog.inputs.hasDefault(branch)) refuse('is given twice');
    if (depth !== declared.depth) refuse(`is ${typeName}, but the branch is ${type}${'[]'.repeat(depth)}`);
    if (depth === 2) refuse('can be no array of arrays');
    if (type === 'string' || (depth === 0 && values.length !== 1)) refuse('must be one number');
    const probe = allocateValues(type === 'bool' || isInt64(type) ? 'float64' : type, 1);
    for (const each of isFloat(type) ? [] : values) {
      const isInRange = type === 'bool' ? each === 0 || each === 1 : each >= 0 || type !== 'uint64';
      if (!Number.isInteger(each) || !isInRange || (probe[0] = each) !== probe[0])
        refuse(`does not fit ${type}: ${each}`);
    }
    this.catalog.addDefault(branch, { type, depth, values });
  }

  typeOfBranch(branch: string): TypeName | undefined {
    const info = this.catalog.inputs.describe(branch);
    return info && ((info.type + '[]'.repeat(info.depth)) as TypeName);
  }

  filter(name: string, source: ExpressionLike): void {
    this.expectOpen(name);
    const condition = toExpression(source);
    const twin = this.cuts.find((cut) => cut.name === name);
    if (twin || name === 'total') {
      const details = { place: condition.place, hint: 'Choose another name.' };
      throw new ConfigError(`The cutflow already has a line "${name}"${seeAlso(twin?.condition.place)}.`, details);
    }
    this.cuts.push({ name, condition });
  }

  vary(column: string, replacements: Readonly<Record<string, ExpressionLike>>, options: VaryOptions = {}): void {
    this.expectOpen(column);
    if (options.joinsOnly) return void this.joining.push([column, replacements, { ...options, joinsOnly: false }]);
    const { seesVariation = false, inData = false } = options;
    for (const [name, source] of Object.entries(replacements)) {
      const replacement = toExpression(source);
      const place = options.place ?? replacement.place;
      if (!VARIATION_NAME.test(name)) {
        throw new ConfigError(`"${name}" can't be the name of a variation.`, {
          place,
          hint: 'Use letters, digits and "_".',
        });
      }
      this.declaredVariations.add(name);
      const isAsked = inData || this.runVariations.dataVariations?.some((pattern) => matchesVariation(pattern, name));
      if (!allows(this.runVariations, name) || (this.sample.isData && !isAsked)) continue;
      this.activeVariations.add(name);
      if (options.mayBeUnused) this.reachedVariations.add(name);
      this.catalog.vary(column, { name, replacement, seesVariation, place });
    }
  }

  has(name: string): boolean {
    return this.catalog.laterBranches.note(name, this.catalog.has(name));
  }

  watchBranches(isWanted: (branch: string) => boolean, consequence: string): void {
    this.catalog.laterBranches.watch(isWanted, consequence);
  }

  /** What the analysis misses of a file that has these branches. */
  warningsAbout(branches: readonly string[]): string[] {
    return this.catalog.laterBranches.warningsAbout(branches);
  }

  columnNames(): string[] {
    return this.catalog.columnNames();
  }

  under(variation: string | undefined, expression: ExpressionLike): Expression {
    if (variation !== undefined) this.reachedVariations.add(variation);
    return new ScopedExpression(toExpression(expression), { outlook: { variation } });
  }

  /** The expression, blind to the redefinitions that come after this call, as a line of analysis code is. */
  asDeclaredSoFar(expression: ExpressionLike): Expression {
    return new ScopedExpression(toExpression(expression), { redefinitions: this.catalog.redefinitions });
  }

  /** Ends the declarations and checks them. */
  seal(): void {
    for (const [column, replacements, options] of this.joining) {
      const declared = Object.entries(replacements).filter(([name]) => this.declaredVariations.has(name));
      this.vary(column, Object.fromEntries(declared), options);
    }
    this.isSealed = true;
    const { catalog } = this;
    for (const { name, place, mustExist } of this.checked) {
      if (mustExist && !catalog.has(name) && catalog.versionsOf(name).length === 1) {
        if (this.sample.isData) continue;
        const hint = catalog.suggest(name) ?? 'New columns go into defineConfig.';
        throw new ConfigError(`There is no column "${name}" to redefine.`, { place, hint });
      }
      try {
        this.resolver.evaluate(col(name), place);
      } catch (error) {
        // Data lacks the generator's branches, which matters only if a result needs them.
        if (!(error instanceof UnknownNameError && this.sample.isData)) throw error;
      }
    }
    for (const target of catalog.variedNames()) this.checkVaried(target);
  }

  private checkVaried(target: string): void {
    const { catalog } = this;
    const place = catalog.placeOfVariation(target);
    const column = catalog.columnMeantBy(target);
    const owner = catalog.has(column) ? column : target.slice(0, Math.max(target.lastIndexOf('.'), 0));
    if (owner !== column && catalog.versionsOf(owner).length === 0) {
      const hint = catalog.suggest(target.replace('.', '_'));
      throw new ConfigError(`There is no column "${target}" to vary.`, { place, hint });
    }
    this.resolver.evaluate(col(owner), place);
  }

  private definitionOf(
    name: string,
    source: Source,
    inputs: readonly ExpressionLike[] | undefined,
    type: Layout = 'float64',
    mustExist: boolean,
  ): Omit<Definition, 'serial'> {
    this.expectOpen(name);
    if (typeof source !== 'function') {
      const expression = toExpression(source);
      this.checked.push({ name, place: expression.place, mustExist });
      return { name, place: expression.place, compute: (evaluate) => evaluate(expression) };
    }
    if (!inputs) {
      if (source.length > 0) {
        const hint = `List the columns for its parameters: define("${name}", fn, ["MET_pt"]).`;
        throw new ConfigError(`The function of "${name}" has no inputs.`, { hint });
      }
      const expression = lazy(() => toExpression((source as Deferred<ExpressionLike>)()));
      return { name, compute: (evaluate): Value => evaluate(expression()) };
    }
    const expressions = inputs.map(toExpression);
    const place = expressions.find((input) => input.place)?.place;
    const column = new FunctionColumn(
      name,
      source,
      checkLayout(type, place),
      new Site(place, `the function of ${name}`),
    );
    this.checked.push({ name, place, mustExist });
    return { name, place, compute: (evaluate) => column.valueFor(expressions.map(evaluate)) };
  }

  private expectNewFunction(name: string, place: Place | undefined): void {
    this.expectOpen(name);
    if (this.catalog.functions.has(name) || isLanguageFunction(name))
      throw new ConfigError(`There is already a function "${name}".`, { place, hint: 'Choose another name.' });
  }

  private expectOpen(name: string): void {
    if (this.isSealed) throw new Error(`"${name}" comes too late: declare it in initialize, not in book or finalize.`);
  }
}
