// Names that are equal exactly where two computations are, in any process.
import { hash } from 'node:crypto';
import { ConfigError } from '../errors.js';
import type { Form, Term } from '../expr/ir/term.js';
import { asBuffer } from '../io/codecs/codec.js';

/** 132 bits, in letters that a file's name may have. */
const LETTERS = 22;
/** A shorter text stands for itself, which is quicker. */
const LONGEST_SPELT = 200;

export const digestOf = (content: string | Uint8Array): string =>
  hash('sha256', content, 'base64url').slice(0, LETTERS);

const shortened = (text: string): string => (text.length > LONGEST_SPELT ? `#${digestOf(text)}` : text);

/** Stands for what can't be told from outside. */
const UNKNOWN = Symbol();

/** What tells a form from others of its kind. The words of a failure and the place of a call change no number. */
function detailOf(form: Form): unknown {
  switch (form.op) {
    case 'source':
      return form.source.fingerprint() ?? UNKNOWN;
    case 'call':
      return form.fingerprint?.() ?? UNKNOWN;
    case 'awaited':
      return form.callee.fingerprint() ?? UNKNOWN;
    case 'inlined':
    case 'doubted':
    case 'fail':
      return undefined;
    default:
      return Object.values(form);
  }
}

/** It remembers the objects that it has seen, so they must not change while it is in use. */
export class Digests {
  private readonly known = new Map<object, string | undefined>();

  /** Nothing if a term calls a function that has no fingerprint. */
  of(data: unknown, terms: readonly Term[]): string | undefined {
    const parts = terms.map((term) => this.ofTerm(term));
    return parts.includes(undefined) ? undefined : digestOf(`${this.spelt(data)}(${parts.join()})`);
  }

  private ofTerm(term: Term): string | undefined {
    if (this.known.has(term)) return this.known.get(term);
    const { form, kind, stored = '', isList, args } = term;
    const [detail, parts] = [detailOf(form), args.map((arg) => this.ofTerm(arg))];
    const text =
      detail === UNKNOWN || parts.includes(undefined)
        ? undefined
        : shortened(`${form.op} ${kind} ${stored} ${isList} ${this.spelt(detail)}(${parts.join()})`);
    this.known.set(term, text);
    return text;
  }

  private spelt(value: unknown): string {
    if (typeof value === 'string') return JSON.stringify(value);
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value === 'function' || typeof value === 'symbol') refuse(typeof value);
    if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
    if (!this.known.has(value)) {
      this.known.set(value, undefined);
      this.known.set(value, shortened(this.speltObject(value)));
    }
    return this.known.get(value) ?? refuse('value that holds itself');
  }

  private speltObject(value: object): string {
    const listed = (items: Iterable<unknown>): string => `[${Array.from(items, (item) => this.spelt(item)).join()}]`;
    if (Array.isArray(value)) return listed(value);
    const type = Object.prototype.toString.call(value);
    if (ArrayBuffer.isView(value)) return type + digestOf(asBuffer(value));
    if (type === '[object Map]' || type === '[object Set]') return type + listed(value as Iterable<unknown>);
    // An instance of a class may have parts that can't be seen.
    const prototype: unknown = Object.getPrototypeOf(value);
    if (prototype && Object.getPrototypeOf(prototype)) refuse(value.constructor.name);
    return type + listed(Object.entries(value).flat());
  }
}

function refuse(what: string): never {
  throw new ConfigError(`A plugin's fingerprint has a ${what} in it.`, {
    hint: 'It may hold numbers, texts, arrays, maps, sets and plain objects.',
  });
}
