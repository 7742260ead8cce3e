import { types } from 'node:util';
import { runInNewContext } from 'node:vm';
import { isPlainObject } from '../analysis/plain-object.js';
import { Answer, PluginReference, type Call } from '../analysis/steps.js';
import { Expression } from '../expr/expression.js';
import { surroundingsOf } from './free-names.js';
import { scopesOf, type AnyFunction } from './function-scope.js';

/** Its message says what can't be rebuilt in another thread. */
export class Unsendable extends Error {}

let standardGlobals: ReadonlySet<string> | undefined;

function isStandardGlobal(name: string): boolean {
  standardGlobals ??= new Set(runInNewContext('Object.getOwnPropertyNames(globalThis)') as string[]);
  return name !== 'globalThis' && standardGlobals.has(name);
}

function isModule(value: unknown): boolean {
  return (
    types.isModuleNamespaceObject(value) ||
    (typeof value === 'object' && value !== null && Object.hasOwn(value, '__esModule'))
  );
}

function primitiveSource(value: unknown, name: string): string {
  if (typeof value === 'symbol') throw new Unsendable(`${name} is a symbol`);
  if (typeof value === 'string') return JSON.stringify(value);
  return typeof value === 'bigint' ? `${value}n` : Object.is(value, -0) ? '-0' : String(value);
}

/** Writes values as the JavaScript that makes them again: functions with the variables that they close over. */
class SourceWriter {
  readonly statements: string[] = [];
  /** Empty for a value that is still being written. */
  private readonly variables = new Map<object, string>();

  constructor(private readonly known: ReadonlyMap<unknown, string>) {}

  /** What a function captured is frozen, so that a change, which each thread would make to its own copy, fails. */
  write(value: unknown, name: string, isCaptured = false): string {
    if (value === null || (typeof value !== 'object' && typeof value !== 'function')) {
      return primitiveSource(value, name);
    }
    if (types.isProxy(value)) throw new Unsendable(`${name} is a proxy, or came from getPlugin`);
    let variable = this.known.get(value) ?? this.variables.get(value);
    if (variable === '') throw new Unsendable(`${name} refers to itself`);
    if (variable !== undefined) return variable;
    this.variables.set(value, '');
    const source =
      typeof value === 'function'
        ? this.ofFunction(value as AnyFunction, name)
        : this.ofObject(value, name, isCaptured);
    variable = `$[${this.statements.length}]`;
    this.statements.push(`${variable} = ${isCaptured ? `$freeze(${source})` : source};`);
    this.variables.set(value, variable);
    return variable;
  }

  private ofObject(value: object, name: string, isCaptured: boolean): string {
    const listOf = (items: Iterable<unknown>): string =>
      Array.from(items, (item) => this.write(item, name, isCaptured)).join(', ');
    if (value instanceof Expression) return `new $Expression(${listOf([value.text, value.place, value.parts])})`;
    if (value instanceof Answer) return `new $Answer(${value.call})`;
    if (value instanceof PluginReference) {
      const { key } = value;
      return `new $PluginReference(${this.known.get(key) ?? JSON.stringify(typeof key === 'string' ? key : key.name)})`;
    }
    const kind = (value.constructor as AnyFunction | undefined)?.name;
    if (Array.isArray(value) && kind === 'Array' && Object.keys(value).length === value.length)
      return `[${listOf(value)}]`;
    if (types.isMap(value) && kind === 'Map') return `new Map([${listOf(value)}])`;
    if (types.isSet(value) && kind === 'Set') return `new Set([${listOf(value)}])`;
    if (types.isRegExp(value) && !value.global && !value.sticky) return String(value);
    if (types.isTypedArray(value) && !isCaptured) return `${kind}.from([${listOf(value)}])`;
    if (!isPlainObject(value)) {
      throw new Unsendable(`${name} is a ${kind}, and not plain data`);
    }
    const entries = Object.entries(Object.getOwnPropertyDescriptors(value)).flatMap(([key, descriptor]) => {
      if (descriptor.get) throw new Unsendable(`${name} has a getter, ${key}`);
      return `[${JSON.stringify(key)}]: ${this.write(descriptor.value, name, isCaptured)}`;
    });
    return `{ ${[...(Object.getPrototypeOf(value) ? [] : ['__proto__: null']), ...entries].join(', ')} }`;
  }

  /** A compiled import is a member of its module, whose other exports need not be sendable. */
  private ofModule(exports: Readonly<Record<string, unknown>>, members: readonly string[]): string {
    return `$freeze({ ${members.map((name) => `${name}: ${this.write(exports[name], `"${name}"`, true)}`).join(', ')} })`;
  }

  private ofFunction(fn: AnyFunction, name: string): string {
    if ((Math as unknown as Record<string, unknown>)[fn.name] === fn) return `Math.${fn.name}`;
    const source = Function.prototype.toString.call(fn);
    const isPlain = !/^class\b/.test(source) && Object.keys({ ...fn, ...fn.prototype }).length === 0;
    const surroundings = isPlain ? surroundingsOf(source) : undefined;
    const scopes = surroundings && (surroundings.names.length === 0 ? [] : scopesOf(fn));
    if (!surroundings || !scopes) {
      throw new Unsendable(`${name} is a class, a method, a bound or native function, or uses "this" or import()`);
    }
    if (surroundings.assigned.length > 0) throw new Unsendable(`${name} assigns to "${surroundings.assigned[0]}"`);
    const captured = surroundings.names.flatMap((variable) => {
      const scope = scopes.find((each) => Object.hasOwn(each, variable));
      const members = isModule(scope?.[variable]) ? surroundings.membersOf(variable) : undefined;
      if (members) return [[variable, this.ofModule(scope![variable] as Record<string, unknown>, members)]];
      if (scope) return [[variable, this.write(scope[variable], `"${variable}"`, true)]];
      if (isStandardGlobal(variable)) return [];
      throw new Unsendable(`${name} uses "${variable}", which is not one of the script's variables`);
    });
    const [parameters, values] = [0, 1].map((part) => captured.map((pair) => pair[part]).join(', '));
    return `((${parameters}) => (${source}))(${values})`;
  }
}

/** The body of a function that gives the call again. `api` is what `eventloom` exports, which every thread has. */
export function sourceOfCall(call: Call, api: object): string {
  const known = new Map(Object.entries(api).map(([name, value]) => [value as unknown, `$api.${name}`]));
  const writer = new SourceWriter(known);
  const parts = call.map((part) => writer.write(part, typeof part === 'function' ? 'the function' : 'an argument'));
  return ['const $ = [];', ...writer.statements, `return [${parts.join(', ')}];`].join('\n');
}
