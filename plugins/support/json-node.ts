import { ConfigError, suggestName } from '../../core/index.js';

const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

function describe(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** A value in a parsed JSON file, read with checks whose errors give the path to it. */
export class JsonNode {
  constructor(
    readonly value: unknown,
    readonly file: string,
    /** A key, a position in a list, or without a parent the name that paths start from. */
    private readonly step: string | number = '',
    private readonly parent?: JsonNode,
  ) {}

  get path(): string {
    const { parent, step } = this;
    const own = typeof step === 'number' ? `[${step}]` : parent ? `.${step}` : step;
    return ((parent?.path ?? '') + own).replace(/^\./, '');
  }

  get isPresent(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  get isObject(): boolean {
    return typeof this.value === 'object' && this.value !== null && !Array.isArray(this.value);
  }

  /** The same value, with paths that start from `name`. */
  named(name: string): JsonNode {
    return new JsonNode(this.value, this.file, name);
  }

  fail(reason: string, hint?: string): never {
    const { path } = this;
    throw new ConfigError(path ? `${path}: ${reason}` : reason, { place: { file: this.file }, hint });
  }

  expected(what: string): never {
    return this.fail(`expected ${what}, found ${describe(this.value)}`);
  }

  get(key: string): JsonNode {
    if (!this.isObject) this.expected('an object');
    const members = this.value as Record<string, unknown>;
    return new JsonNode(Object.hasOwn(members, key) ? members[key] : undefined, this.file, key, this);
  }

  list(): JsonNode[] {
    if (!Array.isArray(this.value)) this.expected('a list');
    return this.value.map((item: unknown, index) => new JsonNode(item, this.file, index, this));
  }

  optionalList(): JsonNode[] {
    return this.isPresent ? this.list() : [];
  }

  string(): string {
    return typeof this.value === 'string' ? this.value : this.expected('a string');
  }

  oneOf<const Choice extends string>(choices: readonly Choice[]): Choice {
    const text = this.string();
    return (
      choices.find((choice) => choice === text) ??
      this.fail(`unknown value ${describe(text)}`, suggestName(text, choices))
    );
  }

  /** Also takes a number in quotes. */
  number(): number {
    if (typeof this.value === 'number') return this.value;
    const isQuoted = typeof this.value === 'string' && DECIMAL.test(this.value);
    return isQuoted ? Number(this.value) : this.expected('a number');
  }

  integer(): number {
    const value = this.number();
    return Number.isSafeInteger(value) ? value : this.expected('a whole number below 2^53');
  }

  numbers(): readonly number[] {
    const { value } = this;
    if (Array.isArray(value) && value.every((item): item is number => typeof item === 'number')) return value;
    return this.list().map((item) => item.number());
  }
}
