// Files small enough to work every yield out by hand.
import { Desk } from '../support/desk.js';

export const desk = new Desk();

/** Each has [3, 1] events in the histogram, of which [2, 0] are isolated. Their generator weights add up to [2, 4]. */
export const FILES = ['a.root', 'b.root', 'c.root', 'd.root'];
export const eventsOf = (id) => ({
  met: [10, 20, 30, 70],
  iso: [1, 1, 0, 0],
  genWeight: [2, -1, 1, 4],
  theory: [1, 1, 2, 2.25],
  run: [1, 2, 3, 4].map((run) => run + 10 * id),
  HLT_Mu: [true, true, false, false],
  HLT_MuEle: [false, true, true, true],
  luminosityBlock: [1, 1, 1, 1],
});
FILES.forEach((name, id) => desk.write(name, { Events: eventsOf(id) }));

export const MET = { name: 'met', variable: 'met', edges: [0, 50, 100] };
export const GENERATOR = { name: 'generator', value: 'genWeight', sample: 'mc' };

/** 4 pb in 10 /pb: 40 events, so that each of the file weighs 10. */
export const TOP = { name: 'top', xsec: 4, files: 'a.root' };
export const DATA = { name: 'obs', dtype: 'data', files: 'd.root' };

export const analysisOf = (datasets, keys = {}, manifest = { lumi: 10 }) => ({
  datasetManifest: { ...manifest, datasets },
  histogramConfig: [MET],
  ...keys,
});

export const run = (...args) => desk.run(analysisOf(...args));
export const check = (...args) => desk.check(analysisOf(...args));

/** Exactly these warnings. */
export const saying = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

/** Runs an analysis that must get no warning. */
export async function sound(...args) {
  const outcome = await run(...args);
  expect(outcome.warnings).toEqual([]);
  return outcome;
}
