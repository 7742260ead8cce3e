import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigError } from '../../errors.js';

/** A failed transfer. Its message is a sentence for the user, and holds no URL. */
export class TransferError extends Error {
  constructor(
    message: string,
    readonly outlook: 'passing' | 'lasting',
    readonly hint?: string,
  ) {
    super(message);
  }
}

function numberFromEnvironment(name: string, fallback: number, isValid: (value: number) => boolean): number {
  const text = process.env[name]?.trim();
  if (!text) return fallback;
  if (isValid(Number(text))) return Number(text);
  throw new ConfigError(`The environment variable ${name} can't be "${text}".`, {
    hint: `Its default is ${fallback}.`,
  });
}

/** How long a server may stay silent. */
export function timeoutSeconds(): number {
  return numberFromEnvironment('EVENTLOOM_REMOTE_TIMEOUT', 60, (value) => value > 0 && value <= 86_400);
}

export function silence(): TransferError {
  const hint = 'If it is only slow, raise EVENTLOOM_REMOTE_TIMEOUT.';
  return new TransferError(`The server was silent for ${timeoutSeconds()} s.`, 'passing', hint);
}

export function changedOnServer(): TransferError {
  return new TransferError('The file changed on the server while it was being read.', 'lasting');
}

export function closed(): TransferError {
  return new TransferError('The file has been closed.', 'lasting');
}

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 30_000;

/** Repeats a transfer after a failure that may pass, with pauses that double. */
export async function withRetries<T>(attempt: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  const retries = numberFromEnvironment(
    'EVENTLOOM_REMOTE_RETRIES',
    5,
    (value) => Number.isInteger(value) && value >= 0,
  );
  for (let tried = 1; ; tried++) {
    signal?.throwIfAborted();
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof TransferError) || error.outlook === 'lasting') throw error;
      if (tried > retries) {
        throw tried === 1 ? error : new TransferError(`${error.message} Tried ${tried} times.`, 'lasting', error.hint);
      }
    }
    // Jobs that failed together should not all come back together.
    const pause = Math.min(FIRST_PAUSE_MS * 2 ** (tried - 1), LONGEST_PAUSE_MS) * (1 + Math.random() / 2);
    await sleep(pause, undefined, { signal });
  }
}
