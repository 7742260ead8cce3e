// Also times the XGBoost model at EVENTLOOM_BENCH_BDT, or else agc_model_even.json if ../shared has it.
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { packagePath } from '../../core/package-root.js';
import { loadModel } from '../../plugins/model/load-model.js';
import type { MicroContext, MicroRow } from '../micro.js';

const BATCH_ROWS = 4096;
const AGC_MODEL = packagePath('../shared/data/agc_model_even.json');

interface Case {
  readonly what: string;
  readonly peer: string;
  readonly model: string;
  readonly stem: string;
  readonly passes: number;
  readonly seconds: number;
}

const readDoubles = (path: string): Float64Array => new Float64Array(new Uint8Array(readFileSync(path)).buffer);

export async function measure(context: MicroContext): Promise<MicroRow[]> {
  const rows = (context.quick ? 2 : 24) * BATCH_ROWS;
  const ownTrees = process.env.EVENTLOOM_BENCH_BDT
    ? [resolve(process.env.EVENTLOOM_BENCH_BDT)]
    : [AGC_MODEL].filter(existsSync);
  const cases = await context.python('models.py', context.workFolder, String(rows), String(BATCH_ROWS), ...ownTrees);
  const results: MicroRow[] = [];
  for (const { what, peer, model: path, stem, passes, seconds } of cases as Case[]) {
    const features = readDoubles(`${stem}.features`);
    const names = Array.from({ length: features.length / rows }, (_, index) => `x${index}`);
    const { model } = await loadModel(path, names);
    const score = model.bind(names.map((text) => ({ text, isArray: false, isBoolean: false })));
    const scores = new Float64Array(rows);
    // Unlike the library's, this time includes turning columns of doubles into the model's input.
    const ours = await context.time(async () => {
      for (let done = 0; done < passes * rows; done += BATCH_ROWS) {
        const first = done % rows;
        const columns = names.map((_, index) => ({
          values: features.subarray(index * rows + first).subarray(0, BATCH_ROWS),
        }));
        scores.set((await score({ size: BATCH_ROWS, columns }))[0], first);
      }
    });
    await model.dispose?.();
    if (!readDoubles(`${stem}.scores`).every((expected, row) => Math.abs(scores[row] - expected) < 1e-6)) {
      throw new Error(`${what}: the scores differ from those of ${peer}`);
    }
    results.push({
      what: `${what}, ${passes * rows} rows`,
      ours,
      peer: { name: peer, seconds },
      target: { timesAsFast: peer === 'XGBoost' ? 0.8 : 1 },
    });
  }
  return results;
}
