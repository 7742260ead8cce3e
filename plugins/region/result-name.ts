import { ConfigError, type Place } from '../../core/index.js';

/** A name that can stand in a path of the meta file. */
export function resultName(name: string, place?: Place): string {
  // ROOT reads "/" as a folder, ";" as a cycle and ":" as the end of a file's name.
  if (/^[^/;:\p{Cc}]+$/u.test(name) && name.trim() === name && !/^\.+$/.test(name)) return name;
  throw new ConfigError(`"${name}" can't be a name in a ROOT file.`, { place, hint: 'Leave out "/", ";" and ":".' });
}
