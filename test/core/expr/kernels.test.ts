// The compiled kernels, fused and with their work hoisted, against the plain interpreter on the terms as they were checked.
import fc from 'fast-check';
import { specialize } from '../../../core/expr/ir/specialize.js';
import { Frame } from '../../../core/frame/frame.js';
import { analyze } from '../../support/analysis.js';
import { eventsFile } from '../../support/events.js';
import { Failed, interpret } from './interpreter.js';
import { ExpressionMaker } from './random-expressions.js';

const SEEDS = Array.from({ length: Number(process.env.EVENTLOOM_SEEDS ?? 16) }, (_, seed) => seed + 1);

const pt = fc.oneof(
  { weight: 30, arbitrary: fc.integer({ min: 1, max: 48 }).map((n) => n / 4) },
  { weight: 1, arbitrary: fc.constantFrom(NaN, Infinity, -0) },
);
const objects = (most) => fc.array(fc.record({ pt, eta: fc.integer({ min: -3, max: 3 }) }), { maxLength: most });
const events = fc
  .sample(fc.record({ Jet: objects(6), Muon: objects(3), met: fc.nat(12), id: fc.bigInt(0n, 2n ** 64n - 1n) }), {
    seed: 2,
    numRuns: 70,
  })
  .map(({ Jet, Muon, met, id }, entry) => ({
    entry,
    met,
    id,
    tag: ['a', 'b', ''][entry % 3],
    ...Object.fromEntries(
      Object.entries({ Jet, Muon }).flatMap(([name, all]) => [
        [`n${name}`, all.length],
        [`${name}_pt`, all.map((one) => one.pt)],
        [`${name}_eta`, all.map((one) => one.eta)],
      ]),
    ),
  }));
const TYPED = 'entry:int32 met:uint8 id:uint64 tag:string Jet_pt:float32 Jet_eta:int16 Muon_pt:float64 Muon_eta:int32';
const columns = TYPED.split(' ').map((key) => [key, events.map((event) => event[key.split(':')[0]])]);
const fileList = eventsFile(Object.fromEntries(columns), { clusterSize: 30 });

// prettier-ignore
const TEMPLATES = {
  number: [
    '(N / N)', '(N % N)', 'sqrt(N)', 'cos(N)', 'atan2(N, N)', 'max(N, N)', 'round(N / 3)', 'abs(-N)', 'DeltaPhi(N, 9 * N)',
    '(trunc(N) & 5)', '(trunc(N) >> 1)', '(id % 7 + N)', '((id >> 60) * N)', 'random("salt", id, N)', 'required(N, "it")',
    'L.product(o => o.pt / 4 + N)', 'L.map(o => o.pt).stddev()', 'range(min(L.length, met)).sum(i => i * N)',
    'Sum(L.pt * L.eta)', 'L.map(o => sin(o.eta) * cos(o.eta) * o.pt).sum()', '[N, 2, N][N]',
    'ancestors(Jet, Jet[0], "eta").sum(o => o.pt)', 'combinations(L, 3).maxBy(([a, b, c]) => a.pt + b.eta * c.pt)[1].pt',
    'combinations(L, 2).sortBy(([a, b]) => a.pt - b.pt).slice(0, 2).sum(([a, b]) => a.eta * b.pt)',
  ],
  condition: ['(tag == "a")', 'isNaN(N)', 'isMissing(N)', '(id > N * 1e18)', 'L.some(o => Muon.every(m => hypot(m.eta - o.eta, 1) > N))'],
};

/** Adds the operations whose meaning only the terms say. */
class WiderMaker extends ExpressionMaker {
  widened(kind, depth, locals) {
    const { leaves, compound } = ExpressionMaker.prototype[kind].call(this, depth, locals);
    const part = (letter) => this.make(letter === 'N' ? 'number' : 'objects', depth, locals).text;
    const fromTemplate = () => ({ text: this.pick(TEMPLATES[kind]).replace(/\b[NL]\b/g, part) });
    return { leaves, compound: [...compound, ...compound.map(() => fromTemplate)] };
  }

  number(depth, locals) {
    return this.widened('number', depth, locals);
  }

  condition(depth, locals) {
    return this.widened('condition', depth, locals);
  }
}

const VARIATIONS = [undefined, 'shiftUp', 'shiftDown'];
const systematicConfig = [{ name: 'shift', column: 'Jet_pt', up: '13 - Jet_pt', down: 'Jet_pt / 2' }];

/** For each event that passes the cut and does not fail: its entry and the value. */
function expected(terms, variation) {
  const [cut, value] = terms.map(({ present, term }) => [present, term].map((each) => specialize(each, variation)));
  return events.flatMap((event) => {
    try {
      if (!cut.every((term) => interpret(term, event))) return [];
      return [[event.entry, interpret(value[0], event) ? Number(interpret(value[1], event)) : NaN]];
    } catch (error) {
      if (error instanceof Failed) return [];
      throw error;
    }
  });
}

test.each(SEEDS)('kernels give what the interpreter does, and fail where it does, seed %i', async (seed) => {
  const maker = new WiderMaker(seed);
  const cuts = ['met >= 0', ...[1, 2].map(() => maker.make('condition', 2).text)];
  const texts = Array.from({ length: 12 }, (_, i) => maker.make(i % 4 ? 'number' : 'condition', 1 + (i % 3)).text);
  const cases = [];
  class Collector {
    static inject = [Frame];
    constructor(frame) {
      this.frame = frame;
    }

    book() {
      texts.forEach((text, index) => {
        const [cut, value] = [cuts[index % 3], `+(${text})`];
        let terms;
        try {
          terms = [cut, value].map((each) => this.frame.locate(each).value);
        } catch (error) {
          // Such as a bit operation on a constant that is not whole.
          if (error.name === 'ConfigError') return;
          throw error;
        }
        const booked = this.frame.accumulate({
          selection: [cut, `(${value} ?? 0) != 0.123456`],
          lenient: true,
          inputs: ['entry', value],
          create: () => [],
          fill: (rows, { columns: [entries, results] }) =>
            entries.values.forEach((entry, k) => rows.push([entry, results.values[k]])),
          merge: (total, part) => void total.push(...Array.from(part, (row) => [...row])),
        });
        cases.push({ text, cut, terms, booked });
      });
    }
  }
  await analyze({ fileList, defineConfig: maker.definitions, systematicConfig }, Collector);
  expect(cases.length).toBeGreaterThan(6);
  for (const { text, cut, terms, booked } of cases) {
    for (const variation of VARIATIONS) {
      const context = { text, cut, variation, definitions: maker.definitions };
      expect({ ...context, rows: booked.get(variation) }).toEqual({ ...context, rows: expected(terms, variation) });
    }
  }
});
