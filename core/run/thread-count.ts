import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { threadsThatFit } from '../wasm/address-space.js';

function containerQuota(): number {
  try {
    const [quota, period] = readFileSync('/sys/fs/cgroup/cpu.max', 'utf8').split(' ').map(Number);
    return Math.ceil(quota / period);
  } catch {
    return NaN;
  }
}

/** The threads to use for a `threads` key. Below 1, it is the cores that the system, container or batch job grants. */
export function threadCount(wanted: number): number {
  if (wanted >= 1) return wanted;
  const { SLURM_CPUS_PER_TASK, _CONDOR_SCRATCH_DIR, OMP_NUM_THREADS } = process.env;
  const grants = [containerQuota(), Number(SLURM_CPUS_PER_TASK), Number(_CONDOR_SCRATCH_DIR && OMP_NUM_THREADS)];
  return Math.min(availableParallelism(), threadsThatFit(), ...grants.filter((cores) => cores >= 1));
}
