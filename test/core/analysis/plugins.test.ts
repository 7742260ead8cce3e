import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  columnName,
  Config,
  ConfigError,
  Frame,
  NamedObjectManager,
  number,
  rows,
  text,
  WeightManager,
} from 'eventloom';
import { fromColumns } from 'eventloom/testing';
import { HOST } from '../../../api/host.js';
import { Analysis } from '../../../core/analysis/analysis.js';
import { scratch } from '../../support/environment.js';

const events = (config = {}) => fromColumns({ x: [1, 2, 3] }, config);
const failure = (analyzer) =>
  analyzer.run().then(
    () => 'It ran.',
    ({ message }) => message,
  );

const defining = (name, value) => `
  class Manager {
    static inject = [Frame];
    constructor(frame) { this.frame = frame; }
    initialize() { this.frame.define('${name}', (x) => ${value}, ['x']); }
  }`;

describe('loading', () => {
  const folder = scratch({
    'main.ts': `
      import { threadId } from 'node:worker_threads';
      import { inject, injectable } from 'tsyringe';
      import { Frame } from 'eventloom';
      import { triple } from './lib/helper.js';
      import table from './table.json' with { type: 'json' };
      import library from 'library';
      enum Step { One = 1 }
      const late: number = await Promise.resolve(Step.One);
      @injectable()
      export default class Main {
        constructor(@inject(Frame) private readonly frame: Frame) {}
        initialize(): void {
          this.frame.define('ts', (x: number) => triple(x) + table.offset + late + library.one, ['x']);
          this.frame.define('thread', () => threadId, []);
        }
      }`,
    'lib/helper.ts': `import './cycle'; export const triple = (x: number): number => 3 * x;`,
    'lib/cycle.ts': `import './helper';`,
    'table.json': '\ufeff{ "offset": 100 }',
    'old.cjs': `const { Frame } = require('eventloom'); ${defining('cjs', "x + require('./two.cjs')")}; require('./two.cjs'); module.exports = Manager;`,
    'two.cjs': 'module.exports = 2;',
    'node_modules/library/index.js': 'exports.one = 1;',
    'node_modules/@lab/weights/package.json':
      '{ "name": "@lab/weights", "type": "module", "exports": "./src/main.js" }',
    'node_modules/@lab/weights/src/main.js': `export { Manager } from './manager.js';`,
    'node_modules/@lab/weights/src/manager.js': `import { Frame } from 'eventloom'; export ${defining('packaged', '-x')}`,
    'node_modules/eventloom/index.js': 'throw new Error("Another copy was loaded.");',
    'config.yaml': 'plugins: [main.ts, old.cjs, "@lab/weights"]',
  });

  test('TypeScript, CommonJS and a package run on two threads, against this copy of the program', async () => {
    const analyzer = events({ preset: join(folder, 'config.yaml'), threads: 2, taskSize: 1 });
    const results = await analyzer.take(['ts', 'cjs', 'packaged', 'thread']).run();
    expect(['ts', 'cjs', 'packaged'].map((name) => results.values(name))).toEqual([
      [105, 108, 111],
      [3, 4, 5],
      [-1, -2, -3],
    ]);
    expect(new Set(results.values('thread')).size).toBe(2);
    expect(results.text('provenance/code.hash')).toMatch(/^[\da-f]{64} {2}.*lib\/helper\.ts$/m);
  });

  test('a spec holds the code as it was', async () => {
    const analysis = await Analysis.load(Config.load(join(folder, 'config.yaml')), HOST);
    expect(analysis.libraries()).toEqual([join(folder, 'node_modules/library/index.js')]);
    const spec = JSON.parse(JSON.stringify(analysis.spec()));
    for (const path of analysis.sourceFiles()) rmSync(path);
    writeFileSync(join(folder, 'main.ts'), 'throw new Error("Edited.");');
    expect((await Analysis.fromSpec(spec, HOST)).outsiders.map(({ name }) => name)).toEqual([
      'Main',
      'Manager',
      'Manager',
    ]);
  });

  test.each([
    ['const a = 1;\nlet b = ;', /bad\.ts:2:9: .*can't be compiled: Unexpected token/],
    ['\n\nthrow new Error("No.");', /bad\.ts:3: The plugin .*bad\.ts failed in loading: No\./],
    ['import "./index.js";', /bad\.ts: .*There is no module "\.\/index\.js"/],
    ['import { rowz } from "eventloom";\nrowz({});', /bad\.ts:2: .*exports no "rowz"\.\n {2}Did you mean "rows"/],
    ['import { fail } from "library";\nfail(40);', /bad\.ts:2: .*failed in loading: Deep/],
    ['export const a = 1;', /exports no manager and no analysis/],
    ['export default () => {\n  null.x;\n};', /bad\.ts:2: .*bad\.ts failed in its analysis code/],
    ['export default (a) => {\n  a.define("y", "z");\n};', /bad\.ts:2: "z" is not defined/],
  ])('a faulty file is named, with its line: %j', async (source, message) => {
    const library = "exports.fail = (n) => { if (n === 0) throw new Error('Deep'); return 1 + exports.fail(n - 1); };";
    const home = scratch({ 'bad.ts': source, 'node_modules/library/index.js': library });
    expect(await failure(events().use(join(home, 'bad.ts')))).toMatch(message);
  });

  test('the hash of a plugin is the same when it comes from the cache', async () => {
    const config = Config.fromObject({ plugins: join(scratch({ 'new.ts': 'export default () => 1;' }), 'new.ts') });
    const hashes = async () => (await Analysis.load(config, HOST)).codeHashes();
    expect(await hashes()).toEqual(await hashes());
  });

  test('a missing plugin', async () => {
    expect(await failure(events({ plugins: join(folder, 'tables.ts') }))).toMatch(
      /There is no plugin ".*tables\.ts"\.\n {2}Looked for/,
    );
    expect(await failure(events({ plugins: 'absent' }))).toContain('no package that is installed');
  });
});

describe('a failure names the plugin and the hook', () => {
  const fail = () => {
    throw new Error('No.');
  };
  const counter = { inputs: ['x'], create: () => ({ n: 0 }), fill() {}, merge() {} };
  const faulty = (hooks) =>
    class Faulty {
      static inject = [Frame];
      constructor(frame) {
        hooks.construct?.();
        for (const [name, hook] of Object.entries(hooks)) this[name] = () => hook(frame);
      }
    };
  const withY = (initialize) => ({ initialize, book: (frame) => frame.accumulate({ ...counter, inputs: ['y'] }) });

  test.each([
    ['its constructor', { construct: fail }],
    ...['initialize', 'book', 'finalize', 'dispose'].map((hook) => [hook, { [hook]: async () => fail() }]),
    ...['create', 'fill', 'seal', 'merge'].map((hook) => [
      `${hook} of its accumulator`,
      { book: (frame) => frame.accumulate({ ...counter, [hook]: fail }) },
    ]),
    [
      'the batch function of y',
      withY((frame) => frame.defineBatch({ inputs: ['x'], outputs: { y: 'float64' }, run: async () => fail() })),
    ],
    ['the definition of y', withY((frame) => frame.define('y', fail))],
  ])('%s', async (hook, hooks) => {
    expect(await failure(events().use(faulty(hooks)))).toMatch(
      new RegExp(`plugins.test.ts:\\d+: Faulty failed in ${hook}: No\\.`),
    );
  });

  test('a function of one event, with the event', async () => {
    const message = await failure(
      events().use(faulty(withY((frame) => frame.define('y', (x) => (x > 1 ? fail() : x), ['x'])))),
    );
    expect(message).toMatch(/plugins.test.ts:\d+: .*No\..*the function of y.*entry 1 /s);
  });

  test.each([
    ['must be an object', { create: () => 0, merge: (a, b) => a + b }],
    ['in place', { merge: (a, b) => ({ n: a.n + b.n }) }],
  ])('an accumulator that would lose its sums: %s', async (message, parts) => {
    expect(
      await failure(events().use(faulty({ book: (frame) => frame.accumulate({ ...counter, ...parts }) }))),
    ).toContain(message);
  });
});

describe('replacing a manager', () => {
  const weightConfig = [{ name: 'w', value: 'x' }];
  class Doubled extends WeightManager {
    static replaces = WeightManager;
    static settings = { factor: number().default(2) };
    addScaleFactor(name, value) {
      super.addScaleFactor(name, `2 * ${value}`);
    }
  }

  test('those that inject it get the stand-in', async () => {
    const results = await events({ weightConfig }).use(Doubled).run();
    expect([results.bins('yields'), results.text('provenance/plugin.weights'), results.warnings]).toEqual([
      [12],
      'Doubled',
      [],
    ]);
  });

  test('rivals are refused', async () => {
    expect(
      await failure(
        events()
          .use(Doubled)
          .use(class Other extends Doubled {}),
      ),
    ).toContain('Both Doubled and Other replace');
    class Clash {
      static settings = { weightConfig: rows({ file: text() }) };
    }
    expect(await failure(events().use(Clash))).toContain('Both Clash and WeightManager declare the key "weightConfig"');
  });
});

describe('NamedObjectManager', () => {
  class Powers extends NamedObjectManager {
    static settings = { powerConfig: rows({ name: columnName(), power: number() }) };
    async load({ power }) {
      if (power < 0) throw new ConfigError('It is negative.');
      return (x) => x ** power;
    }
  }
  const powerConfig = [
    { name: 'square', power: 2 },
    { name: 'forData', power: 3, sample: 'data' },
  ];

  test('holds the objects of the rows that apply', async () => {
    const analyzer = events({ powerConfig }).use(Powers);
    const results = await analyzer
      .use((each) => each.define('y', each.getPlugin('Powers').getObject('square'), ['x']))
      .take('y')
      .run();
    expect([results.values('y'), results.getPlugin(Powers).getNames()]).toEqual([[1, 4, 9], ['square']]);
    expect(() => results.getPlugin(Powers).getObject('squar')).toThrow('Did you mean "square"?');
  });

  test('reports a failure at its row', async () => {
    const preset = join(scratch({ 'a.yaml': 'powerConfig:\n  - { name: p, power: -1 }' }), 'a.yaml');
    expect(await failure(events({ preset }).use(Powers))).toMatch(
      /a\.yaml:2:\d+: Powers failed in initialize: "p" can't be set up\. It is negative/,
    );
  });
});
