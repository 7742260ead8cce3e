import { parse } from '@babel/parser';
import type { Identifier, MemberExpression } from '@babel/types';
import { analyze } from 'eslint-scope';

/** What a function needs from around it. */
interface Surroundings {
  /** The names that it uses and does not declare. */
  readonly names: readonly string[];
  /** Those of them that it assigns to. */
  readonly assigned: readonly string[];
  /** The members that it takes of one of them, if it does nothing else with it. */
  membersOf(name: string): string[] | undefined;
}

/** Nothing, if the text is no function that stands by itself: native code, a method, or one that uses `this`. */
export function surroundingsOf(source: string): Surroundings | undefined {
  let program;
  try {
    program = parse(`(${source})`, { plugins: ['estree'], ranges: true }).program;
  } catch {
    return undefined;
  }
  let isTied = false;
  const members = new Map<unknown, string>();
  JSON.stringify(program, (key, value: unknown) => {
    const node = value as Partial<MemberExpression> | undefined;
    if (node?.type === 'MemberExpression' && !node.computed)
      members.set(node.object, (node.property as Identifier).name);
    isTied ||= key === 'type' && ['ThisExpression', 'Import', 'ImportExpression'].includes(value as string);
    return typeof value === 'bigint' ? undefined : value;
  });
  const { through } = analyze(program as never, { ecmaVersion: 2022, fallback: 'iteration' }).globalScope!;
  const namesOf = (references: typeof through): string[] => [
    ...new Set(references.map(({ identifier }) => identifier.name)),
  ];
  const names = namesOf(through);
  if (isTied || names.includes('eval') || names.includes('arguments')) return undefined;
  const membersOf = (name: string): string[] | undefined => {
    const taken = through
      .filter(({ identifier }) => identifier.name === name)
      .map(({ identifier }) => members.get(identifier));
    return taken.every((member) => member !== undefined) ? [...new Set(taken)] : undefined;
  };
  return { names, assigned: namesOf(through.filter((reference) => reference.isWrite())), membersOf };
}
