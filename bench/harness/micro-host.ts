import type { MicroBenchmark } from '../micro.js';
import { EVENTLOOM } from './engines.js';
import { jsonOutput, output } from './processes.js';
import { median } from './results.js';
import { benchPath } from './workspace.js';

/** The main function of a micro-benchmark's process. The rows are the last line that it prints. */
export async function host(benchmark: MicroBenchmark): Promise<void> {
  const [python, workFolder, size] = process.argv.slice(2);
  const quick = size === 'quick';
  const rows = await benchmark.measure({
    quick,
    workFolder,
    python: (script, ...args) => jsonOutput([python, benchPath('micro', script), ...args]),
    eventloom: async (...args) => void (await output([...EVENTLOOM, ...args], workFolder)),
    async time(work) {
      await work();
      const seconds: number[] = [];
      while (seconds.length < (quick ? 1 : 5)) {
        const start = performance.now();
        await work();
        seconds.push((performance.now() - start) / 1000);
      }
      return median(seconds);
    },
  });
  process.stdout.write(`\n${JSON.stringify(rows)}`);
}
