import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { succeed } from '../support/cli.js';
import { ROOT, scratch } from '../support/environment.js';

test('the example swaps its BDT for a network from the command line, and both find the signal', () => {
  const folder = scratch();
  for (const name of ['models', 'z-peak']) {
    cpSync(join(ROOT, 'analyses', name), join(folder, 'analyses', name), { recursive: true });
  }
  succeed(folder, 'toy', 'output/toy');
  const efficiencies = [[], ['model=analyses/models/network.onnx']].map((swap) => {
    const { stdout, stderr } = succeed(folder, 'run', 'analyses/models/analysis.yaml', ...swap);
    expect(stderr).toBe('');
    const counts = [...stdout.matchAll(/global +(\d+).*\nsignalLike +(\d+)/g)];
    const [dy, , signal] = counts.map(([, all, kept]) => kept / all);
    expect(dy).toBeLessThan(0.03);
    expect(signal).toBeGreaterThan(0.5);
    return signal;
  });
  expect(efficiencies[0]).not.toBe(efficiencies[1]);
});
