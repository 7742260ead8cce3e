import { Frame } from '../../../core/frame/frame.js';
import { evaluateAll, eventsFile } from '../../support/events.js';
import { columnsOf, ExpressionMaker, randomEvents } from './random-expressions.js';

const SEEDS = Array.from({ length: Number(process.env.EVENTLOOM_SEEDS ?? 12) }, (_, seed) => seed + 1);
const events = randomEvents(1, 60);
const fileList = eventsFile(columnsOf(events), { clusterSize: 25 });
const withoutSignedZeros = (values) => values.map((value) => (value === 0 ? 0 : value));

class BatchFunctions {
  static inject = [Frame];
  constructor(frame) {
    this.initialize = () => {
      const declare = (name, parameter, returns, run) =>
        frame.defineBatchFunction(name, { parameters: [{ name: 'x', ...parameter }], returns, bind: () => run });
      declare('next', { type: 'number' }, 'float64', ({ columns: [x] }) => [
        { values: x.values.map((each) => each + 1 || 0) },
      ]);
      const returns = [{ pt: 'float64', eta: 'float64' }];
      declare('swapped', { type: 'collection', fields: ['eta', 'pt'] }, returns, ({ columns }) => columns);
    };
  }
}

/** Adds calls that have to be lifted out of their loops. */
class CallingMaker extends ExpressionMaker {
  calling(kind, depth, locals, textOf, valueOf) {
    const { leaves, compound } = ExpressionMaker.prototype[kind].call(this, depth, locals);
    const call = () => {
      const { text, value } = this.make(kind, depth, locals);
      return { text: textOf(text), value: (scope) => valueOf(value(scope)) };
    };
    return { leaves, compound: [...compound, call, call, call] };
  }

  number(depth, locals) {
    return this.calling(
      'number',
      depth,
      locals,
      (x) => `next(${x})`,
      (x) => (x ?? -1) + 1,
    );
  }

  objects(depth, locals) {
    const swapped = (objects) => objects?.map(({ pt, eta }) => ({ pt: eta, eta: pt ?? 0 })) ?? null;
    return this.calling('objects', depth, locals, (x) => `swapped(${x}.map(x => ({ ...x, pt: x.pt ?? 0 })))`, swapped);
  }
}

function expressionsFor(seed) {
  const maker = seed % 2 === 0 ? new ExpressionMaker(seed) : new CallingMaker(seed);
  const made = Array.from({ length: 12 }, (_, i) => maker.make(i % 3 ? 'number' : 'condition', 2 + (i % 3)));
  const cut = maker.make('condition', 2);
  return { made, cut, defineConfig: maker.definitions };
}

async function compare(config, made, selected, options) {
  const results = await evaluateAll(
    config,
    made.map(({ text }) => text),
    { ...options, managers: [BatchFunctions] },
  );
  made.forEach(({ text, value }, i) => {
    const context = { text, definitions: config.defineConfig };
    expect({ ...context, values: withoutSignedZeros(results[i]) }).toEqual({
      ...context,
      values: withoutSignedZeros(selected.map(value)),
    });
  });
}

test.each(SEEDS)('compiled expressions mean what plain JavaScript says, seed %i', async (seed) => {
  const { made, defineConfig } = expressionsFor(seed);
  await compare({ fileList, defineConfig }, made, events);
});

test.each(SEEDS)('under a variation they are as on input varied by hand, seed %i', async (seed) => {
  const { made, cut, defineConfig } = expressionsFor(-seed);
  const systematicConfig = [
    { name: 'shift', column: 'Jet_pt', up: '13 - Jet_pt', down: 'Jet_pt + 1' },
    { name: 'shift', column: 'met', up: 'met + Sum(Jet_pt)' },
  ];
  const varied = events.map((event) => ({
    ...event,
    Jet: event.Jet.map((jet) => ({ ...jet, pt: 13 - jet.pt })),
    met: event.Jet.reduce((sum, { pt }) => sum + pt, event.met),
  }));
  const config = { fileList, defineConfig, systematicConfig, cutflowConfig: [{ name: 'cut', cut: cut.text }] };
  await compare(config, made, varied.filter(cut.value), { variation: 'shiftUp' });
});
