// Whether a sample's files, and its friends, are still those that its results were made from.
import { basename } from 'node:path';
import type { FileFacts } from '../datasets/file-facts.js';
import type { FriendDescription, SampleDescription } from '../datasets/sample.js';
import { withInput } from '../io/open-input.js';
import { isRemote, withoutCredentials } from '../io/sources/location.js';
import type { Stamp } from '../io/sources/stamp.js';
import { replacedFriends } from '../results/coverage.js';
import type { SampleResults } from '../results/results.js';
import { listSome } from '../wording.js';
import { mapSome } from './survey.js';

function uuidOf(location: string): Promise<string | undefined> {
  if (isRemote(location)) return Promise.resolve(undefined);
  return withInput(location, (file) => Promise.resolve(file.uuid)).catch(() => undefined);
}

export async function withFriendUuids(sample: SampleDescription): Promise<SampleDescription> {
  const friends: FriendDescription[] = [];
  for (const friend of sample.friends) {
    const known = await mapSome(friend.files, async (file) => [file, await uuidOf(file)] as const);
    const uuids = Object.fromEntries(known.filter((pair): pair is [string, string] => pair[1] !== undefined));
    friends.push({ ...friend, uuids });
  }
  return { ...sample, friends };
}

/** Of the files that are to be read, and of the friends. */
export async function stampsOf(
  samples: readonly SampleDescription[],
  facts: readonly FileFacts[],
): Promise<Map<string, Stamp | undefined>> {
  const stamps = new Map(
    facts.flatMap(({ location, stamp }) => (stamp ? [[location, stamp as Stamp | undefined]] : [])),
  );
  const friends = new Set(samples.flatMap((sample) => sample.friends.flatMap(({ files }) => files)));
  await mapSome([...friends], async (location) => {
    stamps.set(location, await withInput(location, (file) => Promise.resolve(file.stamp)).catch(() => undefined));
  });
  return stamps;
}

/** How the sample's files differ from those of its results, in words. A file that has only moved is the same. */
export async function changeOfFiles(
  { sample, coverage }: SampleResults,
  now: SampleDescription,
): Promise<string | undefined> {
  const locations = [...now.files, ...(now.furtherFiles ?? [])].map(withoutCredentials);
  const uuids = await mapSome(locations, uuidOf);
  const left = new Map(coverage.files.map((file) => [file.location.replace(/ \(\d+\)$/, ''), file]));
  const stayed = new Map(locations.map((location) => [location, left.get(location)]));
  for (const location of locations) left.delete(location);
  const [added, replaced]: string[][] = [[], replacedFriends(sample, await withFriendUuids(now))];
  for (const [i, location] of locations.entries()) {
    const same = stayed.get(location);
    if (same?.uuid && uuids[i] && same.uuid !== uuids[i]) replaced.push(location);
    if (same) continue;
    const moved = [...left].find(([old, { uuid }]) =>
      uuid && uuids[i] ? uuid === uuids[i] : basename(old) === basename(location),
    );
    if (moved) left.delete(moved[0]);
    else if (locations.length !== coverage.fileCount || left.size > 0) added.push(location);
  }
  const friends = new Set(sample.friends.flatMap(({ files }) => files.map((file) => basename(file))));
  const newFriends = now.friends
    .flatMap(({ files }) => files.map(withoutCredentials))
    .filter((file) => !friends.has(basename(file)));
  const changes = [
    added.length > 0 && `gained ${listSome(added, 2)}`,
    left.size > 0 && `lost ${listSome([...left.keys()], 2)}`,
    replaced.length > 0 && `had ${listSome(replaced, 2)} replaced`,
    newFriends.length > 0 && added.length === 0 && `gained the friend ${listSome(newFriends, 2)}`,
  ];
  return changes.filter(Boolean).join(' and ') || undefined;
}
