import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readRochesterTables, rochesterFunction } from '../../plugins/momentum/rochester/rochester.js';
import type { MicroContext, MicroRow } from '../micro.js';

type PeerResults = Record<string, { seconds: number; rows: number; sum: number }>;

export async function measure(context: MicroContext): Promise<MicroRow[]> {
  const size = context.quick ? 20_000 : 1_000_000;
  const peer = (await context.python('rochester.py', context.workFolder, String(size))) as PeerResults;
  const tables = readRochesterTables(join(context.workFolder, 'rochester.txt'));
  const inputs = new Float64Array(new Uint8Array(readFileSync(join(context.workFolder, 'inputs.f64'))).buffer);
  const [charge, pt, eta, phi, genPt, layers, u] = Array.from({ length: 7 }, (_, i) => inputs.subarray(i * size));

  const results: MicroRow[] = [];
  for (const [name, { seconds, rows, sum }] of Object.entries(peer)) {
    const evaluate = rochesterFunction(tables, name === 'data', name === 'uncertainty' ? 'uncertainty' : 'factor');
    const values = new Float64Array(rows);
    const ours = await context.time(() => {
      for (let i = 0; i < rows; i++) values[i] = evaluate(charge[i], pt[i], eta[i], phi[i], genPt[i], layers[i], u[i]);
    });
    const ourSum = values.reduce((total, value) => total + value, 0);
    if (!(Math.abs(ourSum / sum - 1) < 1e-9)) throw new Error(`${name}: ${ourSum} against coffea's ${sum}`);
    results.push({
      what: `Rochester correction, ${name}, ${rows.toLocaleString('en')} muons`,
      ours,
      peer: { name: 'coffea', seconds },
      target: { timesAsFast: 1 },
    });
  }
  return results;
}
