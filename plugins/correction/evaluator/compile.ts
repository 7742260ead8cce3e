import { EventloomError, suggestName } from '../../../core/index.js';
import { erf } from '../../support/erf.js';
import type { Definition } from '../schema/nodes.js';
import { Program } from './program.js';
import { checkConstants, specialize, type Constants } from './specialize.js';

/** Takes the inputs that were not constant, in order. */
export type Evaluator = (...values: (number | string)[]) => number;

export function compile(definition: Definition, constants: Constants): Evaluator {
  const { name, inputs } = definition;
  const specialized = specialize(definition, constants);
  checkConstants(definition, constants, specialized);

  const variables = inputs.map((_, i) => (constants[i] === undefined ? `v${i}` : `constants[${i}]`));
  const program = new Program(inputs, specialized.root, variables);
  const { fallible } = program;

  function fail(record: number, input: number, value: number | string): never {
    const node = fallible.get(record)!;
    const shown = `${inputs[input].name} = ${typeof value === 'string' ? JSON.stringify(value) : value}`;
    if (node.kind === 'category') {
      const hint = suggestName(String(value), [...node.content.keys()].map(String));
      throw new EventloomError(`The correction "${name}" has no entry for ${shown}`, { hint });
    }
    const { edges } = node.axes.find((axis) => axis.input === input)!;
    throw new EventloomError(`The correction "${name}" covers [${edges[0]}, ${edges.at(-1)}), but got ${shown}`, {
      hint: 'Apply it only to objects in that range, or limit the input with min and max.',
    });
  }

  function failInteger(input: number, value: number): never {
    const { name: inputName } = inputs[input];
    throw new EventloomError(
      `The correction "${name}" needs a whole number below 2^53, but got ${inputName} = ${value}`,
    );
  }

  const scope = {
    I: Int32Array.from(program.records),
    D: Float64Array.from(program.numbers),
    stringIds: program.stringIds,
    constants,
    erf,
    fail,
    failInteger,
    ...Object.fromEntries(program.helpers.map((helper, i) => [`h${i}`, helper])),
  };
  const checks = inputs.map(({ type }, i) =>
    type === 'int' ? `if (!Number.isSafeInteger(v${i})) failInteger(${i}, v${i});` : '',
  );
  const source = `'use strict';
    const { ${Object.keys(scope).join(', ')} } = scope;
    return function correction(${variables.filter((_, i) => constants[i] === undefined).join(', ')}) {
      ${checks.join('')}
      let p = 0, d = 0, n = 0, bin = 0, cell = 0, x = 0, r = 0;
      ${program.code}
      return r;
    };`;
  return (new Function('scope', source) as (values: typeof scope) => Evaluator)(scope);
}
