// Pieces of generated code. `D` holds all numbers of a correction, and `d` is where those of the current node begin.

import type { Formula, Operation } from '../schema/formula.js';
import type { Guide } from './guide.js';

/** NaN and the infinities come out as they do in C++. */
function operationCode(operation: Operation, a: string, b: string): string {
  switch (operation) {
    case '+':
    case '-':
    case '*':
    case '/':
      return `${a} ${operation} ${b}`;
    case '==':
    case '!=':
    case '<':
    case '>':
    case '<=':
    case '>=':
      return `${a} ${operation} ${b} ? 1 : 0`;
    case '&&':
    case '||':
      return `${a} !== 0 ${operation} ${b} !== 0 ? 1 : 0`;
    case 'negate':
      return `-${a}`;
    case 'square':
      return `${a} * ${a}`;
    case 'max':
      return `${a} < ${b} ? ${b} : ${a}`;
    case 'min':
      return `${b} < ${a} ? ${b} : ${a}`;
    case 'pow':
      return `${a} === 1 || (${a} === -1 && Math.abs(${b}) === Infinity) ? 1 : Math.pow(${a}, ${b})`;
    case 'atan2':
      return `Math.atan2(${a}, ${b})`;
    case 'erf':
      return `erf(${a})`;
    default:
      return `Math.${operation}(${a})`;
  }
}

/** Sets `r`. The node's numbers are the formula's literals, and then its parameters. */
export function formulaCode({ steps, result, literals }: Formula, variables: readonly string[]): string {
  const values = steps.map((step) => {
    if ('operands' in step) return operationCode(step.operation, `t${step.operands[0]}`, `t${step.operands[1]}`);
    if (step.operation === 'variable') return variables[step.index];
    return `D[d + ${step.index + (step.operation === 'parameter' ? literals.length : 0)}]`;
  });
  return `{ ${values.map((value, i) => `const t${i} = ${value};`).join(' ')} r = t${result}; }`;
}

/** Sets `bin` to the last of the `n` numbers from `d` on that is not above `x`, or to 0. It has no branch to mispredict. */
export const SEARCH_CODE = `
  bin = 0;
  for (let left = n; left > 1; ) {
    const half = left >> 1;
    bin += half & -(D[d + bin + half] <= x);
    left -= half;
  }`;

/** Sets `bin` for `x` among `n` bins, or runs `outside`. NaN counts as overflow. Leaves `d` at the next axis. */
export function axisCode(isUniform: boolean, wraps: boolean, outside: string): string {
  const fraction = '(x - low) / (high - low)';
  const wrapped = `let f = ${fraction}; f -= Math.floor(f);`;
  const uniformBin = (of: string): string => `bin = Math.min((n * (${of})) | 0, n - 1);`;
  const inside = isUniform ? uniformBin(fraction) : SEARCH_CODE;
  const insideWrapped = isUniform ? uniformBin('f') : `x = low + f * (high - low); ${SEARCH_CODE}`;
  return `{
    const low = D[d], high = D[d + ${isUniform ? 1 : 'n'}];
    ${wraps ? `${wrapped} if (f === f) { ${insideWrapped} }` : `if (x >= low && x < high) { ${inside} }`}
    else { ${outside} }
    d += ${isUniform ? 2 : 'n + 1'};
  }`;
}

/** The same for edges that all nodes of a group have. `name` gives an array its name in the code. */
export function guidedAxisCode(
  edges: readonly number[],
  { start, cellsPerUnit, firstBins }: Guide,
  outside: string,
  name: (array: unknown) => string,
): string {
  const [bins, lastCell] = [edges.length - 1, firstBins.length - 1];
  return `{
    const low = ${edges[0]};
    if (x >= low && x < ${edges[bins]}) {
      const at = (x - (${start})) * ${cellsPerUnit};
      bin = ${name(firstBins)}[at > 0 ? (at < ${lastCell} ? at | 0 : ${lastCell}) : 0];
      bin += +(${name(Float64Array.from(edges))}[bin + 1] <= x);
    } else { ${outside} }
    d += ${bins + 1};
  }`;
}
