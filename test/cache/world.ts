// An analysis with one of everything that a cache must notice, and the edits that can be made to it.
import { readdirSync, readFileSync, rmSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { diceOf } from '../law/scenario.js';
import { Desk } from '../support/desk.js';
import { writeRootFile } from '../support/write-trees.js';

const EVENTS = 120;
const UUID = [47, 63];
const times = (count, item) => Array.from({ length: count }, (_, i) => item(i));

const PLUGIN = (inCode) => `
import { readFileSync } from 'node:fs';
import { Frame } from 'eventloom';
const numberIn = (name) => Number(readFileSync(new URL(name, import.meta.url), 'utf8'));
export class Tools {
  static inject = [Frame];
  constructor(frame) { this.frame = frame; }
  initialize() {
    const [parameters, declared] = [[{ name: 'x', type: 'number' }], numberIn('declared.txt')];
    this.frame.defineFunction('ofCode', { parameters, bind: () => (x) => x * ${inCode}, fingerprint: () => declared });
    this.frame.defineFunction('ofFile', { parameters, bind: () => (x) => x * declared, fingerprint: () => declared });
    const secret = numberIn('secret.txt');
    this.frame.define('ofAnything', (x) => x * secret, ['x']);
  }
}`;

const VARIABLES = [
  ...['x', 'Jet_pt', 'jets.sum(j => j.pt)', 'score', 'smooth(x)', 'stepped(x)', 'ofCode(x)', 'ofFile(x)'],
  ...['ofAnything', 'extra.y', 'optional', 'x * gaussian("noise", event)'],
];

export const packsIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.(results|columns|part)$/.test(name))
    .map((name) => join(folder, name));

export class World extends Desk {
  cuts = [{ name: 'low', cut: 'x > 0.1' }];
  histograms = [];
  files = { mc: ['mc0.root'], data: ['data0.root'] };
  further = {};
  numbers = { jetCut: 0.3, shift: 1.1, fallback: 0.25, regionCut: 0.5 };
  factor = '1';
  #made = 0;

  constructor(seed) {
    super();
    this.dice = diceOf(seed);
    for (const name of ['mc0.root', 'data0.root']) this.writeEvents(name);
    for (const write of Object.values(this.writers)) write();
  }

  /** From 0.5 to 1.5, and always as long. */
  number() {
    return ((5000 + this.dice.below(10_000)) / 10_000).toFixed(4);
  }

  /** Not compressed, so that another file of the name has the same size. */
  writeEvents(name, names = ['x', 'w']) {
    const value = () => Math.fround(this.dice.below(1e6) / 1e6);
    const column = (name, type, valueOf, depth = 0) => ({ name, type, depth, data: times(EVENTS, valueOf) });
    const first = 1000 * Number(/\d+/.exec(name)?.[0] ?? 0);
    const Events = [
      column('run', 'uint32', () => 1),
      column('luminosityBlock', 'uint32', (i) => 1 + (i % 9)),
      column('event', 'uint64', (i) => BigInt(first + i)),
      ...names.map((each) => column(each, 'float32', value)),
      { ...column('Jet_pt', 'float32', (i) => times(i % 4, value), 1), counter: 'nJet' },
    ];
    writeRootFile(this.path(name), { Events }, { algorithm: 'none', clusterSize: 30 });
  }

  /** With the same size, UUID and time of modification. */
  disguise(name, write) {
    const [before, { mtime }] = [readFileSync(this.path(name)), statSync(this.path(name))];
    write();
    const after = readFileSync(this.path(name));
    expect(after.length).toBe(before.length);
    before.copy(after, UUID[0], ...UUID);
    writeFileSync(this.path(name), after);
    utimesSync(this.path(name), mtime, mtime);
  }

  writers = {
    friend: () => this.writeEvents('friend.root', ['y']),
    plugin: () => writeFileSync(this.path('tools.js'), PLUGIN(this.number())),
    declared: () => writeFileSync(this.path('declared.txt'), this.number()),
    secret: () => writeFileSync(this.path('secret.txt'), this.number()),
    certification: () => writeFileSync(this.path('golden.json'), JSON.stringify({ 1: [[1, 1 + this.dice.below(9)]] })),
    model: () =>
      writeFileSync(
        this.path('model.txt'),
        `base_score=[0.5]\nbooster[0]:\n0:[f0<0.5] yes=1,no=2,missing=1\n1:leaf=-${this.number()}\n2:leaf=${this.number()}\n`,
      ),
    payload: () => {
      const correction = (name, data) => ({
        ...{ name, data, version: 1 },
        ...{ inputs: [{ name: 'x', type: 'real' }], output: { name: 'y', type: 'real' } },
      });
      const content = times(2, () => this.number() / 2);
      const corrections = [
        correction('stepped', { nodetype: 'binning', input: 'x', edges: [0, 0.5, 1], content, flow: 'clamp' }),
        // This one is called, and not compiled in.
        correction('smooth', {
          ...{ nodetype: 'formula', parser: 'TFormula', variables: ['x'] },
          expression: `erf(x * ${this.number()})`,
        }),
      ];
      writeFileSync(this.path('payload.json'), JSON.stringify({ schema_version: 2, corrections }));
    },
  };

  addHistogram(variable = this.dice.pick(VARIABLES), more = {}) {
    this.histograms.push({ name: `h${this.#made++}`, variable, bins: 7, lowerBound: 0, upperBound: 1.5, ...more });
  }

