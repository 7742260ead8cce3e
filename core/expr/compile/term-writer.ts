// Writes the code of terms: each once, into a local, and outside the loops that it does not depend on.
import { returns, select, when, type Code } from '../../wasm/assembler.js';
import { LAYOUT } from '../../wasm/heap.js';
import { f64, i32, v128 } from '../../wasm/instructions.js';
import { FALSE, TRUE } from '../ir/build.js';
import { constantOf, type Term } from '../ir/term.js';
import { callHost, checkInput } from './host-calls.js';
import type { KernelContext } from './kernel-context.js';
import { writeReductions, type Evaluator } from './loop-writer.js';
import { addressIn, as, pick, TYPE_OF_KIND, type ListOperand, type Operand } from './operand.js';
import { operate, search } from './operations.js';
import { COLUMN, CONSTANT, OUTCOME } from './protocol.js';
import { Scope } from './scope.js';
import { isParameter } from './shape.js';

/** Up to this cost, working something out in vain is cheaper than a branch that is mispredicted. */
const BRANCH_COST = 24;

function staysNear(index: Term): boolean {
  const { form, args, kind } = index;
  if (form.op === 'operator') return ['addInt32', 'multiplyInt32'].includes(form.operator) && args.every(staysNear);
  return (
    form.op === 'variable' || (form.op === 'at' && kind === 'int32') || (form.op === 'constant' && !isParameter(index))
  );
}

export class TermWriter implements Evaluator {
  /** `common` are the terms that several members use. They are computed where all can see them. */
  constructor(
    readonly context: KernelContext,
    private readonly common: ReadonlySet<Term>,
  ) {}

  value(term: Term, scope: Scope): Operand {
    if (term.form.op === 'constant') return this.constant(term);
    if (term.form.op === 'variable') return scope.loopOf(term.form.variable).index;
    return this.once(term, scope, (home) => this.compute(term, home));
  }

  list(term: Term, scope: Scope): ListOperand {
    const { context } = this;
    if (term.form.op === 'table') {
      const [address, length] = [COLUMN.values, COLUMN.size].map((field) =>
        context.word(context.recordOf(term), field),
      );
      return { address, length, storage: 'float64' };
    }
    return this.once(term, scope, (home) =>
      context.isInput(term) ? this.inputList(term, home) : (writeReductions([term], home, this)[0] as ListOperand),
    );
  }

  areCheapAndSafe(terms: readonly Term[], scope: Scope): boolean {
    if (this.context.order.isCareful || terms.some(({ guarded }) => guarded)) return false;
    const pending = new Set(terms);
    let cost = 0;
    for (const term of pending) {
      if (term.cost === 0 || scope.recall(term) || this.homeOf(term, scope) !== scope) continue;
      cost += term.cost - term.args.reduce((sum, arg) => sum + arg.cost, 0);
      if (!(cost <= BRANCH_COST)) return false;
      for (const arg of term.args) pending.add(arg);
    }
    return true;
  }

  private homeOf(term: Term, scope: Scope): Scope {
    if (term.guarded || this.context.order.isCareful) return scope;
    return this.common.has(term) ? scope.outermost(term) : (scope.outsideLoops(term) ?? scope);
  }

  private once<Written extends Operand | ListOperand>(
    term: Term,
    scope: Scope,
    write: (home: Scope) => Written,
  ): Written {
    const known = scope.recall(term);
    if (known) return known as Written;
    const home = this.homeOf(term, scope);
    const written = write(home);
    home.remember(term, written);
    return written;
  }

  private constant(term: Term): Operand {
    const type = TYPE_OF_KIND[term.kind];
    if (!isParameter(term)) {
      const value = Number(constantOf(term));
      return { type, code: i32.const(value), converted: f64.const(value) };
    }
    const { context } = this;
    const record = context.recordOf(term);
    const address = context.addressOf(record, CONSTANT.double);
    if (type === 'i32') return { type, code: context.word(record, CONSTANT.word), converted: f64.load(address) };
    return { type, code: (type === 'f64' ? f64 : v128).load(address) };
  }

