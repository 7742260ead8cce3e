import type { Network } from '../../lwtnn/network.js';
import type { Formula } from './formula.js';

export interface Input {
  readonly name: string;
  readonly type: 'real' | 'int' | 'string';
}

/** A checked correction. Its nodes refer to inputs by their position in `inputs`. */
export interface Definition {
  readonly name: string;
  readonly inputs: readonly Input[];
  readonly root: Node;
}

export type Node = Constant | Binning | Category | FormulaCall | Transform | HashRandom | NetworkCall | Stack;

interface Constant {
  readonly kind: 'constant';
  readonly value: number;
}

export interface BinnedAxis {
  readonly input: number;
  readonly bins: number;
  /** With uniform bins, `edges` holds only the first and the last. */
  readonly isUniform: boolean;
  readonly edges: readonly number[];
}

/** Both `binning` and `multibinning`. The last axis varies fastest. */
export interface Binning {
  readonly kind: 'binning';
  readonly axes: readonly BinnedAxis[];
  readonly content: readonly Node[];
  readonly flow: 'clamp' | 'error' | 'wrap' | Node;
}

export interface Category {
  readonly kind: 'category';
  readonly input: number;
  readonly content: ReadonlyMap<string | number, Node>;
  readonly otherwise?: Node;
}

/** Both `formula` and `formularef`. */
export interface FormulaCall {
  readonly kind: 'formula';
  readonly formula: Formula;
  readonly variables: readonly number[];
  readonly parameters: readonly number[];
}

export interface Transform {
  readonly kind: 'transform';
  readonly input: number;
  readonly rule: Node;
  readonly content: Node;
}

export interface HashRandom {
  readonly kind: 'hashprng';
  readonly inputs: readonly number[];
  readonly distribution: 'stdflat' | 'stdnormal' | 'normal';
}

export interface NetworkCall {
  readonly kind: 'lwtnn';
  readonly network: Network;
  readonly inputs: readonly number[];
  /** Its variables are positions among the network's outputs. */
  readonly finalizer: FormulaCall;
}

/** A compound correction. */
export interface Stack {
  readonly kind: 'stack';
  readonly members: readonly Node[];
  readonly updatedInputs: readonly number[];
  readonly inputOperator: '+' | '*' | '/';
  readonly outputOperator: '+' | '*' | '/' | 'last';
}
