// A row without `sample`, and code that does not ask, apply to data too, which for a weight is seldom meant.
import { formatPlace, type Place } from '../../core/index.js';

export const limitsSamples = (row: object): boolean => (row as { sample?: unknown }).sample !== undefined;

export function onDataWarning(what: string, place: Place, remedy: string): string {
  return `${formatPlace(place)}: ${what} weighs the data too. ${remedy}; or, if that is meant, give the row sample: all.`;
}

export function addedToDataWarning(what: string): string {
  return (
    `${what}, which a plugin or script adds, weighs the data too. Add it only if sample.isData is false; ` +
    'or, if that is meant, call addScaleFactor with { inData: true }.'
  );
}
