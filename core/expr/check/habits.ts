import type { BinaryExpression, LogicalExpression, Node } from '@babel/types';
import type { Site } from '../site.js';
import { isComparison } from '../values/operators.js';
import { anyElement, type Value } from '../values/value.js';
import type { Kind } from '../ir/term.js';

// What parses as TypeScript, but was probably meant as in C++, Python or ROOT's formulas.

function isBareComparison(node: Node): boolean {
  return node.type === 'BinaryExpression' && isComparison(node.operator) && !node.extra?.parenthesized;
}

function kindWithin(value: Value): Kind | undefined {
  if (value.shape === 'array') return kindWithin(anyElement(value));
  return value.shape === 'scalar' ? value.term.kind : undefined;
}

export function refuseMisreading(node: BinaryExpression, left: Value, right: Value, site: Site): void {
  const { operator } = node;
  const sides = [node.left, node.right];
  if (isComparison(operator) && sides.some(isBareComparison)) {
    const isEquality = (symbol: string): boolean => symbol.startsWith('=') || symbol.startsWith('!');
    const comparesConditions =
      isEquality(operator) &&
      sides.every((side) => isBareComparison(side) && !isEquality((side as BinaryExpression).operator));
    if (!comparesConditions) throw site.error('Comparisons do not chain', 'Write a < x && x < b.');
  }
  if (operator !== '&' && operator !== '|' && operator !== '^') return;
  const kinds = [left, right].map(kindWithin);
  if (sides.some(isBareComparison) && kinds.some((kind) => kind !== 'bool')) {
    throw site.error(
      `"${operator}" joins a number with the result of a comparison`,
      `Write (a ${operator} b) == c to test bits, or join conditions with && and ||.`,
    );
  }
  if (operator !== '^' && kinds.includes('bool') && kinds.some((kind) => kind !== 'bool')) {
    throw site.error(
      `"${operator}" would join a condition with only the lowest bit of a number`,
      `Write ${operator}${operator}, or compare the number first.`,
    );
  }
  const isDecimal = (side: Node): boolean => side.type === 'NumericLiteral' && !/^0[xb]/i.test(String(side.extra?.raw));
  if (operator === '^' && !kinds.includes('big') && (kinds.includes('float') || sides.some(isDecimal))) {
    throw site.error('"^" is not a power here', 'Write a ** b for a power, or xor(a, b) for the exclusive or of bits.');
  }
}

/** `n || 1` is a number in JavaScript, and true in C++. */
export function refuseAsDefault({ operator, right }: LogicalExpression, left: Value, site: Site): void {
  const number = right.type === 'UnaryExpression' && right.operator === '-' ? right.argument : right;
  if (number.type !== 'NumericLiteral') return;
  const standsForTruth = number === right && (number.value === 0 || number.value === 1);
  if (standsForTruth && (operator === '&&' || kindWithin(left) === 'bool')) return;
  throw site.error(
    `"${operator}" gives true or false here, not one of its sides`,
    'Choose with a ? b : c, or replace a missing value with ??.',
  );
}

/** `x[id & 2]` is a mask in RDataFrame, and would be a list of positions here. */
export function refuseBitsAsIndex(node: Node, index: Value, site: Site): void {
  if (node.type !== 'BinaryExpression' || node.operator !== '&') return;
  if (index.shape === 'array' && kindWithin(index) !== 'bool') {
    throw site.error('These bits would be taken as positions, not as a mask', 'Write x[(a & b) != 0].');
  }
}

const OTHER_NAMES: Record<string, string> = {
  True: 'Write true.',
  False: 'Write false.',
  TRUE: 'Write true.',
  FALSE: 'Write false.',
  kTRUE: 'Write true.',
  kFALSE: 'Write false.',
  len: 'Write x.length.',
  sum: 'Write Sum(x) or x.sum().',
  fabs: 'Write abs.',
  ln: 'Write log.',
  M_PI: 'Write PI.',
  pi: 'Write PI.',
  int: 'Write trunc(x); booleans already count as 0 and 1.',
  float: 'No conversion is needed: arithmetic is in double precision.',
  double: 'No conversion is needed: arithmetic is in double precision.',
  np: 'Functions have no prefix here: write abs(x), for example.',
  ak: 'Functions have no prefix here: write Sum(x), for example.',
  math: 'Functions have no prefix here: write abs(x), for example.',
  undefined: 'Test for a missing value with isMissing(x), or replace it with x ?? 0.',
};

export function adviceOnName(name: string): string | undefined {
  return Object.hasOwn(OTHER_NAMES, name) ? OTHER_NAMES[name] : undefined;
}

const OTHER_SYNTAX: Partial<Record<Node['type'], string>> = {
  AssignmentExpression: 'To compare, write == rather than =.',
  SequenceExpression: 'Write a decimal point, not a decimal comma; join conditions with &&.',
  NullLiteral: OTHER_NAMES.undefined,
  SpreadElement: 'Write Max(x) or Min(x) for the extreme of an array, and concat(a, b) to join arrays.',
  TemplateLiteral: 'Write a text in plain quotes.',
};

export function adviceOnSyntax(node: Node): string | undefined {
  return OTHER_SYNTAX[node.type];
}