  private compute(term: Term, scope: Scope): Operand {
    const { context } = this;
    const { form, args } = term;
    const operands = (): Operand[] => args.map((arg) => this.value(arg, scope));
    if (context.isInput(term)) {
      const storage = context.order.storageOf(term);
      checkInput(term, scope, context);
      return context.load(scope, storage, context.addressOfEvent(context.recordOf(term), COLUMN.values, storage));
    }
    switch (form.op) {
      case 'cache':
      case 'inlined':
      case 'doubted':
        return this.value(args[0], scope);
      case 'carried':
        // A copy, since the turn's end sets the values one after another.
        return context.keep(scope, scope.loopOf(args[0].detail).carried![form.index]);
      case 'operator':
        return context.keep(scope, operate(form.operator, operands(), context.module));
      case 'length':
        return { type: 'i32', code: this.list(args[0], scope).length };
      case 'at':
        return this.element(args, scope);
      case 'search':
        return this.search(form.edges, args, scope);
      case 'if':
        return this.choice(term, scope);
      case 'reduce':
        return writeReductions([term], scope, this)[0] as Operand;
      case 'call':
        return callHost(term, operands(), scope, context);
      case 'fail':
        if (context.order.isCareful) return callHost(term, operands(), scope, context);
        scope.add(returns(i32.const(OUTCOME.failed)));
        return context.module.local(TYPE_OF_KIND[term.kind]);
      default:
        throw new Error(`A "${form.op}" term has no value`);
    }
  }

  private inputList(term: Term, scope: Scope): ListOperand {
    const { context } = this;
    const [record, storage] = [context.recordOf(term), context.order.storageOf(term)];
    const bound = (field: number): Code => i32.load(context.addressOfEvent(record, field, 'int32'));
    checkInput(term, scope, context);
    const start = context.keepWord(scope, bound(COLUMN.starts)).code;
    const address = context.keepWord(scope, addressIn(context.word(record, COLUMN.values), storage, start)).code;
    return { address, length: context.keepWord(scope, i32.sub(bound(COLUMN.ends), start)).code, storage };
  }

  private element([list, index]: readonly Term[], scope: Scope): Operand {
    const { address, length, storage } = this.list(list, scope);
    const position = as('i32', this.value(index, scope));
    const place = addressIn(address, storage, position);
    const checked = select(i32.ltUnsigned(position, length), place, i32.const(LAYOUT.zeros));
    return this.context.load(scope, storage, this.needsCheck(list, index, scope) ? checked : place);
  }

  /**
   * A look-up that is done ahead of its conditions may be outside its list. Nothing uses its value then, and one a little
   * way off reads harmless bytes; if it does leave the heap, the careful kernel takes over. But positions that were read
   * like that would lead far off every time, so they are checked unless a loop runs over just that list.
   */
  private needsCheck(list: Term, index: Term, scope: Scope): boolean {
    if (this.context.order.isCareful) return true;
    if (list.form.op === 'table') return false;
    if (list.kind !== 'int32') return !staysNear(index);
    const to = index.form.op === 'variable' ? scope.loopOf(index.form.variable).to : undefined;
    return !(to?.form.op === 'length' && to.args[0] === list);
  }

  private search(edges: number, [table, start, x]: readonly Term[], scope: Scope): Operand {
    const { context } = this;
    const first = addressIn(this.list(table, scope).address, 'float64', as('i32', this.value(start, scope)));
    const [row, value] = [context.keepWord(scope, first), this.value(x, scope)];
    return context.keepWord(scope, search(row.code, edges, as('f64', value), context.module));
  }

  private choice({ args: [condition, ...arms] }: Term, scope: Scope): Operand {
    const { context } = this;
    const test = this.value(condition, scope).code;
    const isPlain = this.areCheapAndSafe(arms, scope);
    const scopes = arms.map(() => (isPlain ? scope : new Scope(scope)));
    const [then, otherwise] = arms.map((arm, index) => {
      if (!isPlain) scopes[index].remember(condition, this.constant(index === 0 ? TRUE : FALSE));
      return this.value(arm, scopes[index]);
    });
    const type = then.type === otherwise.type ? then.type : 'f64';
    const [a, b] = [as(type, then), as(type, otherwise)];
    if (isPlain && arms[1] === FALSE) return context.keepWord(scope, i32.and(test, a));
    if (isPlain && arms[0] === TRUE) return context.keepWord(scope, i32.or(test, b));
    if (isPlain) return context.keep(scope, { type, code: pick(type, test, a, b) });
    const result = context.module.local(type);
    scope.add(when(test, [scopes[0].code, result.set(a)], [scopes[1].code, result.set(b)]));
    return result;
  }
}
