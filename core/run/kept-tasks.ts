// Shares out a job that has a cache: workers get only the tasks that have something to fill.
import type { Job, TaskOutcome } from './job.js';
import type { TaskRunner } from './task-runner.js';

const UNSTOPPABLE = { throwIfAborted() {} };

/** The outcomes of all tasks, in order. A worker would take longer to set up a sample than this thread takes to load it. */
export async function* withKeptTasks(
  job: Job,
  runner: TaskRunner,
  runRest: (job: Job) => AsyncGenerator<TaskOutcome>,
): AsyncGenerator<TaskOutcome> {
  const isKept: boolean[] = [];
  for (const task of job.tasks) isKept.push(await runner.isKept(task));
  const rest = runRest({ ...job, tasks: job.tasks.filter((_, index) => !isKept[index]) });
  try {
    for (const [index, task] of job.tasks.entries())
      yield isKept[index] ? await runner.run(task, UNSTOPPABLE) : ((await rest.next()).value as TaskOutcome);
  } finally {
    await rest.return(undefined);
  }
}
