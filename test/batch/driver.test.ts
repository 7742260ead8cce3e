import { rmSync, truncateSync } from 'node:fs';
import { Driver, storedOutcomes } from '../../batch/driver.js';
import { ResultWriter } from '../../batch/folder/partial-results.js';
import { RunFolder } from '../../batch/folder/run-folder.js';
import { Queue } from '../../batch/queue.js';
import { CommandError, QueueFullError } from '../../batch/schedulers/command.js';
import { Slurm } from '../../batch/schedulers/slurm.js';
import { RunLogger } from '../../core/logger.js';
import { scratch } from '../support/environment.js';

afterEach(() => jest.restoreAllMocks());

/** A batch system in memory. At each query, `fate` gives the state of each unfinished job; by default it succeeds. */
function cluster(count, { site = {}, pace = {}, fate = () => undefined, room = Infinity } = {}) {
  const jobs = Array.from({ length: count }, (_, first) => ({ first, end: first + 1 }));
  const job = { tasks: jobs.map(() => ({ sample: 0, part: 0 })), samples: [{ sample: { name: 'dy' } }] };
  const folder = new RunFolder(scratch(), { id: 'run', executor: 'slurm', jobs, job, histograms: [[]] });
  folder.makeFolder('results');
  const [submitted, sightings] = [[], new Map()];
  const all = () => [...sightings.values()].flatMap((seen) => [...seen.values()]);
  const active = () => all().filter(({ state }) => state === 'waiting' || state === 'running');
  const store = (number) => {
    const writer = new ResultWriter(folder.results, number - 1);
    writer.add({ states: [number] });
    writer.publish();
  };
  const mock = (name, body) => jest.spyOn(Slurm.prototype, name).mockImplementation(async (given) => body(given));
  mock('arrayLimit', () => 4);
  mock('submit', ({ number, jobs }) => {
    if (active().length + jobs.length > room) throw new QueueFullError('full');
    submitted.push(jobs);
    sightings.set(number, new Map(jobs.map((job, i) => [i, { id: `${number}_${i}`, job, state: 'waiting' }])));
  });
  mock('cancel', (ids) => all().forEach((one) => ids.includes(one.id) && (one.state = 'failed')));
  const query = mock('query', () => {
    for (const one of active()) Object.assign(one, fate(one) ?? (store(one.job), { state: 'succeeded' }));
    return sightings;
  });
  Queue.create(folder, { retries: 2, ...site });
  const quick = { shortestPause: 0, longestPause: 0, fileDelay: 0, patience: 1000, ...pace };
  const drive = (show = () => undefined) => new Driver(folder, Queue.open(folder), new RunLogger(), quick).wait(show);
  return { folder, submitted, active, all, store, query, drive };
}

test("arrays keep to the batch system's limit, and the queue to maxJobs", async () => {
  const { submitted, drive } = cluster(11, { site: { maxJobs: 6 } });
  await drive();
  expect(submitted).toEqual([[1, 2, 3, 4], [5, 6], [7, 8, 9, 10], [11]]);
});

test('a limit on queued jobs that the site does not state is found out', async () => {
  const { submitted, drive } = cluster(5, { room: 3 });
  await drive();
  expect(submitted).toEqual([[1, 2], [3, 4], [5]]);
});

test('a job is retried a bounded number of times, and as often again by the next driver', async () => {
  const { submitted, drive } = cluster(3, {
    fate: ({ job }) => (job === 2 ? { state: 'failed', reason: 'broke' } : undefined),
  });
  await expect(drive()).rejects.toThrow(/1 of 3 jobs failed.*\nJob 2 \(dy\) broke, in attempt 3/);
  await expect(drive()).rejects.toThrow('in attempt 6');
  expect(submitted).toEqual([[1, 2, 3], [2], [2], [2], [2], [2]]);
});

test('a job that is stuck is removed and submitted again', async () => {
  const { all, drive } = cluster(1, {
    fate: ({ id }) => (id === '1_0' ? { state: 'stuck', reason: 'was held' } : undefined),
  });
  await drive();
  expect(all().map(({ state }) => state)).toEqual(['failed', 'succeeded']);
});

test('a result that shows late is waited for, and one that never does is named', async () => {
  const fate = () => ({ state: 'succeeded' });
  const late = cluster(1, { fate, pace: { fileDelay: 60_000 } });
  await late.drive(() => late.query.mock.calls.length === 5 && late.store(1));
  expect(late.submitted).toEqual([[1]]);
  await expect(cluster(1, { fate }).drive()).rejects.toThrow('Job 1 (dy) has ended, but its result is missing');
});

test('a queue that cannot be asked fails no job, and ends the wait only after a while', async () => {
  const { submitted, query, drive } = cluster(2, { pace: { patience: 20 }, fate: () => ({ state: 'running' }) });
  await expect(drive(() => query.mockRejectedValue(new CommandError('squeue failed')))).rejects.toThrow(
    'squeue failed',
  );
  expect(submitted).toEqual([[1, 2]]);
});

test('a driver that finds its run cancelled takes the jobs along', async () => {
  const { folder, active, drive } = cluster(2, { fate: () => ({ state: 'running' }) });
  await expect(drive(() => folder.mark('cancelled'))).rejects.toThrow('cancelled');
  expect(active()).toEqual([]);
});

test('a result that is cut short while other jobs run is made again', async () => {
  const { folder, submitted, drive } = cluster(2, { site: { maxJobs: 1 } });
  const spoil = (line) =>
    line.startsWith('1 of') && submitted.length === 2 && truncateSync(folder.results.pathOf(folder.plan.jobs[0]), 20);
  await drive(spoil);
  expect(submitted).toEqual([[1], [2], [1]]);
});

test('a result that disappears before the merge stops it', async () => {
  const { folder, drive } = cluster(3);
  await drive();
  rmSync(folder.results.pathOf(folder.plan.jobs[1]));
  const outcomes = storedOutcomes(folder);
  expect((await outcomes.next()).value.states).toEqual([1]);
  await expect(outcomes.next()).rejects.toThrow(/Job 2 \(dy\) can't be merged.*1-2.result: This file is missing/);
});
