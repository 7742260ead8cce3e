// What terms mean, said as plainly as possible: the reference for the kernels. It evaluates nothing ahead of its
// conditions, and is strict about look-ups, so it also shows that no value from outside a list is ever used.
import { OPERATORS } from '../../../core/expr/ir/operators.js';

export class Failed {}

const ascending = (a, b) =>
  Number.isNaN(a) || Number.isNaN(b) ? Number.isNaN(a) - Number.isNaN(b) : (a > b) - (a < b);

const REDUCERS = {
  sum: (rows) => [...rows].reduce((sum, [value]) => sum + value, 0),
  product: (rows) => [...rows].reduce((product, [value]) => product * value, 1),
  min: (rows) => Math.min(...[...rows].flat()),
  max: (rows) => Math.max(...[...rows].flat()),
  some(rows) {
    for (const [holds] of rows) if (holds) return true;
    return false;
  },
  first: (rows) => rows.next().value ?? [],
  collect: (rows) => [...rows].flat(),
  sort: (rows) => [...rows].sort(([a], [b]) => ascending(a, b)).flatMap((row) => row.slice(1)),
  least(rows) {
    const [best = []] = [...rows].filter(([key]) => !Number.isNaN(key)).sort(([a], [b]) => ascending(a, b));
    return best.slice(1);
  },
};

/** `branches` has the event's value of each. Throws `Failed` where the term fails. */
export function interpret(root, branches) {
  const closed = new Map();

  function* rowsOf({ form, args }, variables) {
    const value = (term) => valueOf(term, variables);
    if (form.op === 'yield') {
      yield args.map(value);
    } else if (form.op === 'when') {
      if (value(args[0])) yield* rowsOf(args[1], variables);
    } else if (form.op === 'for') {
      for (let index = value(args[0]), to = value(args[1]); index < to; index++) {
        yield* rowsOf(args[2], { ...variables, [form.variable]: index });
      }
    } else {
      const [links, seen] = [value(args[0]), new Set()];
      for (let index = value(args[1]); index >= 0 && !seen.has(index); index = links[index])
        yield [seen.add(index) && index];
    }
  }

  function compute({ form, args }, variables) {
    const value = (term) => valueOf(term, variables);
    switch (form.op) {
      case 'constant':
        return form.value;
      case 'table':
        return form.table;
      case 'variable':
        return variables[form.variable];
      case 'output':
        return branches[args[0].form.source.label];
      case 'cache':
      case 'inlined':
        return value(args[0]);
      case 'operator':
        return OPERATORS[form.operator].fold(...args.map(value));
      case 'if':
        return value(args[value(args[0]) ? 1 : 2]);
      case 'length':
        return value(args[0]).length;
      case 'at': {
        const [list, index] = args.map(value);
        if (!(index >= 0 && index < list.length)) throw new Error(`A look-up at ${index} among ${list.length} is used`);
        return list[index];
      }
      case 'reduce':
        return REDUCERS[form.reducer](rowsOf(args[0], variables));
      case 'fail':
        throw new Failed();
      default:
        throw new Error(`The interpreter does not know "${form.op}"`);
    }
  }

  function valueOf(term, variables) {
    if (term.free.length > 0) return compute(term, variables);
    if (!closed.has(term)) closed.set(term, compute(term, {}));
    return closed.get(term);
  }

  return valueOf(root, {});
}
