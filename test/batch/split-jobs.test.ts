import { statSync } from 'node:fs';
import { siteChanges } from '../../batch/queued-run.js';
import { splitIntoJobs } from '../../batch/split-jobs.js';
import { Config } from '../../core/config/config.js';
import { eventsFile } from '../support/events.js';

/** Each sample has `files`, as pairs of a size and a number of tasks. Gives each job's tasks. */
async function split(keys, samples, location) {
  const tasks = samples.flatMap(({ files }, sample) =>
    files.flatMap(([size, parts], file) =>
      Array.from({ length: parts }, (_, part) => ({ sample, file, location, part, parts, bytes: size / parts })),
    ),
  );
  const result = await splitIntoJobs(
    { tasks, samples: samples.map((sample) => ({ sample })) },
    Config.fromObject(keys),
  );
  const name = ({ sample, file, part, parts }) => `${'ab'[sample]}${file}${parts > 1 ? `:${part}/${parts}` : ''}`;
  return result.jobs.map(({ first, end }) => result.tasks.slice(first, end).map(name).join(' '));
}

const SMALL = {
  files: [
    [1, 1],
    [2, 2],
    [1, 1],
  ],
};

test('by default a job reads up to 4 GB of one sample', async () => {
  const large = {
    files: [
      [1e9, 1],
      [6e9, 2],
    ],
  };
  expect(await split({}, [SMALL, large])).toEqual(['a0 a1:0/2 a1:1/2 a2', 'b0 b1:0/2', 'b1:1/2']);
});

test("filesPerJob keeps files whole, and gives way to a sample's split", async () => {
  expect(await split({ filesPerJob: 2 }, [SMALL, { ...SMALL, filesPerJob: 1 }])).toEqual([
    'a0 a1:0/2 a1:1/2',
    'a2',
    'b0',
    'b1:0/2 b1:1/2',
    'b2',
  ]);
});

test('eventsPerJob joins files, or cuts them', async () => {
  const location = eventsFile({ x: Array(90).fill(1) });
  const sample = { files: Array(3).fill([statSync(location).size, 1]) };
  expect(await split({ eventsPerJob: 180 }, [sample], location)).toEqual(['a0 a1', 'a2']);
  expect(await split({ eventsPerJob: 180, filesPerJob: 1 }, [sample], location)).toEqual(['a0', 'a1', 'a2']);
  expect((await split({ eventsPerJob: 30 }, [sample], location)).slice(0, 4)).toEqual([
    'a0:0/3',
    'a0:1/3',
    'a0:2/3',
    'a1:0/3',
  ]);
});

describe('site settings', () => {
  test.each([
    ['memory=2500M', 2500],
    ['memory=1.5 GB', 1536],
    ['time=90min', 5400],
    ['time=1-02:00:30', 93630],
  ])('%s is %d', (setting, value) => expect(Object.values(siteChanges([setting], 'slurm'))).toEqual([value]));

  test.each([
    ['memory=4', /like 2500M/],
    ['memory=1,5G', /not an amount/],
    ['time=1:30', /like 30min/],
    ['options=--qos:short', /without leading dashes/],
    ['sharedFileSystem=false', /Slurm needs/],
    ['memroy=1G', /Did you mean "memory"/],
    ['lastEntry=5', /can't be changed/],
  ])('%s is refused', (setting, message) => expect(() => siteChanges([setting], 'slurm')).toThrow(message));

  test.each(['slurm', 'htcondor', 'htcondor-transfer'])('the example %s is sound', (name) => {
    expect(siteChanges([`siteConfig=eventloom:sites/${name}.yaml`], name.split('-')[0]).memory).toBeGreaterThan(1000);
  });
});
