// Work that no variation changes is done once, and nothing else changes by that.
import { hoisted } from '../../../core/expr/ir/hoist.js';
import { specialize } from '../../../core/expr/ir/specialize.js';
import { Frame } from '../../../core/frame/frame.js';
import { analyze } from '../../support/analysis.js';
import { evaluate, eventsFile } from '../../support/events.js';

const config = {
  fileList: eventsFile({
    Jet_pt: [[40, 20], [35]],
    Jet_eta: [[0, 3], [0]],
    Jet_phi: [[1, 2], [3]],
    Muon_eta: [[0.1], [2]],
    Muon_phi: [[1], [2]],
    k: [-1, 1],
  }),
  systematicConfig: [{ name: 'scale', column: 'Jet_pt', up: 'Jet_pt * 1.1', down: 'Jet_pt * 0.9' }],
  defineConfig: { jets: 'Jet.filter(j => j.pt > 30 && Muon.every(m => deltaR(j, m) > 0.4)).sortBy(j => -j.pt)' },
};

function termsUnder(root) {
  const reached = new Set([root]);
  for (const { args } of reached) for (const arg of args) reached.add(arg);
  return reached;
}

/** The operators that a variation evaluates beside those of the nominal pass. */
async function ownOperators(text, rewrite) {
  let term;
  class Reader {
    static inject = [Frame];
    constructor(frame) {
      this.frame = frame;
    }

    book() {
      term = rewrite(this.frame.locate(text).value.term);
    }
  }
  await analyze(config, Reader);
  const sharedLists = [...termsUnder(specialize(term))].filter(({ isList }) => isList);
  const own = new Set([specialize(term, 'scaleUp')]);
  for (const each of own) if (!sharedLists.includes(each)) for (const arg of each.args) own.add(arg);
  return [...own].flatMap(({ form }) => form.operator ?? []);
}

test.each([
  ['jets.length', 'wrapAngle'],
  ['jets.sum(j => j.pt * cos(j.phi))', 'cos'],
  ['sinh(jets[0].eta) * jets[0].pt', 'sinh'],
])('no variation of %s repeats its %s', async (text, operator) => {
  expect(await ownOperators(text, (term) => term)).toContain(operator);
  expect(await ownOperators(text, hoisted)).not.toContain(operator);
});

test('a jet that is not selected causes no failure', async () => {
  const defineConfig = { scale: 'required(sqrt(k), "The root")' };
  const text = 'Jet.filter(j => j.pt > 30).sum(j => j.eta > 1 ? scale * exp(j.eta) : cos(j.eta))';
  expect(await evaluate({ ...config, defineConfig }, text, { variation: 'scaleUp' })).toEqual([1, 1]);
});

test('a jet that is only a fallback need not exist', async () => {
  const fileList = eventsFile({
    Jet_pt: [[], [10]],
    Jet_eta: [[], [3]],
    Muon_pt: [[9, 9], []],
    Muon_eta: [[1, 2], []],
  });
  const text = '(Jet[1] ?? Muon[1] ?? Jet.find(j => j.pt < 20)).eta';
  expect(await evaluate({ fileList, systematicConfig: config.systematicConfig }, text)).toEqual([2, 3]);
});
