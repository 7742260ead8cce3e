import type { Config } from '../core/config/config.js';
import type { SampleDescription } from '../core/datasets/sample.js';
import type { Job, Task } from '../core/run/job.js';
import { SampleInputs } from '../core/run/sample-inputs.js';
import { batchSettings } from './settings.js';

/** Minutes of work, so that waiting in the queue and starting do not dominate. */
const DEFAULT_JOB_BYTES = 4e9;

/** The tasks from `first` up to, but without, `end`. */
export interface TaskRange {
  readonly first: number;
  readonly end: number;
}

interface Split {
  readonly tasks: readonly Task[];
  /** In order, without gaps. None spans two samples. */
  readonly jobs: readonly TaskRange[];
}

/** Judged by the first file that has events, so that planning need not open the others. */
async function bytesPerEvent(sample: SampleDescription, tasks: readonly Task[], config: Config): Promise<number> {
  const inputs = new SampleInputs(config);
  try {
    for (const { location, bytes, parts } of tasks) {
      const table = await inputs.open(sample, location).catch((error: Error) => {
        if (!inputs.maySkip(error, location)) throw error;
      });
      if (table?.entries) return (bytes * parts) / table.entries;
    }
    return Infinity;
  } finally {
    await inputs.close();
  }
}

/** Cuts the files anew whose tasks are larger than a job may be. */
function withinSize(tasks: readonly Task[], mostBytes: number): Task[] {
  return tasks.flatMap((task) => {
    if (task.bytes <= mostBytes) return task;
    const size = task.bytes * task.parts;
    const parts = Math.ceil(size / mostBytes - 1e-9);
    return task.part > 0
      ? []
      : Array.from({ length: parts }, (_, part) => ({ ...task, part, parts, bytes: size / parts }));
  });
}

function rangesOf(tasks: readonly Task[], offset: number, mostFiles: number, mostBytes: number): TaskRange[] {
  const starts: number[] = [];
  let [files, bytes] = [0, 0];
  for (const [index, task] of tasks.entries()) {
    files += Number(task.part === 0);
    bytes += task.bytes;
    if (index > 0 && files <= mostFiles && bytes <= mostBytes * (1 + 1e-9)) continue;
    starts.push(index);
    [files, bytes] = [1, task.bytes];
  }
  return starts.map((start, index) => ({ first: offset + start, end: offset + (starts[index + 1] ?? tasks.length) }));
}

export async function splitIntoJobs(job: Job, config: Config): Promise<Split> {
  const { filesPerJob, eventsPerJob } = config.read(batchSettings);
  const tasksOfSample = job.samples.map((): Task[] => []);
  for (const task of job.tasks) tasksOfSample[task.sample].push(task);
  const [tasks, jobs]: [Task[], TaskRange[]] = [[], []];
  for (const [index, { sample }] of job.samples.entries()) {
    let own = tasksOfSample[index];
    const mostFiles = sample.filesPerJob ?? filesPerJob;
    let mostBytes = mostFiles === undefined ? DEFAULT_JOB_BYTES : Infinity;
    if (eventsPerJob !== undefined && sample.filesPerJob === undefined) {
      mostBytes = eventsPerJob * (await bytesPerEvent(sample, own, config));
      own = withinSize(own, mostBytes);
    }
    for (const range of rangesOf(own, tasks.length, mostFiles ?? Infinity, mostBytes)) jobs.push(range);
    for (const task of own) tasks.push(task);
  }
  return { tasks, jobs };
}
