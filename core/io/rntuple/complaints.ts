import { BadFileError } from '../../errors.js';
import { Damage, locateDamage } from '../damage.js';

/** What may be sound, but is beyond this reader or its limits. */
export class Unsupported extends Damage {}

export function ensure(condition: boolean, complaint: string): asserts condition {
  if (!condition) throw new Damage(complaint);
}

export function ensureSupported(condition: boolean, complaint: string): asserts condition {
  if (!condition) throw new Unsupported(complaint);
}

export function locateComplaint(error: unknown, file: string, part: string): unknown {
  if (!(error instanceof Unsupported)) return locateDamage(error, file, part);
  return new BadFileError(`${part} can't be read: ${error.message}`, { place: { file } });
}
