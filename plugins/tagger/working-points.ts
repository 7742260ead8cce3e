// Which objects pass each working point of a tagger file.
import { ConfigError, expr, type Expression } from '../../core/index.js';
import type { TaggerRows } from './fields.js';

/** A point needs all its scores and every point before it. The rows add to one another. */
export function workingPointMasks(rows: TaggerRows['working_points']): {
  scores: readonly Expression[];
  masks: Map<string, Expression>;
} {
  const [first, second] = rows.filter(({ taggerColumns }) => taggerColumns?.length);
  if (!first) throw new ConfigError('No row names the taggerColumns.', { place: rows[0].place });
  const scores = first.taggerColumns!;
  if (second && String(second.taggerColumns) !== String(scores)) {
    throw new ConfigError('This file has other taggerColumns already.', {
      place: second.placeOf('taggerColumns'),
      hint: 'Give each tagger a file of its own, under taggerConfig, btagConfig or ctagConfig.',
    });
  }
  const masks = new Map<string, Expression>();
  let [looser, lowest] = [expr`true`, -Infinity];
  for (const { wpNames, wpThresholds, placeOf } of rows) {
    const refuse = (problem: string): never => {
      throw new ConfigError(problem, { place: placeOf('wpThresholds') });
    };
    if (wpNames.length !== wpThresholds.length)
      refuse(`There are ${wpNames.length} wpNames and ${wpThresholds.length} wpThresholds.`);
    wpNames.forEach((name, point) => {
      const cuts = wpThresholds[point];
      if (masks.has(name)) refuse(`The working point ${name} is given twice.`);
      if (cuts.length !== scores.length)
        refuse(`${name} needs a threshold for each of ${scores.length} scores, with ":" between them.`);
      if (scores.length === 1 && cuts[0] <= lowest) refuse(`The thresholds must rise, but that of ${name} does not.`);
      // A score that equals its threshold passes, whether it is stored as a float or as a double.
      const least = cuts.map((cut) => Math.min(cut, Math.fround(cut)));
      looser = scores.reduce((mask, score, at) => expr`${mask} && ${score} >= ${least[at]}`, looser);
      masks.set(name, looser);
      [lowest] = cuts;
    });
  }
  if (masks.size === 0) throw new ConfigError('No row gives wpNames and wpThresholds.', { place: first.place });
  return { scores, masks };
}
