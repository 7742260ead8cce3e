import { createRequire } from 'node:module';
import { runInThisContext } from 'node:vm';

export type AnyFunction = (...args: never[]) => unknown;

interface Properties {
  readonly result: readonly { readonly name: string; readonly value?: { objectId: string; description?: string } }[];
  readonly internalProperties?: Properties['result'];
}

const HANDOVER = '__eventloomScopes';

/**
 * The variables that a function closes over, innermost scope first, without the global one. Only the debugger's
 * interface shows them; a session within the process opens no port, and answers at once.
 */
export function scopesOf(fn: AnyFunction): Readonly<Record<string, unknown>>[] | undefined {
  if (!process.features.inspector) return undefined;
  const { Session } = createRequire(import.meta.url)('node:inspector') as typeof import('node:inspector');
  const session = new Session();
  const ask = <T>(method: string, parameters: object): T | undefined => {
    let answer: T | undefined;
    session.post(method, parameters, (_, result) => (answer = result as T));
    return answer;
  };
  const propertiesOf = (objectId?: string): Properties | undefined =>
    ask('Runtime.getProperties', { objectId, ownProperties: true });
  const mainGlobal = runInThisContext('globalThis') as Record<string, unknown>;
  const scopes: Record<string, unknown>[] = [];
  mainGlobal[HANDOVER] = { fn, scopes };
  session.connect();
  try {
    const found = ask<{ result: { objectId: string } }>('Runtime.evaluate', { expression: `${HANDOVER}.fn` });
    const list = propertiesOf(found?.result.objectId)?.internalProperties?.find(({ name }) => name === '[[Scopes]]');
    const entries = propertiesOf(list?.value?.objectId)?.result.filter(({ name }) => /^\d+$/.test(name));
    const local = entries?.filter(({ value }) => value?.description !== 'Global');
    for (const { value } of local ?? []) {
      const functionDeclaration = `function () { ${HANDOVER}.scopes.push(this.object); }`;
      ask('Runtime.callFunctionOn', { objectId: value?.objectId, functionDeclaration });
    }
    return scopes.length === local?.length && scopes.every(Boolean) ? scopes : undefined;
  } finally {
    session.disconnect();
    delete mainGlobal[HANDOVER];
  }
}
