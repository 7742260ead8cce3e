import type { ScalarType } from '../../column.js';
import { ConfigError, type Place } from '../../errors.js';
import type { Site } from '../site.js';
import { OPERATORS, type Constant, type OperatorName } from './operators.js';

/** `int32` is known to fit in 32 bits, `int` is a whole double, and `big` has 128 bits. */
export type Kind = 'bool' | 'int32' | 'int' | 'float' | 'big' | 'string';

export type { Constant };

export type ScalarReducer = 'sum' | 'product' | 'min' | 'max' | 'some';
/**
 * These give a list of rows. For `least` and `sort` the first value yielded is the key, which is not kept. `offsets`
 * lists the sum of all that was yielded before. `carry` gives the last row, and has the first as further arguments.
 */
export type ListReducer = 'collect' | 'first' | 'least' | 'sort' | 'offsets' | 'carry';

/** Data that comes from outside the kernels: a branch, or the outputs of a batch function. */
export interface Source {
  readonly label: string;
  /** Set on a list whose length is known without it. */
  readonly length?: Term;
  /** Plain data that decides its values, beside the events and its arguments. Nothing if there is no telling. */
  fingerprint(): unknown;
}

/** A function that takes the rows of a whole batch at once. */
export interface Callee extends Source {
  readonly site: Site;
  /** Outside loops it is called under no conditions but its own, so that all its users share one call. */
  readonly isShared: boolean;
}

export type Form =
  | { readonly op: 'constant'; readonly value: Constant }
  /** A constant list. Whoever looks into one makes sure that the position is within it. */
  | { readonly op: 'table'; readonly table: Float64Array }
  /** Of (table, start, x): how many of the ascending numbers from `start` on `x` is not below. */
  | { readonly op: 'search'; readonly edges: number }
  | { readonly op: 'variable'; readonly variable: number }
  | { readonly op: 'source'; readonly source: Source }
  | { readonly op: 'output'; readonly index: number }
  | { readonly op: 'operator'; readonly operator: OperatorName }
  | { readonly op: 'call'; readonly fn: (...values: never[]) => unknown; readonly site: Site; fingerprint?(): unknown }
  /** Of (result, ...inputs). It is just its result, but as distinct as a call, so no variation vanishes by chance. */
  | { readonly op: 'inlined'; readonly fn: object }
  /** Of (runs, ...inputs): the number of its row among the event's calls. `lifted` replaces it, and its `answers`. */
  | { readonly op: 'awaited'; readonly callee: Callee }
  /** Of an `awaited`: one of the lists that the function gives for all the event's rows. */
  | { readonly op: 'answers'; readonly index: number }
  /** Just its argument, which is probably not what the user meant. */
  | { readonly op: 'doubted'; readonly doubt: string; readonly place?: Place }
  /** Of the variable of a `carry`'s loop: one value of the row that the turn before yielded. */
  | { readonly op: 'carried'; readonly index: number }
  | { readonly op: 'fail'; readonly explain: (...values: Constant[]) => string; readonly site?: Site }
  /** Outside its list, `at` gives a value that nothing may use. So a term that is not `guarded` may be evaluated anywhere. */
  | { readonly op: 'if' | 'length' | 'at' | 'cache' }
  /** The nominal term, then one for each name. */
  | { readonly op: 'varied'; readonly names: readonly string[] }
  | { readonly op: 'reduce'; readonly reducer: ScalarReducer | ListReducer }
  /** The statements under a `reduce`: `for` (from, to, body), `when` (condition, body) and `yield` (values). */
  | { readonly op: 'for'; readonly variable: number }
  | { readonly op: 'when' | 'yield' }
  /** A statement (links, first) that yields `first`, `links[first]` and so on, up to a negative or repeated index. */
  | { readonly op: 'follow' }
  /** A statement (pairs, ours, theirs) that yields the partner of each position, as the library's `pairOff` finds it. */
  | { readonly op: 'pairOff' };

export interface Typing {
  readonly kind: Kind;
  readonly isList?: boolean;
  /** The type that the value has in its file, while it is passed on unchanged. */
  readonly stored?: ScalarType;
}

