import { BadFileError } from '../errors.js';

/** Bytes that contradict their format, found by code that does not know which file they came from. */
export class Damage extends Error {
  override name = 'Damage';
}

/** Gives a `Damage` its file and the part of it that was being read. Any other error is returned as it is. */
export function locateDamage(error: unknown, file: string, part: string): unknown {
  if (!(error instanceof Damage)) return error;
  return new BadFileError(`${part} is corrupt: ${error.message}`, {
    place: { file },
    hint: 'Copy or produce the file again.',
    cause: error,
  });
}
