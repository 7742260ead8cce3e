// A row without `sample` applies to data too, which for a weight is seldom meant.
import { formatPlace, type Place } from '../../core/index.js';

export const limitsSamples = (row: object): boolean => (row as { sample?: unknown }).sample !== undefined;

export function onDataWarning(what: string, place: Place, remedy: string): string {
  return `${formatPlace(place)}: ${what} weighs the data too. ${remedy}; or, if that is meant, give the row sample: all.`;
}
