// What the weight files of all TMVA's methods begin with.
import { checkCount, MOST_FEATURES, MOST_MARGINS } from '../bdt/forest.js';
import type { Element } from './xml.js';

/** From a column for each variable to one for each score. */
export interface Method {
  readonly width: number;
  /** What it gives, if a classifier's score is no probability. */
  readonly range?: string;
  evaluate(variables: readonly Float64Array[], rows: number): Float64Array[];
}

export class Setup {
  readonly variables: readonly string[];
  readonly task: 'Classification' | 'Multiclass' | 'Regression';
  /** The number of scores. */
  readonly width: number;
  private readonly options: ReadonlyMap<string | undefined, string>;

  constructor(readonly root: Element) {
    this.options = new Map(root.all('Options', 'Option').map((each) => [each.attributes.name, each.text.trim()]));
    this.variables = root.all('Variables', 'Variable').map((variable) => variable.attributes.Expression ?? '');
    if (root.one('Variables').number('NVar') !== this.variables.length) root.fail('has other variables than NVar says');
    checkCount(this.variables.length, MOST_FEATURES, 'features');
    const task = this.info('AnalysisType');
    this.task = task === 'Multiclass' || task === 'Regression' ? task : 'Classification';
    const scores = task === 'Multiclass' ? root.all('Classes', 'Class') : root.all('Targets', 'Target');
    this.width = this.task === 'Classification' ? 1 : checkCount(scores.length || 1, MOST_MARGINS, 'outputs');
  }

  info(name: string): string | undefined {
    return this.root.all('GeneralInfo', 'Info').find(({ attributes }) => attributes.name === name)?.attributes.value;
  }

  option(name: string, byDefault: string): string {
    return this.options.get(name) ?? byDefault;
  }

  isOn(name: string, byDefault: boolean): boolean {
    return /^(true|t|1|ktrue)$/i.test(this.option(name, String(byDefault)));
  }

  /** TMVA takes the value of an option in any case. */
  choice<Value>(name: string, byDefault: string, values: Readonly<Record<string, Value>>): Value {
    const given = this.option(name, byDefault);
    const known = Object.keys(values).find((key) => key.toLowerCase() === given.toLowerCase());
    return values[known ?? this.root.fail(`has ${name}=${given}; known are ${Object.keys(values).join(', ')}`)];
  }
}
