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
    } else if (form.op === 'pairOff') {
      const [pairs, ours, theirs] = args.map(value);
      const partners = Array(ours + theirs).fill(-1);
      for (let at = 0; at < pairs.length; at += 2) {
        const [first, second] = pairs.slice(at);
        if (partners[first] < 0 && partners[ours + second] < 0)
          [partners[first], partners[ours + second]] = [second, first];
      }
      yield partners;
    } else {
      const [links, seen] = [value(args[0]), new Set()];
      for (let index = value(args[1]); index >= 0 && !seen.has(index); index = links[index])
        yield [seen.add(index) && index];
    }
  }

  function carried({ form, args }, first, variables) {
    if (form.op === 'when') return valueOf(args[0], variables) ? carried(args[1], first, variables) : first;
    let row = first;
    for (let index = valueOf(args[0], variables), to = valueOf(args[1], variables); index < to; index++)
      [row] = rowsOf(args[2], { ...variables, [form.variable]: index, [`carried ${form.variable}`]: row });
    return row;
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
      case 'doubted':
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
      case 'carried':
        return variables[`carried ${args[0].detail}`][form.index];
      case 'reduce':
        if (form.reducer === 'carry') return carried(args[0], args.slice(1).map(value), variables);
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
