import { ConfigError, type InlineFunction } from '../../core/index.js';
import { compile, type Evaluator } from './evaluator/compile.js';
import { inline } from './evaluator/inline.js';
import { checkConstants, specialize, type Constants } from './evaluator/specialize.js';
import type { Definition, Input } from './schema/nodes.js';
import { spansOf, type Span } from './schema/spans.js';

/** A checked correction or compound correction. */
export interface Correction {
  readonly name: string;
  readonly inputs: readonly Input[];
  /** For messages: `name(eta: real, syst: string)`. */
  readonly signature: string;
  /** The plain data that it was made from, for a cache. */
  readonly source?: unknown;
  /** By input: the range of the bins, where a value outside them is no error. */
  readonly spans?: ReadonlyMap<number, Span>;
  /** Whether it gives 0 for bins that were never filled. */
  readonly hasEmptyBins?: boolean;
  /** Compiles it with some string inputs fixed. `constants` goes by input, with `undefined` for those left open. */
  bind(constants?: Constants): Evaluator;
  /** The same as arithmetic, with all string inputs fixed. */
  inline?(constants: Constants): InlineFunction;
  /** The keys that it lists for a string input, when others are fixed as for `bind`. */
  keysOf(input: number, constants?: Constants): ReadonlySet<string>;
}

export class DefinedCorrection implements Correction {
  readonly name: string;
  readonly inputs: readonly Input[];
  private knownSpans?: ReadonlyMap<number, Span>;
  private readonly evaluators = new Map<string, Evaluator>();

  constructor(
    private readonly definition: Definition,
    readonly source: unknown,
    readonly hasEmptyBins = false,
  ) {
    this.name = definition.name;
    this.inputs = definition.inputs;
  }

  get signature(): string {
    return `${this.name}(${this.inputs.map(({ name, type }) => `${name}: ${type}`).join(', ')})`;
  }

  get spans(): ReadonlyMap<number, Span> {
    return (this.knownSpans ??= spansOf(this.definition.root));
  }

  bind(constants: Constants = []): Evaluator {
    const all = this.inputs.map((_, i) => constants[i]);
    if (constants.some((constant, i) => constant !== undefined && this.inputs[i]?.type !== 'string')) {
      throw new ConfigError(`${this.signature} got a string where it takes none`);
    }
    const key = JSON.stringify(all);
    const evaluator = this.evaluators.get(key) ?? compile(this.definition, all);
    this.evaluators.set(key, evaluator);
    return evaluator;
  }

  inline(constants: Constants): InlineFunction {
    const specialized = specialize(this.definition, constants);
    checkConstants(this.definition, constants, specialized);
    return (algebra, numbers) => inline(specialized.root, this.inputs, numbers, algebra);
  }

  keysOf(input: number, constants: Constants = []): ReadonlySet<string> {
    return specialize(this.definition, constants).choices.get(input)?.keys ?? new Set();
  }
}
