// The generator weight must be in both the event weight and the sum of weights, or in neither.
import { col, expr, formatPlace, type Expression, type Frame, type Place } from '../../core/index.js';

/** As CMS, ATLAS, EDM4hep and Delphes call it. */
const BRANCH_NAME =
  /^(gen(erator)?_?weight|LHEWeight_originalXWGTUP|(.*\.)?mc_?(event)?_?weights?|weight_?mc|event(header)?[._]weight)(_NOSYS)?$/i;
const FACTOR_NAME = /^gen(erator)?(_?weight)?$/i;

export interface Factor {
  readonly name: string;
  readonly value: Expression;
  /** What its row says. */
  readonly isGeneratorWeight?: boolean;
}

/** The generator weight within the first factor that holds one, as far as that can be told. */
export function appliedGeneratorWeight(frame: Frame, factors: readonly Factor[]): Expression | undefined {
  for (const { name, value, isGeneratorWeight } of factors) {
    if (isGeneratorWeight === false) continue;
    const branches = frame.branchesOf(value);
    for (const branch of branches.filter((each) => BRANCH_NAME.test(each))) {
      const type = frame.typeOf(col(branch));
      const weight = type.kind === 'column' && type.depth > 0 ? expr`${col(branch)}[0]` : col(branch);
      const held = [weight, expr`sign(${weight})`].find((form) => frame.mayBeFactorOf(form, value));
      if (held) return held.at(value.place);
    }
    if (isGeneratorWeight || (FACTOR_NAME.test(name) && branches.length > 0)) return value;
  }
  return undefined;
}

const at = (place: Place | undefined): string => (place ? `${formatPlace(place)}: ` : '');

export function notCountedWarning(weight: Expression, isSumGiven: boolean): string {
  const consequence = isSumGiven
    ? 'cutflow_weighted and its table count events without it'
    : 'simulation is divided by its number of events, and the yields are wrong';
  return (
    `${at(weight.place)}The event weight has a generator weight, but counterWeightBranch is not set, so ${consequence}. ` +
    'Set it to the same; or, if this is no generator weight, give its row isGeneratorWeight: false.'
  );
}

export function notAppliedWarning(counted: Expression): string {
  return (
    `${at(counted.place)}counterWeightBranch sums ${String(counted).trim()}, which is not a factor of the event weight, so the yields are wrong. ` +
    'Write the same in a row of weightConfig; or, if a row has it in another form, give that isGeneratorWeight: true.'
  );
}
