// Random well-typed expressions, each with a plain JavaScript function that says what it means. `null` is missing.
import fc from 'fast-check';

export function randomEvents(seed, size) {
  const object = fc.record({ pt: fc.integer({ min: 1, max: 12 }), eta: fc.integer({ min: -3, max: 3 }) });
  const objects = fc.array(object, { maxLength: 4 });
  return fc.sample(fc.record({ Jet: objects, Muon: objects, met: fc.nat(12) }), { seed, numRuns: size });
}

export function columnsOf(events) {
  const field = (collection, name) => events.map((event) => event[collection].map((object) => object[name]));
  return {
    met: events.map(({ met }) => met),
    ...Object.fromEntries(
      ['Jet', 'Muon'].flatMap((c) => [
        [`${c}_pt`, field(c, 'pt')],
        [`${c}_eta:int32`, field(c, 'eta')],
      ]),
    ),
  };
}

const lift =
  (f, ...parts) =>
  (scope) => {
    const values = parts.map(({ value }) => value(scope));
    return values.includes(null) ? null : f(...values, scope);
  };
const node = (text, value) => ({ text, value });
const fold = (f) => (values) => (values.includes(null) ? null : f(values));
const FOLDS = {
  sum: fold((values) => values.reduce((a, b) => a + b, 0)),
  max: fold((values) => (values.length ? Math.max(...values) : null)),
  min: fold((values) => (values.length ? Math.min(...values) : null)),
};
const ARITHMETIC = { '+': (a, b) => a + b, '-': (a, b) => a - b, '*': (a, b) => a * b };
const COMPARISONS = { '<': (a, b) => a < b, '>=': (a, b) => a >= b, '==': (a, b) => a === b };

function partnersOf(ours, theirs, distanceOf, limit) {
  const pairs = ours.flatMap((x, i) => theirs.map((y, k) => [distanceOf(x, y) ?? limit, i, k]));
  const partners = [];
  for (const [distance, i, k] of pairs.sort(([a], [b]) => a - b))
    if (distance < limit && !(i in partners) && !partners.includes(k)) partners[i] = k;
  return partners.flatMap((k) => [theirs[k]]);
}

/** Gives closed parts names now and then, which it adds to `definitions`. */
export class ExpressionMaker {
  definitions = {};
  private draws;
  private names = 0;

  constructor(seed) {
    this.draws = fc.sample(fc.infiniteStream(fc.noBias(fc.nat(1e6))), { seed, numRuns: 1 })[0];
  }

  pick(choices) {
    return choices[this.draws.next().value % choices.length];
  }

  make(kind, depth, locals = []) {
    const forms = this[kind](depth - 1, locals);
    const made = this.pick(depth > 0 ? [...forms.leaves, ...forms.compound, ...forms.compound] : forms.leaves)();
    const isOpen = made.text.split(/\W+/).some((word) => locals.includes(word));
    if (isOpen || this.pick([0, 1, 2, 3]) > 0) return made;
    const name = `d${this.names++}`;
    this.definitions[name] = made.text;
    return node(name, made.value);
  }

  lambda(kind, depth, locals) {
    const name = `o${this.names++}`;
    const body = this.make(kind, depth, [...locals, name]);
    return { text: `${name} => ${body.text}`, on: (scope) => (object) => body.value({ ...scope, [name]: object }) };
  }

  method(name, kind, depth, locals, f) {
    const [objects, callback] = [this.make('objects', depth, locals), this.lambda(kind, depth, locals)];
    return node(
      `${objects.text}.${name}(${callback.text})`,
      lift((list, scope) => f(list, callback.on(scope)), objects),
    );
  }

  choice(kind, depth, locals) {
    const [test, a, b] = ['condition', kind, kind].map((each) => this.make(each, depth, locals));
    return node(
      `(${test.text} ? ${a.text} : ${b.text})`,
      lift((holds, scope) => (holds ? a : b).value(scope), test),
    );
  }

  orElse(kind, depth, locals) {
    const [a, b] = [kind, kind].map((each) => this.make(each, depth, locals));
    return node(`(${a.text} ?? ${b.text})`, (scope) => a.value(scope) ?? b.value(scope));
  }

  binary(table, depth, locals) {
    const [symbol, a, b] = [
      this.pick(Object.keys(table)),
      this.make('number', depth, locals),
      this.make('number', depth, locals),
    ];
    return node(`(${a.text} ${symbol} ${b.text})`, lift(table[symbol], a, b));
  }