  addEveryHistogram() {
    for (const variable of VARIABLES) this.addHistogram(variable);
  }

  keys() {
    const { cuts, histograms, files, numbers, further } = this;
    return {
      plugins: 'tools.js',
      taskSize: 0.005,
      datasetManifest: {
        lumi: 2,
        datasets: [
          { name: 'mc', xsec: 3, files: files.mc },
          { name: 'data', dtype: 'data', files: files.data },
        ],
      },
      friendConfig: [{ alias: 'extra', fileList: 'friend.root', defaults: { y: numbers.fallback } }],
      optionalBranchesConfig: [{ name: 'optional', type: 'float', default: numbers.fallback }],
      counterWeightBranch: 'w',
      goldenJsonConfig: 'golden.json',
      correctionConfig: ['stepped', 'smooth'].map((name) => ({ name, correctionName: name, file: 'payload.json' })),
      bdtConfig: [{ name: 'score', file: 'model.txt', inputVariables: 'x' }],
      defineConfig: { jets: `Jet.filter(j => j.pt > ${numbers.jetCut})` },
      weightConfig: [
        { name: 'generator', value: 'w', up: `w * ${numbers.shift}`, sample: 'mc' },
        { name: 'factor', value: this.factor, sample: 'mc' },
      ],
      systematicConfig: [{ name: 'scale', column: 'x', up: `x * ${numbers.shift}`, down: 'x * 0.9' }],
      regionConfig: [{ name: 'high', cut: `x > ${numbers.regionCut}` }],
      cutflowConfig: cuts,
      histogramConfig: histograms,
      ...further,
    };
  }

  #toggle(key, value) {
    if (key in this.further) delete this.further[key];
    else this.further[key] = value;
  }

  #someFile() {
    return this.dice.pick(Object.values(this.files).flat());
  }

  #spoil(how) {
    for (const path of packsIn(this.path('cache'))) if (this.dice.chance(2)) how(path, statSync(path).size);
  }

  edits = {
    ...this.writers,
    nothing: () => undefined,
    label: () => (this.dice.pick(this.histograms).label = `L${this.number()}`),
    addHistogram: () => this.addHistogram(),
    addSparseHistogram: () => {
      const axis = { variable: 'x', bins: 90, lowerBound: 0, upperBound: 1 };
      this.addHistogram('w', { axes: [axis, axis, axis] });
    },
    removeHistogram: () => this.histograms.length > 1 && this.histograms.shift(),
    bins: () => (this.dice.pick(this.histograms).upperBound = this.number()),
    variable: () => (this.dice.pick(this.histograms).variable = this.dice.pick(VARIABLES)),
    variations: () => this.#toggle('skipVariations', this.dice.pick(['scaleUp', 'generator*'])),
    cut: () => (this.cuts[0].cut = `x > ${this.number() / 4}`),
    addCut: () => {
      const variable = this.dice.pick(['score', 'smooth(x)', 'ofFile(x)', 'ofAnything', 'extra.y']);
      this.cuts[1] = { name: 'second', cut: `${variable} > 0.2` };
    },
    weight: () => (this.factor = this.dice.pick(VARIABLES.filter((variable) => variable !== 'Jet_pt'))),
    number: () => (this.numbers[this.dice.pick(Object.keys(this.numbers))] = this.number() / 2),
    addFile: () => {
      const sample = this.dice.pick(['mc', 'data']);
      const name = `${sample}${++this.#made}.root`;
      this.writeEvents(name);
      this.files[sample][this.dice.pick(['push', 'unshift'])](name);
    },
    reorderFiles: () => Object.values(this.files).forEach((files) => files.reverse()),
    firstEntry: () => this.#toggle('firstEntry', this.dice.below(40)),
    lastEntry: () => this.#toggle('lastEntry', 50 + this.dice.below(200)),
    taskSize: () => this.#toggle('taskSize', 0.002),
    removeFile: () => Object.values(this.files).forEach((files) => files.length > 1 && files.shift()),
    replaceFile: () => this.writeEvents(this.#someFile()),
    disguiseFile: (name = this.#someFile()) => this.disguise(name, () => this.writeEvents(name)),
    disguiseFriend: () => this.disguise('friend.root', this.writers.friend),
    flipBit: () =>
      this.#spoil((path, size) => {
        const bytes = readFileSync(path);
        bytes[this.dice.below(size)] ^= 1 << this.dice.below(8);
        writeFileSync(path, bytes);
      }),
    truncate: () => this.#spoil((path, size) => truncateSync(path, this.dice.below(size || 1))),
    removePacks: () => this.#spoil((path) => rmSync(path)),
  };

  /** Runs it with the cache and without, and gives what the first says of the cache once the two have agreed. */
  async compare(cacheKeys = {}) {
    const kept = await this.run({ ...this.keys(), cache: 'cache', ...cacheKeys });
    const plain = await this.run(this.keys());
    const outputsOf = ({ objects, warnings, printed }) => ({
      objects: [...objects].filter(([path]) => !/^(eventloom|provenance)\//.test(path)),
      warnings: warnings.map((warning) => warning.replace(/made\d+\.yaml/g, '')),
      printed: printed.split(/^(Cache:|Read \d+ events in)/m)[0],
    });
    expect(outputsOf(kept)).toEqual(outputsOf(plain));
    return /^Cache:.*(\n {2}.*)*/m.exec(kept.printed)[0];
  }
}
