// Event files are too large to freeze, so a run notes what they were like, and refuses to go on if they change.
import { statSync } from 'node:fs';
import { EventloomError } from '../../core/errors.js';
import { isRemote, sizeOf, withoutCredentials } from '../../core/io/sources/open-source.js';
import type { Job, Task } from '../../core/run/job.js';
import type { Plan } from './plan.js';

const FILES_AT_ONCE = 16;
const ABSENT = 'out of reach';

const remoteStamp = (size: number): string => (size > 0 ? `${size} bytes` : ABSENT);

export function localStamp(path: string): string {
  try {
    const { size, mtime } = statSync(path.startsWith('file:/') ? new URL(path) : path);
    return `${size} bytes, modified ${mtime.toISOString()}`;
  } catch {
    return ABSENT;
  }
}

async function stampsOf(locations: readonly string[], known = new Map<string, number>()): Promise<[string, string][]> {
  const stamp = async (location: string): Promise<[string, string]> => [
    location,
    isRemote(location)
      ? remoteStamp(known.get(location) ?? (await sizeOf(location).catch(() => 0)))
      : localStamp(location),
  ];
  const stamps: [string, string][] = [];
  for (let done = 0; done < locations.length; done += FILES_AT_ONCE) {
    stamps.push(...(await Promise.all(locations.slice(done, done + FILES_AT_ONCE).map(stamp))));
  }
  return stamps;
}

/** With the friends of their samples. */
function eventFilesOf({ samples }: Job, tasks: readonly Task[]): string[] {
  const friends = [...new Set(tasks.map(({ sample }) => sample))].flatMap((index) => samples[index].sample.friends);
  return [...new Set([...tasks.map(({ location }) => location), ...friends.flatMap(({ files }) => files)])];
}

export async function stampEventFiles(job: Job): Promise<Record<string, string>> {
  const sizes = new Map(job.tasks.map(({ location, bytes, parts }) => [location, Math.round(bytes * parts)]));
  return Object.fromEntries(await stampsOf(eventFilesOf(job, job.tasks), sizes));
}

export async function checkEventFiles({ job, stamps }: Plan, tasks = job.tasks): Promise<void> {
  const changed = (await stampsOf(eventFilesOf(job, tasks))).filter(([location, now]) => now !== stamps[location]);
  if (changed.length === 0) return;
  const [[location, now]] = changed;
  const others = changed.length > 1 ? ` ${changed.length - 1} more of the inputs differ too.` : '';
  throw new EventloomError(`This input is ${now}, but when the run began it was ${stamps[location]}.${others}`, {
    place: { file: withoutCredentials(location) },
    hint:
      now === ABSENT
        ? 'It must be readable from this machine.'
        : 'Results of the old file are not mixed with those of the new. Put it back, or begin anew with "eventloom run".',
  });
}
