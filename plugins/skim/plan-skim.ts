import {
  col,
  ConfigError,
  expr,
  formatPlace,
  suggestName,
  type BranchDeclaration,
  type Expression,
  type Frame,
  type Logger,
} from '../../core/index.js';
import { NOMINAL_WEIGHT } from '../weight/weight-manager.js';
import { matcherOf } from './choose-columns.js';
import { declareBranches, type TypedColumn } from './counters.js';
import type { SkimRequest } from './skim-requests.js';
import type { SavedColumn } from './split-fields.js';

/** What to evaluate for one skim, and how to store it. */
export interface SkimPlan {
  readonly selection: readonly Expression[];
  /** One for each branch. */
  readonly inputs: readonly Expression[];
  readonly branches: readonly BranchDeclaration[];
  readonly variations: readonly string[];
}

/** Whether an event passes under each variation, and nominally. */
type Flags = ReadonlyMap<string | undefined, Expression>;

export const NOMINAL_FLAG = 'pass_nominal';

function joinInPairs(terms: readonly Expression[], join: (a: Expression, b: Expression) => Expression): Expression {
  const half = terms.length >> 1;
  return half === 0 ? terms[0] : join(joinInPairs(terms.slice(0, half), join), joinInPairs(terms.slice(half), join));
}

/** Never missing, so that a condition is evaluated only where those before it hold. */
function allOf(conditions: readonly Expression[]): Expression {
  const tests = conditions.map((condition) => expr`(${condition} ? true : false) ?? false`.at(condition.place));
  return tests.length === 0 ? expr`true` : joinInPairs(tests, (a, b) => expr`${a} && ${b}`);
}

function anyOf(flags: readonly Expression[]): Expression {
  return joinInPairs(flags, (a, b) => expr`${a} || ${b}`);
}

export class SkimPlanner {
  constructor(
    private readonly frame: Frame,
    private readonly logger: Logger,
    private readonly request: SkimRequest,
    /** Data has none, so their absence needs no warning. */
    private readonly expectsVariations: boolean,
  ) {}

  plan(conditions: readonly Expression[], saved: readonly SavedColumn[]): SkimPlan {
    const variations = this.chooseVariations([...conditions, ...saved.map(({ source }) => source)]);
    const firstVaried = conditions.findIndex((condition) => this.among(variations, condition).length > 0);
    const common = firstVaried < 0 ? conditions : conditions.slice(0, firstVaried);
    const passes = allOf(conditions.slice(common.length));
    const flags: Flags = new Map([undefined, ...variations].map((each) => [each, this.frame.under(each, passes)]));

    const columns = saved.flatMap((column) => this.versionsOf(column, variations, flags));
    if (variations.length > 0) {
      for (const [variation, flag] of flags)
        columns.push(this.typed(variation ? `pass_${variation}` : NOMINAL_FLAG, flag));
    }
    this.checkNames(columns);
    if (this.request.format === 'root') columns.push(...this.inputCounters(columns));
    return {
      selection: firstVaried < 0 ? common : [...common, anyOf([...flags.values()])],
      inputs: columns.map(({ source }) => source),
      branches: declareBranches(columns),
      variations,
    };
  }

  private among(variations: readonly string[], expression: Expression): string[] {
    if (variations.length === 0) return [];
    return this.frame.variationsOf(expression).filter((variation) => variations.includes(variation));
  }

  private chooseVariations(expressions: readonly Expression[]): string[] {
    const patterns = this.request.variations;
    const relevant = patterns.length > 0 ? this.frame.variationsOf(...expressions) : [];
    const chosen = patterns.flatMap(({ value, place }) => {
      const matchers = [value, `${value}Up`, `${value}Down`].map((pattern) => matcherOf(pattern));
      const matches = relevant.filter((variation) => matchers.some((isMatch) => isMatch(variation)));
      if (matches.length === 0 && this.expectsVariations) {
        const sources = relevant.map((variation) => variation.replace(/(Up|Down)$/, ''));
        const hint = suggestName(value, new Set(sources)) ?? '';
        this.logger.warn(`${formatPlace(place)}: No variation "${value}" changes this skim. ${hint}`.trimEnd());
      }
      return matches;
    });
    return relevant.filter((variation) => chosen.includes(variation));
  }

  /** The nominal column, and one for each variation that changes it. */
  private versionsOf(
    { name, source, counterName }: SavedColumn,
    variations: readonly string[],
    flags: Flags,
  ): TypedColumn[] {
    const changing = this.among(variations, source);
    const nominal = this.typed(name, source, [counterName, `n${name}`]);
    if (changing.length === 0) return [nominal];
    const flagsFor = (isServed: (variation: string | undefined) => boolean): Expression[] =>
      [...flags].flatMap(([variation, flag]) => (isServed(variation) ? [flag] : []));
    const varied = changing.map((variation) => {
      const counterNames = [counterName, `${counterName}_${variation}`, `n${name}_${variation}`];
      const column = this.typed(`${name}_${variation}`, source, counterNames, variation);
      return this.guarded(
        column,
        name,
        flagsFor((each) => each === variation),
      );
    });
    return [
      this.guarded(
        nominal,
        name,
        flagsFor((each) => each === undefined || !changing.includes(each)),
      ),
      ...varied,
    ];
  }

  /** What the cuts guarantee need not hold in an event that is saved only for the sake of another variation. */
  private guarded(column: TypedColumn, nominalName: string, flags: readonly Expression[]): TypedColumn {
    const { name, source, type } = column;
    const isWeight = nominalName === NOMINAL_WEIGHT;
    if (type.depth > 0 || !(isWeight || (type.canBeMissing && !/float|string/.test(type.type)))) return column;
    const otherwise = isWeight ? expr`${NaN}` : expr`${source} ?? ${type.type === 'bool' ? false : 0}`;
    return this.typed(name, expr`${anyOf(flags)} ? ${source} : ${otherwise}`.at(source.place));
  }

  /** The counters that nobody asked for, so that they too keep their type and title. */
  private inputCounters(columns: readonly TypedColumn[]): TypedColumn[] {
    const lengths = new Map(columns.map(({ type }) => [type.counter, type.lengthKey]));
    for (const { name } of columns) lengths.delete(name);
    return [...lengths].flatMap(([name, lengthKey]) => {
      const counter = name === undefined ? undefined : this.typed(name, col(name));
      return counter && counter.type.lengthKey === lengthKey ? [counter] : [];
    });
  }

  private typed(name: string, nominal: Expression, counterNames: string[] = [], variation?: string): TypedColumn {
    const source = this.frame.under(variation, nominal);
    const type = this.frame.typeOf(source);
    if (type.kind === 'column') return { name, source, type, counterNames };
    throw new ConfigError(`"${name}" can't be saved, as it is not a number or an array.`, { place: nominal.place });
  }

  private checkNames(columns: readonly TypedColumn[]): void {
    const names = new Set<string>();
    for (const { name } of columns) {
      if (names.has(name)) {
        throw new ConfigError(`The skim already has a column "${name}", and needs that name for a variation.`, {
          place: this.request.place,
          hint: 'Rename that column, or list it in saveExclude.',
        });
      }
      names.add(name);
    }
  }
}
