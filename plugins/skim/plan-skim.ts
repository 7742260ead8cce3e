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
import { matcherOf, type SavedColumn } from './choose-columns.js';
import { declareBranches, type TypedColumn } from './counters.js';
import type { SkimRequest } from './skim-requests.js';

/** What to evaluate for one skim, and how to store it. */
export interface SkimPlan {
  readonly selection: readonly Expression[];
  /** One for each branch. */
  readonly inputs: readonly Expression[];
  readonly branches: readonly BranchDeclaration[];
  readonly variations: readonly string[];
}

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

export class SkimPlanner {
  constructor(
    private readonly frame: Frame,
    private readonly logger: Logger,
    private readonly request: SkimRequest,
    /** Data has none, so their absence needs no warning. */
    private readonly expectsVariations: boolean,
  ) {}

  plan(conditions: readonly Expression[], saved: readonly SavedColumn[]): SkimPlan {
    const { frame } = this;
    const variations = this.chooseVariations([...conditions, ...saved.map(({ source }) => source)]);
    const columns = saved.map(({ name, source, counterName }) => this.typed(name, source, [counterName, `n${name}`]));
    let selection = conditions;
    if (variations.length > 0) {
      const isVaried = (condition: Expression): boolean =>
        frame.variationsOf(condition).some((variation) => variations.includes(variation));
      const firstVaried = conditions.findIndex(isVaried);
      const passes = allOf(firstVaried < 0 ? [] : conditions.slice(firstVaried));
      const flags = [
        this.typed(NOMINAL_FLAG, passes),
        ...variations.map((variation) => this.typed(`pass_${variation}`, passes, [], variation)),
      ];
      const passesAny = joinInPairs(
        flags.map(({ source }) => source),
        (a, b) => expr`${a} || ${b}`,
      );
      if (firstVaried >= 0) selection = [...conditions.slice(0, firstVaried), passesAny];
      columns.push(...saved.flatMap((column) => this.variedColumns(column, variations)), ...flags);
    }
    this.checkNames(columns);
    if (this.request.format === 'root') columns.push(...this.inputCounters(columns));
    return { selection, inputs: columns.map(({ source }) => source), branches: declareBranches(columns), variations };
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

  private variedColumns({ name, source, counterName }: SavedColumn, variations: readonly string[]): TypedColumn[] {
    return this.frame
      .variationsOf(source)
      .filter((variation) => variations.includes(variation))
      .map((variation) => {
        const counterNames = [counterName, `${counterName}_${variation}`, `n${name}_${variation}`];
        return this.typed(`${name}_${variation}`, source, counterNames, variation);
      });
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
