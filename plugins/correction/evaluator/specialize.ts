import { ConfigError, suggestName } from '../../../core/index.js';
import type { Category, Definition, Node } from '../schema/nodes.js';

export type Constants = readonly (string | undefined)[];

/** What the categories on one string input offer. */
interface Choices {
  readonly keys: Set<string>;
  /** Whether every one of them has a default. */
  takesAny: boolean;
}

interface Specialized {
  readonly root: Node;
  /** By input, for the categories that can be reached with these constants. */
  readonly choices: ReadonlyMap<number, Choices>;
}

/** Replaces each category on a constant by the branch that it selects. One that has no such branch stays. */
export function specialize({ inputs, root }: Definition, constants: Constants): Specialized {
  const choices = new Map<number, Choices>();

  function visitCategory(node: Category): Node {
    if (inputs[node.input].type === 'string') {
      const offered = choices.get(node.input) ?? { keys: new Set(), takesAny: true };
      for (const key of node.content.keys()) offered.keys.add(String(key));
      offered.takesAny &&= node.otherwise !== undefined;
      choices.set(node.input, offered);
    }
    const constant = constants[node.input];
    if (constant !== undefined) {
      const chosen = node.content.get(constant) ?? node.otherwise;
      return chosen ? visit(chosen) : node;
    }
    const content = new Map([...node.content].map(([key, value]) => [key, visit(value)]));
    return { ...node, content, otherwise: node.otherwise && visit(node.otherwise) };
  }

  function visit(node: Node): Node {
    switch (node.kind) {
      case 'category':
        return visitCategory(node);
      case 'binning':
        return {
          ...node,
          content: node.content.map(visit),
          flow: typeof node.flow === 'string' ? node.flow : visit(node.flow),
        };
      case 'transform':
        return { ...node, rule: visit(node.rule), content: visit(node.content) };
      case 'stack':
        return { ...node, members: node.members.map(visit) };
      default:
        return node;
    }
  }

  return { root: inputs.some((input) => input.type === 'string') ? visit(root) : root, choices };
}

/** Refuses a constant that no category knows. One that only some bins lack fails when an event reaches them. */
export function checkConstants({ name, inputs }: Definition, constants: Constants, { choices }: Specialized): void {
  for (const [input, { keys, takesAny }] of choices) {
    const constant = constants[input];
    if (constant === undefined || takesAny || keys.has(constant)) continue;
    throw new ConfigError(`The correction "${name}" has no entry for ${inputs[input].name} = "${constant}"`, {
      hint: suggestName(constant, keys) ?? `It has ${[...keys].slice(0, 8).join(', ')} and ${keys.size - 8} more.`,
    });
  }
}
