// What a run settles about its cache before the first event, for all of its threads and jobs.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Analysis } from '../analysis/analysis.js';
import type { Fingerprint } from '../analysis/fingerprint.js';
import { ifPossible } from '../if-possible.js';
import type { Stamp } from '../io/sources/stamp.js';
import { packageVersion } from '../package-root.js';
import { CODE_KEY, SCRIPT_KEY } from '../results/identity.js';
import { digestOf } from './digests.js';
import type { CacheRoom } from './folder.js';

export interface CachePlan extends CacheRoom {
  /** A digest of the user's code. */
  readonly code: string;
  /** Of the files of events and friends, by location. One that has none is not cached. */
  readonly stamps: Readonly<Record<string, string>>;
}

let build: string | undefined;

/** Of the program that is running. In a build, this module's file is the whole bundle. */
export function buildDigest(): string {
  const code = (): Uint8Array | string =>
    ifPossible(() => readFileSync(fileURLToPath(import.meta.url))) ?? import.meta.url;
  return (build ??= digestOf([digestOf(code()), packageVersion(), process.version, process.arch].join()));
}

/** It waits until any further change of a file would also change its stamp. */
export async function planCache(
  room: CacheRoom,
  analysis: Analysis,
  { parts }: Fingerprint,
  stamps: ReadonlyMap<string, Stamp | undefined>,
): Promise<CachePlan> {
  const known = [...stamps].filter((pair): pair is [string, Stamp] => pair[1] !== undefined);
  const unsettledMs = known.reduce((latest, [, { settlesAt }]) => Math.max(latest, settlesAt), 0) - Date.now();
  if (unsettledMs > 0) await sleep(unsettledMs);
  // The modules as they were compiled too, since one may have been saved again before it was fingerprinted.
  const code = [
    ...parts.filter(({ key }) => key === CODE_KEY || key === SCRIPT_KEY).map(({ digest }) => digest),
    ...Object.values(analysis.spec().modules?.codes ?? {}),
  ];
  return {
    ...room,
    code: digestOf(JSON.stringify(code)),
    stamps: Object.fromEntries(known.map(([location, { text }]) => [location, text])),
  };
}
