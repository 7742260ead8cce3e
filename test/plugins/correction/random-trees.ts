import { binning, category, compound, correction, dice, document, formula } from './builders.js';

const INPUTS = { a: 'real', s: 'string', b: 'real', n: 'int', c: 'real', id: 'int' };
const REALS = ['a', 'b', 'c'];
const STRINGS = ['nominal', 'up', 'down', '__proto__'];
// prettier-ignore
const UNARY = [
  'abs', 'sqrt', 'exp', 'log', 'log10', 'erf', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan',
  'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh',
];
const ACTIVATIONS = ['linear', 'rectified', 'sigmoid', 'hard_sigmoid', 'tanh', 'softmax', 'abs', 'elu'];

/** Corrections with every kind of node, and points of which many lie on their edges. */
export function randomCorrections(seed, count) {
  const { integer, real, decimal, pick, times } = dice(seed);
  const numbers = (length) => times(length, () => decimal(-1, 1));

  function text(depth, operators) {
    const atom = () => {
      const kind = depth === 0 ? 0 : integer(0, 4);
      if (kind === 1) return `${pick(UNARY)}(${text(depth - 1, operators)})`;
      if (kind === 2)
        return `${pick(['max', 'min', 'pow', 'atan2'])}(${text(depth - 1, operators)}, ${text(0, operators)})`;
      if (kind === 3) return `(${text(depth - 1, operators)})`;
      return pick(['x', 'y', 'x[2]', '[0]', '[1]', '2', '2.5e-1', `${decimal(0, 3)}`]);
    };
    return times(integer(1, 3), (i) => (i ? pick(operators) : '') + pick(['', '', '', '-']) + atom()).join('');
  }
  const ARITHMETIC = ['+', '-', '*', '/', ' + ', '*', '^'];
  const LOGIC = ['+', '*', '<', '>', '<=', '>=', '==', '!=', '&&', '||'];
  const randomFormula = () =>
    formula(
      text(
        ...pick([
          [2, ARITHMETIC],
          [0, LOGIC],
        ]),
      ),
      times(3, () => pick(REALS)),
      numbers(2),
    );

  function edges(flow) {
    const n = pick([1, 2, 2, 3, 4, 7]);
    if (integer(0, 2) === 0) return [n, { n, low: integer(-6, -1) / 2, high: integer(1, 6) / 2 }];
    let edge = integer(-30, -5);
    const list = times(n + 1, () => (edge += integer(1, 15)) / 10);
    if (flow !== 'wrap' && integer(0, 3) === 0) list[0] = '-inf';
    if (flow !== 'wrap' && integer(0, 3) === 0) list[n] = pick(['inf', '+inf']);
    return [n, list];
  }

  function network() {
    const dense = (from, to) => ({ weights: numbers(from * to), bias: numbers(to), activation: 'linear' });
    const withAlpha = { function: pick(['elu', 'leakyrelu', 'swish']), alpha: decimal(0, 1) };
    const middle = pick([
      { architecture: 'dense', ...dense(5, 5), activation: withAlpha },
      { architecture: 'normalization', weights: numbers(5), bias: numbers(5) },
      { architecture: 'maxout', sublayers: [dense(5, 5), dense(5, 5)] },
      { architecture: 'highway', activation: 'tanh', components: { t: dense(5, 5), carry: dense(5, 5) } },
    ]);
    const opaque = {
      inputs: ['c', 'a', 'n'].map((name) => ({ name, offset: decimal(-1, 1), scale: decimal(0.5, 2) })),
      layers: [
        { architecture: 'dense', ...dense(3, 5), activation: pick(ACTIVATIONS) },
        middle,
        { architecture: 'dense', ...dense(5, 2), activation: pick(ACTIVATIONS) },
      ],
      outputs: ['p', 'q'],
    };
    return { nodetype: 'lwtnn', opaque, finalizer: formula('x + [0] * y', ['q', 'p'], [3]) };
  }

  function node(depth) {
    const child = () => node(depth - 1);
    const flow = pick([() => 'clamp', () => 'clamp', () => 'wrap', () => 'error', child]);
    const binned = () => pick([...REALS, 'n']);
    const leaves = [
      () => decimal(-2, 2),
      randomFormula,
      randomFormula,
      () => ({ nodetype: 'formularef', index: integer(0, 1), parameters: numbers(2) }),
      () => ({
        nodetype: 'hashprng',
        inputs: times(integer(1, 9), () => pick([...REALS, 'n', 'id'])),
        distribution: pick(['stdflat', 'stdnormal', 'normal']),
      }),
      network,
    ];
    const branches = [
      () => {
        const mode = flow();
        const [n, list] = edges(mode);
        return binning(binned(), list, times(n, child), mode);
      },
      () => {
        const mode = flow();
        const axes = times(integer(1, 2), () => edges(mode));
        const cells = axes.reduce((product, [n]) => product * n, 1);
        return {
          nodetype: 'multibinning',
          inputs: axes.map(binned),
          edges: axes.map(([, list]) => list),
          content: times(cells, child),
          flow: mode,
        };
      },
      () =>
        category(
          's',
          STRINGS.slice(0, integer(2, 4)).map((key) => [key, child()]),
          pick([() => null, child])(),
        ),
      () =>
        category(
          'n',
          [2, -1, 0, 1, -2].slice(0, integer(3, 5)).map((key) => [key, child()]),
          pick([() => null, child])(),
        ),
      () => ({
        nodetype: 'transform',
        input: binned(),
        rule: formula(pick(['abs(x)', 'x*y', '0.5-x']), ['a', 'b']),
        content: child(),
      }),
    ];
    return pick(depth <= 0 ? leaves : branches)();
  }

  const generic = () => ({ generic_formulas: times(2, () => ({ ...randomFormula(), parameters: null })) });
  const trees = times(count, (i) => correction(`tree${i}`, INPUTS, node(i % 4), generic()));
  const smooth = times(4, (i) =>
    correction(`smooth${i}`, { c: 'real', a: 'real' }, formula('[0] + cos(x + y) / 2', ['a', 'c'], [decimal(1, 2)])),
  );
  const compounds = ['+', '*', '/'].flatMap((input_op) =>
    ['+', '*', '/', 'last'].map((output_op) => {
      const stack = [pick(trees).name, ...times(integer(0, 3), () => pick(smooth).name)];
      return compound(`stack${input_op}${output_op}`, INPUTS, stack, {
        inputs_update: ['a', 'c'].slice(integer(0, 2)),
        input_op,
        output_op,
      });
    }),
  );
  const coordinate = () => pick([real(-2, 2), real(-4, 4), integer(-30, 30) / 10, integer(-6, 6) / 2]);
  const point = () => [
    coordinate(),
    pick(STRINGS),
    coordinate(),
    integer(-2, 2),
    coordinate(),
    integer(-(2 ** 20), 2 ** 20) * 2 ** 20 + integer(0, 999),
  ];
  const points = Object.fromEntries([...trees, ...compounds].map(({ name }) => [name, times(60, point)]));
  return { json: document([...trees, ...smooth], compounds), points };
}
