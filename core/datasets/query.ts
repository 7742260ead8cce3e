import type { Config } from '../config/config.js';
import { matchesAnyName, matchesSample, namesOfSample, type NamedSample } from '../config/sample-patterns.js';
import { ConfigError, formatPlace, nearestName, suggestName } from '../errors.js';
import type { Logger } from '../logger.js';
import type { Patterns } from './settings.js';

type Query = Readonly<Record<string, Patterns>>;

type Queried = NamedSample & { readonly tags: readonly string[] };

/** The samples that the patterns name. A pattern that names none is an error. */
export function samplesNamed<S extends NamedSample>(patterns: Patterns, samples: readonly S[]): S[] {
  for (const { value, place } of patterns) {
    if (samples.some((sample) => matchesSample([value], sample))) continue;
    throw new ConfigError(`No sample, process or group is called "${value}".`, {
      place,
      hint: suggestName(value, new Set(samples.flatMap(namesOfSample))),
    });
  }
  const values = patterns.map(({ value }) => value);
  return samples.filter((sample) => matchesSample(values, sample));
}

function valuesOf({ name, dtype, fields, tags }: Queried, field: string): readonly string[] {
  if (field === 'tags') return tags;
  const value =
    field === 'name' ? name : field === 'dtype' ? dtype : Object.hasOwn(fields, field) ? fields[field] : undefined;
  return value === undefined ? [] : [String(value)];
}

/** All fields must fit, each by any one of its values. For `tags`, every listed tag must be there; `a|b` is either. */
export function samplesFitting<S extends Queried>(query: Query, samples: readonly S[], logger: Logger): S[] {
  const known = new Set(['name', 'dtype', 'tags', ...samples.flatMap(({ fields }) => Object.keys(fields))]);
  let chosen = [...samples];
  for (const [field, patterns] of Object.entries(query)) {
    if (!known.has(field))
      throw new ConfigError(`No dataset has the field "${field}".`, {
        place: patterns[0]?.place,
        hint: suggestName(field, known),
      });
    const present = [...new Set(samples.flatMap((sample) => valuesOf(sample, field)))];
    const alternatives = patterns.map(({ value, place }) =>
      value.split('|').map((word) => ({ word: word.trim(), place })),
    );
    const demands = field === 'tags' ? alternatives : [alternatives.flat()];
    for (const demand of demands) {
      const absent = demand.filter(({ word }) => !matchesAnyName(word, present));
      for (const { word, place } of absent) {
        const error = new ConfigError(`No dataset has ${field} ${word}.`, { place, hint: suggestName(word, present) });
        if (absent.length === demand.length) throw error;
        logger.warn(
          `${formatPlace(place)}: ${error.reason} The other values of the query are taken. ${error.hint ?? ''}`.trim(),
        );
      }
    }
    chosen = chosen.filter((sample) =>
      demands.every((words) => words.some(({ word }) => matchesAnyName(word, valuesOf(sample, field)))),
    );
  }
  return chosen;
}

/**
 * A row whose `sample=` fits nothing would vanish. With a manifest all names are known, and a near miss is an error.
 * A plain config is run on other samples too, so there only a misspelt `mc` or `data` can be told for sure.
 */
export function checkSamplePatterns(config: Config, samples: readonly NamedSample[], logger: Logger): void {
  const names = [...new Set(['mc', 'data', ...samples.flatMap(namesOfSample)])];
  const knowsAll = config.has('datasetManifest');
  for (const [pattern, place] of config.samplePatterns()) {
    if (matchesAnyName(pattern, names)) continue;
    const nearest = nearestName(pattern, names);
    const reason = `sample=${pattern} fits no sample, process or group`;
    const isSure =
      nearest !== undefined &&
      (knowsAll || nearest.toLowerCase() === pattern.toLowerCase() || ['mc', 'data'].includes(nearest));
    if (isSure || pattern.startsWith('!')) {
      throw new ConfigError(`${reason}.`, {
        place,
        hint: isSure ? `Did you mean "${nearest}"?` : 'List the samples that the row is for.',
      });
    }
    const message = `${formatPlace(place)}: ${reason}${knowsAll ? '' : ' of this run'}, so the row is not used for it.`;
    if (knowsAll || nearest !== undefined)
      logger.warn(nearest === undefined ? message : `${message} Did you mean "${nearest}"?`);
    else logger.info(message);
  }
}
