import { analyze } from '../support/analysis.js';
import { eventsFile } from '../support/events.js';

test('kinematicFitConfig is refused with what to do', async () => {
  const run = analyze({ fileList: eventsFile({ x: [1] }), kinematicFitConfig: 'rows.txt' });
  await expect(run).rejects.toThrow(/kinematicFitConfig is not supported.*no kinematic fit/s);
});
