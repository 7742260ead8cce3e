// Both sides of a kernel's calls into JavaScript: to a user's function, and to say that something failed.
import type { Code, ValueType } from '../../wasm/assembler.js';
import { i32, i64x2 } from '../../wasm/instructions.js';
import type { Constant, Kind, Term } from '../ir/term.js';
import type { KernelContext } from './kernel-context.js';
import { as, TYPE_OF_KIND, widen, type Operand } from './operand.js';
import { operate } from './operations.js';
import { STATE, STEPS_PER_CALL } from './protocol.js';
import type { Scope } from './scope.js';
import type { Slot, Texts } from './slot.js';

/** Thrown by a `fail`, whose code is shared by terms with other words. */
export class Problem {
  constructor(readonly values: Constant[]) {}
}

/** What the kernel that is running was given. */
export interface Caller {
  readonly texts: Texts;
  /** By record. */
  readonly slots: readonly (Slot | undefined)[];
}

/** A careful kernel passes on the failure of an input at the place where it uses that. */
export function checkInput(input: Term, scope: Scope, context: KernelContext): void {
  if (!context.order.isCareful) return;
  const operands = [i32.const(context.recordOf(input)), context.event.code];
  scope.add(context.module.call('host', 'check', { takes: ['i32', 'i32'] }, operands));
}

/** A `big` crosses as its two halves, and comes back as 64 bits. */
function crossing({ kind }: Term, operand: Operand): [ValueType, Code][] {
  if (kind === 'big') return [0, 1].map((lane) => ['i64', i64x2.lane(operand.code, lane)]);
  return [[TYPE_OF_KIND[kind], as(TYPE_OF_KIND[kind], operand)]];
}

export function callHost(term: Term, operands: readonly Operand[], scope: Scope, context: KernelContext): Operand {
  const { module, order } = context;
  const site = order.sites.indexOf(term);
  const passed = term.args.flatMap((arg, index) => crossing(arg, operands[index]));
  const gives = term.kind === 'big' ? 'i64' : term.kind === 'string' ? 'i32' : 'f64';
  const call = module.call(
    'host',
    String(site),
    { takes: passed.map(([type]) => type), gives },
    passed.map(([, code]) => code),
  );
  if (order.isCareful) scope.add(i32.store(i32.const(STATE.site), i32.const(site)));
  scope.add(context.spend(i32.const(STEPS_PER_CALL)));
  const result = context.keep(scope, { type: gives, code: call });
  if (term.kind === 'big')
    return context.keep(scope, { type: 'v128', code: widen(result.code, term.stored !== 'uint64') });
  return term.kind === 'bool' ? context.keep(scope, operate('toBool', [result], module)) : result;
}

type HostFunction = (...values: never[]) => unknown;

function arrived(kinds: readonly Kind[], raw: readonly (number | bigint)[], texts: Texts): Constant[] {
  let next = 0;
  return kinds.map((kind) => {
    const value = raw[next++];
    if (kind === 'big') return BigInt.asUintN(64, value as bigint) + ((raw[next++] as bigint) << 64n);
    return kind === 'string' ? texts.all[value as number] : kind === 'bool' ? value !== 0 : value;
  });
}

function raise(...values: Constant[]): never {
  throw new Problem(values);
}

function hostFunction({ form, kind, args }: Term, caller: () => Caller): HostFunction {
  const fn = (form.op === 'call' ? form.fn : raise) as (...values: Constant[]) => unknown;
  const kinds = args.map((arg) => arg.kind);
  if (kind !== 'string' && kinds.every((each) => each === 'float' || each.startsWith('int'))) return fn;
  return (...raw: (number | bigint)[]) => {
    const { texts } = caller();
    const result = fn(...arrived(kinds, raw, texts));
    return kind === 'string' ? texts.numberOf(result as string) : result;
  };
}

export function hostImports(sites: readonly Term[], caller: () => Caller): Record<string, HostFunction> {
  const check = (record: number, event: number): void => {
    const failure = caller().slots[record]!.failures?.get(event);
    if (failure) throw failure;
  };
  return { ...Object.fromEntries(sites.map((site, index) => [index, hostFunction(site, caller)])), check };
}
