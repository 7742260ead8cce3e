import { analyze } from '../support/analysis.js';
import { eventsFile } from '../support/events.js';

test.each([
  ['kinematicFitConfig', 'no kinematic fit'],
  ['taggerWorkingPointsConfig', 'Use bTagConfig'],
  ['taggerConfig', 'Use bTagConfig'],
])('%s is refused with what to do', async (key, remedy) => {
  const run = analyze({ fileList: eventsFile({ x: [1] }), [key]: 'rows.txt' });
  await expect(run).rejects.toThrow(new RegExp(`${key} is not supported.*${remedy}`, 's'));
});
