// Method 1a: the ratio of the probabilities, in data and in simulation, that each jet is tagged as it is.
import { EventloomError, expr, type Expression, type FunctionDeclaration, type Sample } from '../../core/index.js';
import type { CorrectionCalls } from '../correction/correction-calls.js';
import type { Correction } from '../correction/correction.js';
import { callByName } from '../correction/named-inputs.js';
import type { Tagger } from './tagger.js';
import { listedSources, perYear, type Sources, type WeightPart } from './weight-part.js';

const PARAMETERS = [
  'passed',
  'looseFactor',
  'looseEfficiency',
  'tightFactor',
  'tightEfficiency',
  'flavor',
  'pt',
  'eta',
];

/** The factor of a jet that passes some working points and fails the next. "None passed" has efficiency and factor 1. */
export function betweenPoints({ points }: Tagger): FunctionDeclaration {
  const refuse = (passed: number, loose: number, tight: number, flavor: number, pt: number, eta: number): never => {
    const [last, next] = [points[passed - 1]?.name, points[passed].name];
    const jet = `A jet of flavour ${flavor}, pt ${pt.toFixed(1)} and eta ${eta.toFixed(2)}`;
    const facts = last
      ? `passes ${last} and fails ${next}, whose efficiencies are ${loose} and ${tight}`
      : `fails ${next}, whose efficiency is ${tight}`;
    const problem = loose === tight ? 'its weight would divide by zero' : 'the map is impossible';
    throw new EventloomError(`${jet} ${facts}, so ${problem}`, {
      hint: 'Use wider bins, or make the map with measureBTagMaps.',
    });
  };
  return {
    parameters: PARAMETERS.map((name) => ({ name, type: 'number' })),
    bind:
      () =>
      (
        passed: number,
        looseFactor: number,
        loose: number,
        tightFactor: number,
        tight: number,
        flavor: number,
        pt: number,
        eta: number,
      ) =>
        loose <= 1 && loose > tight && tight >= 0
          ? (looseFactor * loose - tightFactor * tight) / (loose - tight)
          : refuse(passed, loose, tight, flavor, pt, eta),
  };
}

export interface FixedPointContext {
  readonly calls: CorrectionCalls;
  readonly sample: Sample;
  readonly efficiency: Correction;
  /** The function that `betweenPoints` declares. */
  readonly between: Expression;
  /** Makes a private column, which is computed once for all the variations that leave it alone. */
  keep(name: string, value: Expression): Expression;
}

export function fixedPointParts(tagger: Tagger, context: FixedPointContext): WeightPart[] {
  const { row, points, corrections } = tagger;
  const { calls, sample, efficiency, between, keep } = context;

  const totalOf = (variation: string): Sources =>
    row.decorrelateYears
      ? [
          [variation, 'correlated'],
          [perYear(variation, row, sample), 'uncorrelated'],
        ]
      : [[variation, '']];

  const partOf = (name: 'heavy' | 'light', chosen: Expression, usual: string, sources: Sources): WeightPart => {
    const key = `${name}Correction` as const;
    const place = row.placeOf(row[key] ? key : 'tagger');
    const correction = corrections.get(row[key] ?? usual, place);
    const jets = keep(`${name}Jets`, chosen.at(row.placeOf('jets')));
    const passed = tagger.categoriesOf(jets);
    const efficiencies = points.map((point) =>
      keep(
        `${name}Efficiency${point.name}`,
        callByName(calls, efficiency, tagger.inputsOf(jets, point), row.placeOf('mapFile')),
      ),
    );
    const weight = (systematic: string): Expression => {
      const factors = points.map((point) =>
        callByName(calls, correction, tagger.inputsOf(jets, point, systematic), place),
      );
      const perJet = points.reduceRight(
        (tighter, _, i) => {
          const bounds = [factors[i - 1] ?? 1, efficiencies[i - 1] ?? 1, factors[i], efficiencies[i]];
          const factor = expr`${between}(${i}, ${bounds}, ${jets}.hadronFlavour, ${jets}.pt, ${jets}.eta)`;
          return expr`Where(${passed} == ${i}, ${factor.at(row.placeOf('mapFile'))}, ${tighter})`;
        },
        factors[points.length - 1],
      );
      return expr`Product(${perJet})`;
    };
    return { name, weight, sources };
  };

  const heavySources = row.sources ? listedSources(row.sources, row, sample) : totalOf(`${row.name}Heavy`);
  const light = corrections.names.includes(`${row.tagger}_incl`) ? `${row.tagger}_incl` : `${row.tagger}_light`;
  return [
    partOf('heavy', expr`${row.jets}.filter(j => j.hadronFlavour != 0)`, `${row.tagger}_comb`, heavySources),
    partOf('light', expr`${row.jets}.filter(j => j.hadronFlavour == 0)`, light, totalOf(`${row.name}Light`)),
  ];
}
