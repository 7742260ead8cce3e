import { ConfigError, type Place } from '../../core/index.js';

/** Reports at `place` any error of the config that has no place of its own. */
export function atPlace(place: Place, action: () => unknown): void {
  try {
    action();
  } catch (cause) {
    if (!(cause instanceof ConfigError) || cause.place) throw cause;
    throw new ConfigError(cause.reason, { place, hint: cause.hint, cause });
  }
}
