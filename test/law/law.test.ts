// However the work is cut, the outcome is that of one run. EVENTLOOM_SEEDS sets how many analyses are tried.
import { rmSync } from 'node:fs';
import { Desk } from '../support/desk.js';
import { groupsOf, histogramsOf, VARIATIONS } from './model.js';
import { configOf, diceOf, haveWeight, scenarioOf, sumOfWeights, writeEvents } from './scenario.js';

const FIRST_SEED = Number(process.env.EVENTLOOM_FIRST_SEED ?? 0);
const SEEDS = Array.from({ length: Number(process.env.EVENTLOOM_SEEDS ?? 12) }, (_, i) => FIRST_SEED + i);

function expectModel({ objects }, scenario) {
  const folders = [...objects.keys()].filter((path) => /^\w+\/x$/.test(path)).map((path) => path.split('/')[0]);
  expect(folders.sort()).toEqual(Object.keys(groupsOf(scenario)).sort());
  for (const variation of [undefined, ...VARIATIONS]) {
    for (const [group, events] of Object.entries(groupsOf(scenario, variation))) {
      for (const [name, { sumw, sumw2 }] of Object.entries(histogramsOf(events))) {
        const path = `${group}/${name}`;
        const found = objects.get(`${path}_${variation}`) ?? objects.get(path);
        const [ours, theirs] = [found, { sumw, sumw2 }].map((one) => [...one.sumw, ...one.sumw2]);
        const near = theirs.map((value) => expect.closeTo(value, 7));
        expect({ path, variation, sums: ours }).toEqual({ path, variation, sums: near });
      }
    }
  }
}

/** The scenario with skims for its files. They keep what either cut of `isolated` would. */
async function skimmed(desk, scenario, dice) {
  const config = configOf({ ...scenario, estimated: [] });
  const keys = { ...config, cutflowConfig: config.cutflowConfig.slice(0, 1), saveVariations: ['shift*'] };
  // A range of a preselected file has no sum of weights of its own.
  const isWhole = scenario.datasets.every(({ files }) => files.every(({ dropped }) => dropped === 0));
  const edge = 1 + dice.below(8);
  const ranges = isWhole && dice.chance(2) ? [{ lastEntry: edge }, { firstEntry: edge }] : [{}];
  const stems = ranges.map(() => desk.newPath(''));
  for (const [i, range] of ranges.entries()) {
    const saveConfig = ['x', 'iso', 'genWeight', 'sf', 'theory'];
    await desk.run({ ...keys, ...range, saveConfig, saveFile: `${stems[i]}_{sample}.root` });
  }
  const datasets = [];
  for (const dataset of scenario.datasets) {
    const parts = stems.map((stem) => `${stem}_${dataset.name}.root`);
    const paths = parts.length > 1 && dice.chance(2) ? [(await desk.merge(dice.shuffled(parts))).metaFile] : parts;
    datasets.push({ ...dataset, sumFrom: dataset.isData ? undefined : 'runs', files: paths.map((path) => ({ path })) });
  }
  return { ...scenario, datasets };
}

/** Two scenarios with half of each dataset's files, or the one if some half could not be normalised alone. */
function byFile(scenario, { shuffled }) {
  const halves = scenario.datasets.map((dataset) => {
    const files = shuffled(dataset.files);
    const choices = files.map((file) => [[file], files.filter((other) => other !== file)]);
    const sound = choices.find((piles) =>
      piles.every((pile) => pile.length > 0 && (dataset.isData || haveWeight(pile))),
    );
    return (sound ?? [files]).map((pile) => ({ ...dataset, files: pile, statedSum: sumOfWeights(dataset) }));
  });
  // A dataset that can't be halved is run in the first half alone, and with it those that go by its name.
  const isAlone = (i) => halves.some((one) => one.length === 1 && familyOf(one[0]) === familyOf(halves[i][0]));
  const sides = [0, 1].map((side) => halves.map((one, i) => (isAlone(i) ? scenario.datasets[i] : one[side])));
  const later = sides[1].filter((_, i) => !isAlone(i));
  return [
    { scenario: { ...scenario, datasets: sides[0] }, chosen: sides[0] },
    { scenario: { ...scenario, datasets: sides[1] }, chosen: later },
  ];
}

/** `sample=` takes the alternative samples and the estimates along with the dataset that it names. */
const familyOf = ({ name, standsFor }) => standsFor ?? name;

function bySample({ chosen, ...piece }, { chance }) {
  const first = new Set(chosen.map(familyOf).filter(() => chance(2)));
  return [true, false].map((side) => ({ ...piece, chosen: chosen.filter((one) => first.has(familyOf(one)) === side) }));
}

function byRange(piece, { below }) {
  const edge = 1 + below(10);
  return [{ lastEntry: edge }, { firstEntry: edge }].map((range) => ({ ...piece, range }));
}

function piecesOf(scenario, dice, isSkimmed) {
  let pieces = !isSkimmed && dice.chance(2) ? byFile(scenario, dice) : [{ scenario, chosen: scenario.datasets }];
  for (const cut of [bySample, byRange]) pieces = pieces.flatMap((one) => (dice.chance(2) ? cut(one, dice) : one));
  return pieces
    .filter(({ chosen }) => chosen.length > 0)
    .map(({ scenario, chosen, range }) => ({
      ...configOf(scenario),
      ...range,
      sample: [...new Set(chosen.map(familyOf))],
    }));
}

/** Halves that each list their own files can't know that a stated sum is that of both. */
const doubtsIn = ({ warnings }) => warnings.filter((warning) => !warning.includes('is taken to be that of them all'));

test.each(SEEDS)(
  'one run, and any cut of it, give what the model does: seed %i',
  async (seed) => {
    const [desk, dice] = [new Desk(), diceOf(seed)];
    const scenario = scenarioOf(dice);
    writeEvents(desk, scenario, dice);
    const whole = await desk.run(configOf(scenario));
    expect(whole.warnings).toEqual([]);
    expectModel(whole, scenario);

    const isSkimmed = dice.chance(3);
    const source = isSkimmed ? await skimmed(desk, scenario, dice) : scenario;
    let files = [];
    for (const piece of piecesOf(source, dice, isSkimmed)) {
      const keys = { ...piece, ...(dice.chance(2) && { taskSize: 0.002 }) };
      files.push(await (dice.chance(3) ? desk.runInterrupted(keys, dice.below(12)) : desk.run(keys)));
    }
    do {
      const [shuffled, count] = [dice.shuffled(files), 2 + dice.below(3)];
      files = [await desk.merge(shuffled.slice(0, count)), ...shuffled.slice(count)];
    } while (files.length > 1);
    expect(doubtsIn(files[0])).toEqual([]);
    expectModel(files[0], scenario);

    const redrawn = await desk.plot(configOf(source), files[0]);
    expect(doubtsIn(redrawn)).toEqual([]);
    const near = (row) => row.map((cell) => (typeof cell === 'number' ? expect.closeTo(cell, 6) : cell));
    expect(redrawn.yields).toEqual((await desk.plot(configOf(scenario), whole)).yields.map(near));
    rmSync(desk.folder, { recursive: true });
  },
  60_000,
);
