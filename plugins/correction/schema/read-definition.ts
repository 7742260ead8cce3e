import { suggestName } from '../../../core/index.js';
import type { JsonNode } from '../../support/json-node.js';
import { findInput, MOST_INPUTS, NodeReader } from './node-reader.js';
import type { Definition, Input, Node } from './nodes.js';

const LONGEST_STACK = 100;

function readInputs(correction: JsonNode): Input[] {
  correction.get('output').get('type').oneOf(['real']);
  const described = correction.get('inputs').list();
  if (described.length > MOST_INPUTS) correction.fail(`has more than ${MOST_INPUTS} inputs`);
  const inputs: Input[] = [];
  for (const input of described) {
    const name = input.get('name').string();
    if (inputs.some((other) => other.name === name)) input.fail(`the input "${name}" occurs twice`);
    inputs.push({ name, type: input.get('type').oneOf(['real', 'int', 'string']) });
  }
  return inputs;
}

function readRoot(correction: JsonNode, inputs: readonly Input[]): Node {
  return new NodeReader(inputs, correction.get('generic_formulas').optionalList()).read(correction.get('data'));
}

export function readCorrection(correction: JsonNode): Definition {
  const inputs = readInputs(correction);
  return { name: correction.get('name').string(), inputs, root: readRoot(correction, inputs) };
}

export function readCompoundCorrection(compound: JsonNode, corrections: ReadonlyMap<string, JsonNode>): Definition {
  const inputs = readInputs(compound);

  const readMember = (entry: JsonNode): Node => {
    const name = entry.string();
    const member =
      corrections.get(name) ?? entry.fail(`there is no correction "${name}"`, suggestName(name, corrections.keys()));
    for (const wanted of readInputs(member)) {
      if (!inputs.some((input) => input.name === wanted.name && input.type === wanted.type)) {
        entry.fail(`"${name}" takes the ${wanted.type} input "${wanted.name}", which the compound correction lacks`);
      }
    }
    return readRoot(member, inputs);
  };
  const readUpdated = (entry: JsonNode): number => {
    const input = findInput(entry, inputs);
    return inputs[input].type === 'real' ? input : entry.fail('only a real input can be updated');
  };

  const stack = compound.get('stack').list();
  if (stack.length === 0 || stack.length > LONGEST_STACK) {
    compound.get('stack').fail(`must name from 1 to ${LONGEST_STACK} corrections`);
  }
  return {
    name: compound.get('name').string(),
    inputs,
    root: {
      kind: 'stack',
      members: stack.map(readMember),
      updatedInputs: compound.get('inputs_update').list().map(readUpdated),
      inputOperator: compound.get('input_op').oneOf(['+', '*', '/']),
      outputOperator: compound.get('output_op').oneOf(['+', '*', '/', 'last']),
    },
  };
}
