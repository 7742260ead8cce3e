import type { Sighting } from './scheduler.js';

const EVENT = /^(\d{3}) \((\d+)\.(\d+)\.\d+\) .*\n?([^]*)/m;
/** A person's own hold, and one while input is spooled, are lifted again. */
const PASSING_HOLD = /^\s*Code (1|15|16) /m;

function sightingOf(code: number, body: string): Omit<Sighting, 'id'> | undefined {
  const firstLine = body.trim().split('\n')[0].trim();
  switch (code) {
    case 0: // submitted
    case 4: // evicted
    case 7: // shadow exception
    case 13: // released
    case 24: // reconnection failed
      return { state: 'waiting' };
    case 1: // executing
      return { state: 'running' };
    case 2:
      return { state: 'stuck', reason: 'could not be executed' };
    case 5: {
      const [, how, number] = /termination \((return value|signal) (\d+)\)/.exec(body) ?? [];
      if (how === 'signal') return { state: 'failed', reason: `was killed by signal ${number}` };
      return number === '0' ? { state: 'succeeded' } : { state: 'failed', reason: `exited with status ${number}` };
    }
    case 9:
      return { state: 'failed', reason: `was removed${firstLine && `: ${firstLine}`}` };
    case 12:
      return PASSING_HOLD.test(body)
        ? { state: 'waiting', reason: 'held' }
        : { state: 'stuck', reason: `was held: ${firstLine}` };
    default:
      return undefined;
  }
}

/** The latest state of each process in a job event log. An event that is still being written is left for later. */
export function parseEventLog(log: string): Map<number, Sighting> {
  const sightings = new Map<number, Sighting>();
  for (const event of log.split(/^\.\.\.\r?\n/m).slice(0, -1)) {
    const [, code, cluster, process, body] = EVENT.exec(event) ?? [];
    const sighting = code === undefined ? undefined : sightingOf(Number(code), body);
    if (!sighting) continue;
    const earlier = sightings.get(Number(process));
    // The submit event is written by another process than the rest, and can come after them.
    if (earlier && (Number(code) === 0 || earlier.state === 'succeeded' || earlier.state === 'failed')) continue;
    // Why it was held says more than that it was then removed.
    const reason = earlier?.state === 'stuck' && sighting.state === 'failed' ? earlier.reason : sighting.reason;
    sightings.set(Number(process), { id: `${Number(cluster)}.${Number(process)}`, state: sighting.state, reason });
  }
  return sightings;
}
