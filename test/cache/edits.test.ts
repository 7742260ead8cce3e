// Whatever is edited, a run with a cache gives what one without it gives. EVENTLOOM_SEEDS sets how many sequences are tried.
import { World } from './world.js';

const FIRST_SEED = Number(process.env.EVENTLOOM_FIRST_SEED ?? 0);
const SEEDS = Array.from({ length: Number(process.env.EVENTLOOM_SEEDS ?? 3) }, (_, i) => FIRST_SEED + i);
const STEPS = 16;

test.each(SEEDS)('a random sequence of edits changes no bit, from the seed %i', async (seed) => {
  const world = new World(seed);
  const { dice } = world;
  for (let count = 0; count < 4; count++) world.addHistogram();
  const said = [await world.compare()];
  for (let step = 0; step < STEPS; step++) {
    do world.edits[dice.pick(Object.keys(world.edits))]();
    while (dice.chance(3));
    said.push(await world.compare(dice.chance(8) ? { cacheSize: '20kB' } : {}));
  }
  expect(said.join()).toMatch(/Reused all/);
});

test('each edit in turn changes no bit, with a histogram of everything', async () => {
  const world = new World(1);
  world.addEveryHistogram();
  await world.compare();
  for (const [name, edit] of Object.entries(world.edits)) {
    edit();
    await expect(world.compare().then(() => name)).resolves.toBe(name);
  }
});