/**
 * A pure computation on one event, in which objects and four-vectors have been resolved to numbers and loops.
 * Terms are interned: equal computations are the same object, so each is done once.
 */
export interface Term extends Typing {
  readonly id: number;
  readonly form: Form;
  readonly args: readonly Term[];
  /** The loop variables that it depends on. Without any it is *closed*, and can be stored per event. */
  readonly free: readonly number[];
  /** The greatest variable bound within it. */
  readonly height: number;
  /** The longest way down to a term without arguments. */
  readonly depth: number;
  readonly variations: ReadonlySet<string>;
  /** It may fail, so it must stay under its conditions. */
  readonly guarded: boolean;
  /** Whether there is an `awaited` or a `doubted` anywhere in it. */
  readonly awaits: boolean;
  readonly isDoubted: boolean;
  readonly cost: number;
  /** Where it is interned, and the next term there with the same hash. */
  readonly table: Table;
  readonly next: Term | undefined;
  readonly detail: number;
  /** Kept here by `specialize`, `hoisted`, `labelled` and the walks over terms, since weak maps of this many keys slow the collector down. */
  nominal: Term | undefined;
  versions: Map<string, Term> | undefined;
  hoisted: Term | undefined;
  label: string | undefined;
  position: number;
}

type Table = Map<number, Term>;

const NO_VARIATIONS: ReadonlySet<string> = new Set();
const NO_VARIABLES: readonly number[] = [];
const OWN_COST: Partial<Record<Form['op'], number>> = { at: 1, if: 1, search: 8, call: 20, awaited: 20, reduce: 50 };

let nextId = 0;
const identities = new WeakMap<object, number>();

export function identityOf(object: object): number {
  let id = identities.get(object);
  if (id === undefined) identities.set(object, (id = nextId++));
  return id;
}

const numbersOfValues = new Map<Constant, number>();

function numberOf(value: Constant): number {
  let id = numbersOfValues.get(value);
  if (id === undefined) numbersOfValues.set(value, (id = nextId++));
  return id;
}

/** What tells a form from others of its kind. */
function detailOf(form: Form): number {
  switch (form.op) {
    case 'constant':
      return Object.is(form.value, -0) ? -1 : numberOf(form.value);
    case 'table':
      return numberOf(Buffer.from(form.table.buffer, form.table.byteOffset, form.table.byteLength).toString('latin1'));
    case 'search':
      return form.edges;
    case 'variable':
    case 'for':
      return form.variable;
    case 'source':
      return identityOf(form.source);
    case 'output':
    case 'answers':
    case 'carried':
      return form.index;
    case 'awaited':
      return identityOf(form.callee);
    case 'doubted':
      return numberOf(form.doubt);
    case 'operator':
      return numberOf(form.operator);
    case 'call':
    case 'inlined':
      return identityOf(form.fn);
    case 'fail':
      return identityOf(form.explain);
    case 'varied':
      return numberOf(form.names.join(' '));
    case 'reduce':
      return numberOf(form.reducer);
    default:
      return 0;
  }
}

// A term is kept in the table of a source that it depends on, so a frame's terms are collected with the frame.
const tablesOfSources = new WeakMap<Source, Table>();
const COMMON: Table = new Map();

function tableFor(form: Form, args: readonly Term[]): Table {
  if (form.op !== 'source') return args.findLast(({ table }) => table !== COMMON)?.table ?? COMMON;
  let table = tablesOfSources.get(form.source);
  if (!table) tablesOfSources.set(form.source, (table = new Map<number, Term>()));
  return table;
}

type Names = ReadonlySet<string>;

/** An analysis has many terms, but few different sets of variations. */
const unions = new WeakMap<Names, WeakMap<Names, Names>>();

function unionOf(a: Names, b: Names): Names {
  if (a === b || a.size === 0 || b.size === 0) return a.size === 0 ? b : a;
  let withA = unions.get(a);
  if (!withA) unions.set(a, (withA = new WeakMap<Names, Names>()));
  let union = withA.get(b);
  if (!union) {
    const both = new Set([...a, ...b]);
    withA.set(b, (union = [a, b].find(({ size }) => size === both.size) ?? both));
  }
  return union;
}

