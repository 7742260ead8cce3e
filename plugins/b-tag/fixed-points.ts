// Method 1a: the ratio of the probabilities, in data and in simulation, that each jet is tagged as it is.
import { EventloomError, type Expression, type FunctionDeclaration, type Sample } from '../../core/index.js';
import type { Correction } from '../correction/correction.js';
import type { JetCode, JetLoops } from './jet-loops.js';
import type { Tagger, WorkingPoint } from './tagger.js';
import { listedSources, perYear, type Sources, type WeightPart } from './weight-part.js';

/** ε₂ / (ε₁ - ε₂), for a jet that passes some working points and fails the next. To pass none has the efficiency 1. */
function oddsFunction(points: readonly WorkingPoint[]): FunctionDeclaration {
  const odds = (passed: number, loose: number, tight: number, flavour: number, pt: number, eta: number): number => {
    if (loose <= 1 && loose > tight && tight >= 0) return tight / (loose - tight);
    const jet = `A jet of flavour ${flavour}, pt ${pt.toFixed(1)} and eta ${eta.toFixed(2)}`;
    const facts =
      passed > 0
        ? `passes ${points[passed - 1].name} and fails ${points[passed].name}, whose efficiencies are ${loose} and ${tight}`
        : `fails ${points[0].name}, whose efficiency is ${tight}`;
    const problem = loose === tight ? 'its weight would divide by zero' : 'the map is impossible';
    throw new EventloomError(`${jet} ${facts}, so ${problem}`, {
      hint: 'Use wider bins, or make the map with measureBTagMaps.',
    });
  };
  const names = ['passed', 'loose', 'tight', 'flavour', 'pt', 'eta'];
  const parameters = names.map((name) => ({ name, type: 'number' as const }));
  return { parameters, bind: () => odds, fingerprint: () => 'odds' };
}

export function fixedPointParts(tagger: Tagger, map: Correction, loops: JetLoops, sample: Sample): WeightPart[] {
  const { row, points, corrections } = tagger;
  const odds = loops.defineFunction('odds', oddsFunction(points));

  /** Chooses by the number of working points that the jet passes. */
  const byCategory = ({ score, value }: JetCode, codeOf: (passed: number) => string): string =>
    points.reduce(
      (looser, { threshold }, i) => `${score} >= ${value(threshold)} ? ${codeOf(i + 1)} : ${looser}`,
      codeOf(0),
    );

  const withOdds = (code: JetCode): string => {
    const efficiency = (i: number): string => (i < 0 ? '1' : code.call(map, 'central', points[i].name));
    const oddsOf = (passed: number): string =>
      passed === points.length
        ? '0'
        : `${code.value(odds)}(${passed}, ${efficiency(passed - 1)}, ${efficiency(passed)}, j.hadronFlavour, j.pt, j.eta)`;
    return `({ ...j, _odds: ${byCategory(code, oddsOf)} })`;
  };

  // (SF₁ε₁ - SF₂ε₂) / (ε₁ - ε₂) is SF₁ (1 + odds) - SF₂ odds, and the variations of SF share the odds.
  const weightOf = (jets: Expression, correction: Correction, systematic: string): Expression =>
    loops.over(jets, 'product', (code) => {
      const factor = (i: number): string => (i < 0 ? '1' : code.call(correction, systematic, points[i].name));
      return byCategory(code, (passed) =>
        passed === points.length
          ? factor(passed - 1)
          : `${factor(passed - 1)} * (1 + j._odds) - ${factor(passed)} * j._odds`,
      );
    });

  const totalOf = (variation: string): Sources =>
    row.decorrelateYears
      ? [
          [variation, 'correlated'],
          [perYear(variation, row, sample), 'uncorrelated'],
        ]
      : [[variation, '']];

  const partOf = (name: 'heavy' | 'light', usual: string, sources: Sources): WeightPart => {
    const key = `${name}Correction` as const;
    const correction = corrections.get(row[key] ?? usual, row.placeOf(row[key] ? key : 'tagger'));
    const chosen = loops.over(row.jets, 'filter', () => `j.hadronFlavour ${name === 'heavy' ? '!=' : '=='} 0`);
    const jets = loops.keep(`${name}Jets`, loops.over(chosen, 'map', withOdds));
    return { name, sources, weight: (systematic) => weightOf(jets, correction, systematic) };
  };

  const heavySources = row.sources ? listedSources(row.sources, row, sample) : totalOf(`${row.name}Heavy`);
  const light = corrections.names.includes(`${row.tagger}_incl`) ? `${row.tagger}_incl` : `${row.tagger}_light`;
  return [partOf('heavy', `${row.tagger}_comb`, heavySources), partOf('light', light, totalOf(`${row.name}Light`))];
}
