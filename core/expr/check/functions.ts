// Arrow functions: their parameters, and the local names and returns of a block.
import type { ArrowFunctionExpression, Node, Statement } from '@babel/types';
import type { Site } from '../site.js';
import { indexed, member } from '../values/members.js';
import { callable, literal, type Value } from '../values/value.js';

/** The names around a node. One of a block has no value before its declaration. */
export type Locals = ReadonlyMap<string, Value | undefined>;

/** What functions need of the checker. */
export interface NodeChecker {
  valueOf(node: Node, locals: Locals): Value;
  siteOf(node: Node): Site;
  keyAndValue(property: Node): [string, Node];
  choice(test: Value, then: () => Value, otherwise: () => Value, site: Site): Value;
}

function namesIn(pattern: Node | null): string[] {
  if (pattern?.type === 'Identifier') return [pattern.name];
  if (pattern?.type === 'ArrayPattern') return pattern.elements.flatMap(namesIn);
  if (pattern?.type === 'ObjectProperty') return namesIn(pattern.value);
  return pattern?.type === 'ObjectPattern' ? pattern.properties.flatMap(namesIn) : [];
}

function bind(pattern: Node, value: Value, locals: Map<string, Value | undefined>, checker: NodeChecker): void {
  const site = checker.siteOf(pattern);
  if (pattern.type === 'Identifier') {
    locals.set(pattern.name, value);
  } else if (pattern.type === 'ArrayPattern') {
    pattern.elements.forEach(
      (item, index) => item && bind(item, indexed(value, literal(index), site), locals, checker),
    );
  } else if (pattern.type === 'ObjectPattern') {
    for (const [name, item] of pattern.properties.map((property) => checker.keyAndValue(property)))
      bind(item, member(value, name, site), locals, checker);
  } else {
    throw site.error('This must be a name, [a, b] or { pt, eta }');
  }
}

const ADVICE: Partial<Record<Node['type'], string>> = {
  LabeledStatement: 'Put an object after => in brackets: j => ({ ...j, pt: 1 }).',
  ExpressionStatement: 'Put "return" before the result. A name keeps its value, so give a changed one another name.',
};
const ADVICE_ON_LOOPS = 'Instead of a loop, use .map, .filter, .sum or .reduce.';

/** `rest` gives what follows the block, if it ends without a return. */
function resultOf(statements: readonly Statement[], outer: Locals, checker: NodeChecker, rest: () => Value): Value {
  const locals = new Map(outer);
  for (const statement of statements)
    if (statement.type === 'VariableDeclaration')
      for (const name of statement.declarations.flatMap(({ id }) => namesIn(id))) locals.set(name, undefined);

  const from = (position: number): Value => {
    const statement = statements.at(position);
    if (!statement) return rest();
    const site = checker.siteOf(statement);
    switch (statement.type) {
      case 'VariableDeclaration':
        for (const { id, init } of statement.declarations) {
          if (!init) throw site.error('A local name needs its value at once', 'Write const x = condition ? a : b.');
          bind(id, checker.valueOf(init, locals), locals, checker);
        }
        return from(position + 1);
      case 'EmptyStatement':
        return from(position + 1);
      case 'BlockStatement':
        return resultOf(statement.body, locals, checker, () => from(position + 1));
      case 'IfStatement': {
        const branch = (taken?: Statement | null) => () =>
          resultOf(taken ? [taken] : [], locals, checker, () => from(position + 1));
        return checker.choice(
          checker.valueOf(statement.test, locals),
          branch(statement.consequent),
          branch(statement.alternate),
          site,
        );
      }
      case 'ReturnStatement': {
        if (!statement.argument) throw site.error('This returns nothing', 'Begin the result on the line of "return".');
        const unreached = statements.slice(position + 1).find(({ type }) => type !== 'EmptyStatement');
        if (unreached) throw checker.siteOf(unreached).error('This comes after the return, and would have no effect');
        return checker.valueOf(statement.argument, locals);
      }
      default:
        throw site.error('A block may hold only const, if and return', ADVICE[statement.type] ?? ADVICE_ON_LOOPS);
    }
  };
  return from(0);
}

export function arrowFunction({ params, body }: ArrowFunctionExpression, outer: Locals, checker: NodeChecker): Value {
  const needed = params.findLastIndex(({ type }) => type !== 'AssignmentPattern') + 1;
  const call = (args: readonly Value[], site: Site): Value => {
    if (args.length < needed) {
      const hint = args[0]?.shape === 'tuple' ? 'Take a tuple apart with square brackets: ([a, b]) => ...' : undefined;
      throw site.error(`The function names ${needed} parameters, but is given ${args.length}`, hint);
    }
    const locals = new Map(outer);
    params.forEach((param, index) => {
      if (param.type !== 'AssignmentPattern') bind(param, args[index], locals, checker);
      else bind(param.left, args[index] ?? checker.valueOf(param.right, locals), locals, checker);
    });
    if (body.type !== 'BlockStatement') return checker.valueOf(body, locals);
    return resultOf(body.body, locals, checker, () => {
      throw checker.siteOf(body).error('This can end without a result', 'End it with "return" and the value.');
    });
  };
  return {
    ...callable(call, params.length),
    takesApart: params[0]?.type === 'ArrayPattern' || params[0]?.type === 'ObjectPattern',
  };
}
