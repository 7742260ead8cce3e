import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describeWithDataAndPeers, describeWithPeers, python, scratch, sharedData } from '../../support/environment.js';
import { correction, dice, document, formula, setOf } from './builders.js';
import { randomCorrections } from './random-trees.js';

const EVALUATE = `
import json, sys
from correctionlib._core import CorrectionSet
corrections = CorrectionSet.from_file(sys.argv[1])
def evaluate(correction, point):
    values = [float(v) if i.type == "real" else v for i, v in zip(correction.inputs, point)]
    try:
        return repr(correction.evaluate(*values)).replace("inf", "Infinity")
    except (RuntimeError, IndexError) as error:
        return "error" if "Index" in str(error) else "undecided"
def find(name):
    return corrections.compound[name] if name in corrections.compound else corrections[name]
print(json.dumps({name: [evaluate(find(name), p) for p in points] for name, points in json.load(open(sys.argv[2])).items()}))
`;

/** correctionlib refuses `1` where it expects a real number. */
const withDecimalPoints = (json) =>
  JSON.stringify(json, (key, value) =>
    Number.isInteger(value) && !/^(n|key|index|version|schema_version)$/.test(key) ? `<${value}.0>` : value,
  ).replace(/"<(-?\d+\.0)>"/g, '$1');

function attempt(evaluate) {
  try {
    return evaluate();
  } catch (error) {
    if (!/has no entry|covers/.test(error.message)) throw error;
    return 'error';
  }
}

/** Compares with the strings fixed and with them open, and returns how many finite values agreed. */
function compare(json, file, points, tolerance = 1e-12) {
  const folder = scratch({ 'points.json': JSON.stringify(points), 'set.json': file ? '' : withDecimalPoints(json) });
  const expected = python(EVALUATE, file ?? join(folder, 'set.json'), join(folder, 'points.json'));
  const set = setOf(json);
  const differences = [];
  let finite = 0;
  for (const [name, list] of Object.entries(points)) {
    const tested = set.get(name);
    const open = tested.bind();
    list.forEach((point, i) => {
      const text = expected[name][i];
      // correctionlib has no answer when a wrapped value is rounded onto the last edge.
      if (text === 'undecided') return;
      const want = text === 'error' ? text : Number(text);
      const constants = point.map((value) => (typeof value === 'string' ? value : undefined));
      const numbers = point.filter((value) => typeof value !== 'string');
      // A constant that no category lists is refused at once, even if this point would not reach a category.
      const bound = attempt(() => tested.bind(constants));
      const results = [attempt(() => open(...point)), ...(bound === 'error' ? [] : [attempt(() => bound(...numbers))])];
      for (const got of results) {
        const isClose = Number.isFinite(want) && Math.abs(got - want) <= tolerance * Math.max(1, Math.abs(want));
        if (!isClose && !Object.is(got, want)) differences.push({ name, point, got, want });
      }
      finite += Number.isFinite(want);
    });
  }
  expect(differences.slice(0, 5)).toEqual([]);
  return finite;
}

/** The edges and keys that each input meets anywhere in a tree. */
function landmarks(node, found = {}) {
  if (typeof node !== 'object' || node === null) return found;
  const marks =
    node.nodetype === 'binning' ? node.edges : node.nodetype === 'category' ? node.content.map((item) => item.key) : [];
  for (const mark of marks) (found[node.input] ??= new Set()).add(mark);
  for (const child of Object.values(node)) landmarks(child, found);
  return found;
}

describeWithDataAndPeers('real files agree with correctionlib', () => {
  test.each(['agc_corrections.json', 'lwtnn_example.json', 'jet_jerc_Summer22_V3.json.gz'])('%s', (name) => {
    const bytes = readFileSync(sharedData(name));
    const json = JSON.parse(String(name.endsWith('.gz') ? gunzipSync(bytes) : bytes));
    const { real, pick, times } = dice(1);
    const points = {};
    for (const { name, inputs, data, stack } of [...json.corrections, ...(json.compound_corrections ?? [])]) {
      const found = landmarks(data ?? json.corrections.filter((member) => stack.includes(member.name)));
      const draw = ({ name, type }) => {
        const marks = [...(found[name] ?? [])];
        if (type === 'string') return pick([...marks, 'other']);
        const anywhere = /eta|phi/i.test(name) ? real(-5.5, 5.5) : Math.exp(real(-1, /pt/i.test(name) ? 9 : 4.5));
        return pick([anywhere, pick(marks) ?? anywhere]);
      };
      points[name] = times(120, () => inputs.map(draw));
    }
    expect(compare(json, sharedData(name), points)).toBeGreaterThan(80 * Object.keys(points).length);
  });
});

describeWithPeers('made-up corrections agree with correctionlib', () => {
  test.each([1, 2])('random trees of seed %i', (seed) => {
    const { json, points } = randomCorrections(seed, 100);
    expect(compare(json, undefined, points)).toBeGreaterThan(3000);
  });

  test('flat hashprng numbers agree to the last bit, for keys of any length', () => {
    const { real, integer, times } = dice(4);
    const corrections = times(13, (length) => {
      const inputs = Object.fromEntries(times(length + 1, (i) => [`v${i}`, i % 2 ? 'int' : 'real']));
      return correction(`hash${length}`, inputs, {
        nodetype: 'hashprng',
        inputs: Object.keys(inputs),
        distribution: 'stdflat',
      });
    });
    const draw = ({ type }) =>
      type === 'real' ? real(-100, 100) : integer(-(2 ** 26), 2 ** 26) * integer(0, 2 ** 26) + 1;
    const points = Object.fromEntries(corrections.map(({ name, inputs }) => [name, times(50, () => inputs.map(draw))]));
    expect(compare(document(corrections), undefined, points, 0)).toBe(13 * 50);
  });

  test('erf agrees to rounding', () => {
    const json = document([correction('erf', { x: 'real' }, formula('erf(x) / min(abs(x), 1)'))]);
    const points = [1e-300, 1e-9, ...dice(5).times(1400, (i) => (i - 700.5) / 100)].map((x) => [x]);
    expect(compare(json, undefined, { erf: points }, 4e-15)).toBe(points.length);
  });
});