  number(depth, locals) {
    const field = (level) => () => {
      const [object, name] = [this.make('object', level, locals), this.pick(['pt', 'eta'])];
      return node(
        `${object.text}.${name}`,
        lift((value) => value[name], object),
      );
    };
    const constant = this.pick([0, 1, 2, 6]);
    return {
      leaves: [() => node('met', ({ met }) => met), () => node(String(constant), () => constant), field(0), field(0)],
      compound: [
        field(depth),
        () => this.binary(ARITHMETIC, depth, locals),
        () => this.choice('number', depth, locals),
        () => this.orElse('number', depth, locals),
        () => this.method('count', 'condition', depth, locals, (list, f) => list.filter(f).length),
        () =>
          this.method(
            'findIndex',
            'condition',
            depth,
            locals,
            (list, f) => [...list.keys()].find((i) => f(list[i])) ?? null,
          ),
        () => {
          const [total, name] = [`t${this.names++}`, `o${this.names++}`];
          const [objects, start] = ['objects', 'number'].map((kind) => this.make(kind, depth, locals));
          const [term, fallback] = [this.make('number', depth, [...locals, name]), this.pick([1, null])];
          const before = fallback === null ? total : `(${total} ?? 1)`;
          const step = (scope) => (sum, object) => {
            const parts = [sum ?? fallback, term.value({ ...scope, [name]: object })];
            return parts.includes(null) ? null : parts[1] - 2 * parts[0];
          };
          return node(
            `${objects.text}.reduce((${total}, ${name}) => { const x = ${term.text}; return x - 2 * ${before}; }, ${start.text})`,
            lift((list, scope) => list.reduce(step(scope), start.value(scope)), objects),
          );
        },
        () => {
          const objects = this.make('objects', depth, locals);
          return node(
            `${objects.text}.length`,
            lift((list) => list.length, objects),
          );
        },
        () => {
          const name = this.pick(Object.keys(FOLDS));
          return this.method(name, 'number', depth, locals, (list, f) => FOLDS[name](list.map(f)));
        },
        () => {
          const [a, b, objects] = [`o${this.names++}`, `o${this.names++}`, this.make('objects', depth, locals)];
          const body = this.make('number', depth, [...locals, a, b]);
          const pairs = (list, scope) =>
            list.flatMap((x, i) => list.slice(i + 1).map((y) => body.value({ ...scope, [a]: x, [b]: y })));
          return node(
            `combinations(${objects.text}, 2).sum(([${a}, ${b}]) => ${body.text})`,
            lift((...args) => FOLDS.sum(pairs(...args)), objects),
          );
        },
      ],
    };
  }

  condition(depth, locals) {
    const logical = (symbol, decisive) => () => {
      const [a, b] = [0, 1].map(() => this.make('condition', depth, locals));
      const combine = (values) => (values.includes(decisive) ? decisive : values.includes(null) ? null : !decisive);
      return node(`(${a.text} ${symbol} ${b.text})`, (scope) => combine([a.value(scope), b.value(scope)]));
    };
    return {
      leaves: [() => this.binary(COMPARISONS, Math.max(depth, 0), locals)],
      compound: [
        logical('&&', false),
        logical('||', true),
        () => {
          const inner = this.make('condition', depth, locals);
          return node(
            `(!${inner.text})`,
            lift((holds) => !holds, inner),
          );
        },
        () => this.method('some', 'condition', depth, locals, (list, f) => list.some(f)),
        () => this.method('every', 'condition', depth, locals, (list, f) => list.every(f)),
      ],
    };
  }

  object(depth, locals) {
    const indexed = (level) => () => {
      const objects = this.make('objects', level, locals);
      const constant = this.pick([0, 0, 1]);
      const index = level > 0 ? this.make('number', level, locals) : node(String(constant), () => constant);
      return node(
        `${objects.text}[${index.text}]`,
        lift((list, at) => list[at + 0] ?? null, objects, index),
      );
    };
    const least = (list, f) =>
      list
        .filter((object) => f(object) !== null)
        .reduce((best, next) => (best === null || f(next) < f(best) ? next : best), null);
    return {
      leaves: [indexed(0), ...locals.flatMap((name) => Array(3).fill(() => node(name, (scope) => scope[name])))],
      compound: [
        indexed(depth),
        () => this.method('find', 'condition', depth, locals, (list, f) => list.find(f) ?? null),
        () => this.method('minBy', 'number', depth, locals, least),
        () => this.choice('object', depth, locals),
        () => this.orElse('object', depth, locals),
      ],
    };
  }

  objects(depth, locals) {
    const ascending = (f) => (a, b) => Math.sign((f(a) ?? 1e99) - (f(b) ?? 1e99));
    return {
      leaves: ['Jet', 'Jet', 'Muon'].map((name) => () => node(name, (scope) => scope[name])),
      compound: [
        () => this.method('filter', 'condition', depth, locals, (list, f) => list.filter(f)),
        () => this.method('sortBy', 'number', depth, locals, (list, f) => list.toSorted(ascending(f))),
        () => this.choice('objects', depth, locals),
        () => this.method('flatMap', 'objects', depth, locals, (list, f) => list.flatMap((object) => f(object) ?? [])),
        () => {
          const [a, b] = [`o${this.names++}`, `o${this.names++}`];
          const [ours, theirs] = [0, 1].map(() => this.make('objects', depth, locals));
          const distance = this.make('number', depth, [...locals, a, b]);
          const between = (scope) => (x, y) => distance.value({ ...scope, [a]: x, [b]: y });
          return node(
            `match(${ours.text}, ${theirs.text}, (${a}, ${b}) => ${distance.text}, 9).filter(x => !isMissing(x))`,
            lift((x, y, scope) => partnersOf(x, y, between(scope), 9), ours, theirs),
          );
        },
        () => {
          const [a, b] = [0, 1].map(() => this.make('objects', depth, locals));
          return node(
            `concat(${a.text}, ${b.text})`,
            lift((x, y) => [...x, ...y], a, b),
          );
        },
        () => {
          const [objects, from] = [this.make('objects', depth, locals), this.make('number', depth, locals)];
          return node(
            `${objects.text}.slice(${from.text})`,
            lift((list, at) => list.slice(at), objects, from),
          );
        },
        () => {
          const [name, objects] = [`o${this.names++}`, this.make('objects', depth, locals)];
          const pt = this.make('number', depth, [...locals, name]);
          const changed = (list, scope) =>
            list.map((object) => ({ ...object, pt: pt.value({ ...scope, [name]: object }) }));
          return node(`${objects.text}.map(${name} => ({ ...${name}, pt: ${pt.text} }))`, lift(changed, objects));
        },
      ],
    };
  }
}
