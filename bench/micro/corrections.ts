import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readCorrectionSet } from '../../plugins/correction/correction-set.js';
import type { MicroContext, MicroRow } from '../micro.js';

const CASES = {
  jec: 'compound jet correction, 82 bins of formulas',
  uncertainty: 'jet uncertainty, 41 × 49 bins of formulas',
  table: 'scale factor table behind a string',
  random: 'hashprng, normal',
  network: 'lwtnn 3-32-32-2',
};

type PeerResults = Record<string, { seconds: number; rows: number; sum: number }>;

export async function measure(context: MicroContext): Promise<MicroRow[]> {
  const size = context.quick ? 50_000 : 1_000_000;
  const peer = (await context.python('corrections.py', context.workFolder, String(size))) as PeerResults;
  const set = readCorrectionSet(join(context.workFolder, 'corrections.json'));
  const inputs = new Float64Array(new Uint8Array(readFileSync(join(context.workFolder, 'inputs.f64'))).buffer);

  const results: MicroRow[] = [];
  for (const [name, what] of Object.entries(CASES)) {
    const { seconds, rows, sum } = peer[name];
    const correction = set.get(name);
    const evaluate = correction.bind(correction.inputs.map(({ type }) => (type === 'string' ? 'up' : undefined)));
    const values = new Float64Array(rows);
    const ours = await context.time(() => {
      for (let i = 0; i < rows; i++) values[i] = evaluate(inputs[i], inputs[size + i], inputs[2 * size + i]);
    });
    const ourSum = values.reduce((total, value) => total + value, 0);
    if (!(Math.abs(ourSum / sum - 1) < 1e-9)) throw new Error(`${name}: ${ourSum} against correctionlib's ${sum}`);
    results.push({
      what: `${what}, ${rows.toLocaleString('en')} values`,
      ours,
      peer: { name: 'correctionlib', seconds },
      target: { timesAsFast: 1 },
    });
  }
  return results;
}
