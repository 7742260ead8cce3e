import type { SettingValues } from '../core/config/field.js';
import { choice, count, flag, integer, map, number, outputPath, pairFile, text } from '../core/config/schema.js';
import { ConfigError, type Place } from '../core/errors.js';

const MEGABYTES_PER_UNIT: Readonly<Record<string, number>> = { m: 1, g: 2 ** 10, t: 2 ** 20 };
const SECONDS_PER_UNIT: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86400 };

function megabytes(written: string, place: Place): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) *([mgt])(?:i?b)?$/.exec(written.toLowerCase()) ?? [];
  if (Number(amount) > 0) return Math.ceil(Number(amount) * MEGABYTES_PER_UNIT[unit]);
  throw new ConfigError(`"${written}" is not an amount of memory.`, { place, hint: 'Write it like 2500M or 4G.' });
}

/** A bare number and `1:30` are refused, since the batch systems disagree on what they mean. */
function seconds(written: string, place: Place): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) *(s|m|min|h|d|days?)$/.exec(written.toLowerCase()) ?? [];
  const clock = /^(?:(\d+)-)?(\d+):([0-5]\d):([0-5]\d)$/.exec(written)?.slice(1);
  const total = clock
    ? [...'dhms'].reduce((sum, each, index) => sum + Number(clock[index] ?? 0) * SECONDS_PER_UNIT[each], 0)
    : Number(amount) * SECONDS_PER_UNIT[unit?.[0]];
  if (total > 0) return Math.ceil(total);
  throw new ConfigError(`"${written}" is not a length of time.`, {
    place,
    hint: 'Write it like 30min, 2h or 02:00:00.',
  });
}

function checkOptions(options: Readonly<Record<string, string>>, place: Place): Readonly<Record<string, string>> {
  for (const [name, value] of Object.entries(options)) {
    if (/^\+?[A-Za-z][\w.-]*$/.test(name) && !/[\r\n]|\\$/.test(value)) continue;
    const hint = 'Write a name without leading dashes, and a value of one line, like qos: short.';
    throw new ConfigError(`The option "${name}" can't be passed to the batch system.`, { place, hint });
  }
  return { ...options };
}

export const siteFields = {
  partition: text().optional().describe("Slurm's partition; by default the cluster's own default."),
  account: text().optional().describe("Slurm's account, or HTCondor's accounting group."),
  cpus: count({ max: 1024 }).default(1).describe('The cores, and so the threads, of each job.'),
  memory: text().map(megabytes).optional().describe('The memory of each job, like 2500M or 4G.'),
  time: text().map(seconds).optional().describe('The time limit of each job, like 30min, 2h or 02:00:00.'),
  setup: text().optional().describe('Bash commands that each job begins with. If one fails, so does the job.'),
  options: map(text())
    .map(checkOptions)
    .optional()
    .describe('Further long options of sbatch, or commands of the submit file, by name.'),
  node: text().optional().describe('The Node.js program on the worker nodes; by default the one that submits.'),
  retries: integer({ min: 0, max: 100 }).default(2).describe('How often a job that fails is submitted again.'),
  maxJobs: count().optional().describe('The most jobs to have in the queue at once.'),
  maxArraySize: count().optional().describe('The most jobs in one submission. Slurm is asked for its own limit.'),
  sharedFileSystem: flag()
    .default(true)
    .describe('With false, HTCondor carries the program and the analysis to each job, and the result back.'),
};

/** Memory is in megabytes, and time in seconds. */
export type Site = SettingValues<typeof siteFields>;

export const batchSettings = {
  executor: choice('local', 'slurm', 'htcondor').default('local').describe('Where the events are read.'),
  filesPerJob: count().optional().describe("The most files in a batch job. A dataset's split takes its place."),
  eventsPerJob: count().optional().describe('About how many events a batch job reads. It may read part of a file.'),
  siteConfig: pairFile(siteFields).optional().describe('What the batch system is asked for, and how a job sets up.'),
  runDirectory: outputPath()
    .optional()
    .describe("The folder of a run's frozen analysis, logs and partial results; by default beside the meta file."),
  resumableAfter: number({ min: -1 })
    .default(10)
    .describe('The seconds after which a local run begins to keep partial results; -1 is never.'),
};

export type Executor = SettingValues<typeof batchSettings>['executor'];