function variationsIn(form: Form, args: readonly Term[]): Names {
  let all = NO_VARIATIONS;
  for (const { variations } of args) all = unionOf(all, variations);
  return form.op === 'varied' ? unionOf(all, new Set(form.names)) : all;
}

function freeIn(form: Form, args: readonly Term[]): readonly number[] {
  if (form.op === 'variable') return [form.variable];
  let free = NO_VARIABLES;
  for (const arg of args) {
    if (free.length === 0) free = arg.free;
    else for (const variable of arg.free) if (!free.includes(variable)) free = [...free, variable];
  }
  return form.op === 'for' ? free.filter((variable) => variable !== form.variable) : free;
}

/** Whether the term is computed on its own for a batch of events, and only loaded by the terms that use it. */
export function isStored({ form: { op }, free }: Pick<Term, 'form' | 'free'>): boolean {
  return op === 'source' || op === 'output' || ((op === 'reduce' || op === 'cache') && free.length === 0);
}

/** Terms are walked by recursion, which the stack must have room for. */
const MOST_DEPTH = 1000;

export class TooDeepError extends ConfigError {
  constructor() {
    super(`More than ${MOST_DEPTH} operations follow one from another`, {
      hint: 'Shorten the chain. For many alternatives, write [1, 2, 3].includes(x).',
    });
  }
}

export function makeTerm(form: Form, { kind, isList = false, stored }: Typing, args: readonly Term[] = []): Term {
  const table = tableFor(form, args);
  const detail = detailOf(form);
  let hash = detail;
  for (const { id } of args) hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + id;
  hash &= 0x3fffffff;
  const next = table.get(hash);
  for (let known = next; known; known = known.next) {
    const isAlike = known.form.op === form.op && known.kind === kind && known.detail === detail;
    if (isAlike && known.args.length === args.length && known.args.every((arg, i) => arg === args[i])) return known;
  }

  const free = freeIn(form, args);
  let height = form.op === 'for' ? form.variable : 0;
  let [awaits, isDoubted] = [form.op === 'awaited', form.op === 'doubted'];
  let guarded = form.op === 'call' || form.op === 'fail' || awaits;
  let cost = form.op === 'operator' ? OPERATORS[form.operator].cost : (OWN_COST[form.op] ?? 0);
  let depth = 0;
  for (const arg of args) {
    depth = Math.max(depth, arg.depth + 1);
    height = Math.max(height, arg.height);
    guarded ||= arg.guarded;
    awaits ||= arg.awaits;
    isDoubted ||= arg.isDoubted;
    cost = form.op === 'varied' ? Math.max(cost, arg.cost) : cost + arg.cost;
  }
  if (depth > MOST_DEPTH) throw new TooDeepError();
  if (isStored({ form, free })) [height, guarded, cost] = [0, false, 0];

  const variations = variationsIn(form, args);
  // prettier-ignore
  const term: Term = {
    id: nextId++, form, args, kind, isList, stored, free, height, depth, variations, guarded, awaits, isDoubted, cost,
    table, next, detail, nominal: undefined, versions: undefined, hoisted: undefined, label: undefined, position: 0,
  };
  table.set(hash, term);
  return term;
}

export function isClosed(term: Term): boolean {
  return term.free.length === 0;
}

export function constantOf({ form }: Term): Constant | undefined {
  return form.op === 'constant' ? form.value : undefined;
}

export function kindOfType(type: ScalarType): Kind {
  if (type === 'bool' || type === 'string') return type;
  if (type === 'float32' || type === 'float64') return 'float';
  return type === 'int64' || type === 'uint64' ? 'big' : 'int';
}

const TYPE_OF_KIND = {
  bool: 'bool',
  int32: 'int32',
  int: 'int64',
  float: 'float64',
  big: 'int64',
  string: 'string',
} as const;

/** The type in which to write the term to a file. */
export function storedType(term: Term): ScalarType {
  return term.stored ?? TYPE_OF_KIND[term.kind];
}
