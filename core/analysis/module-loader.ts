import { createRequire, isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { ConfigError, messageOf, suggestName } from '../errors.js';
import { tsyringe } from '../injection.js';
import { nativeImport } from '../native-import.js';
import { placeInUserCode } from './call-site.js';
import type { Compiler, ImportKind } from './module-compiler.js';

/** The user's code as plain data, from which a worker or a batch job runs it without reading or compiling a file. */
export interface ModuleRecord {
  /** CommonJS text, by absolute path. */
  readonly codes: Readonly<Record<string, string>>;
  /** What each import was found to mean. A path without a code is a library, which Node loads. */
  readonly imports: Readonly<Record<string, string>>;
}

export type Exports = Readonly<Record<string, unknown>>;

interface Module {
  exports: Exports;
}

/** The package's own entries, by the names that plugins import them under. */
export type PackageModules = Readonly<Record<string, () => Promise<object>>>;

const LIBRARIES: PackageModules = {
  tsyringe: () => Promise.resolve(tsyringe),
  'reflect-metadata': () => Promise.resolve({}),
};

const asNamespace = (exports: Exports): Exports => (exports?.__esModule ? exports : { ...exports, default: exports });

/** Runs TypeScript and JavaScript files against the running Eventloom, wherever they are. */
export class ModuleLoader {
  private readonly codes: Map<string, string>;
  private readonly imports: Map<string, string>;
  private readonly modules = new Map<string, Module & { running?: unknown }>();
  /** A second copy of these would have classes that the container does not know. */
  private readonly sharable: PackageModules;
  private readonly shared = new Map<string, Exports>();
  private compiler?: Compiler;
  /** The last name that was asked of a shared module in vain. It may be a type's, so that is no error in itself. */
  private lacking?: readonly [Exports, string];

  constructor(own: PackageModules, { codes, imports }: ModuleRecord = { codes: {}, imports: {} }) {
    // An error may arise many calls deep in a library, and is reported at the user's own line.
    Error.stackTraceLimit = Math.max(Error.stackTraceLimit, 100);
    this.sharable = { ...own, ...LIBRARIES };
    this.codes = new Map(Object.entries(codes));
    this.imports = new Map(Object.entries(imports));
  }

  record(): ModuleRecord {
    return { codes: Object.fromEntries(this.codes), imports: Object.fromEntries(this.imports) };
  }

  /** Compiling is slow to start, so it is readied only for code that is not on record. */
  async readyCompiler(): Promise<Compiler> {
    return (this.compiler ??= new (await import('./module-compiler.js')).Compiler());
  }

  /** `path` is absolute. */
  async load(path: string): Promise<Exports> {
    if (!this.codes.has(path)) this.codes.set(path, (await this.readyCompiler()).compile(path, 'import'));
    // `require` can't wait, so what it may ask for is fetched first.
    for (const name of ['eventloom', 'eventloom/io', 'tsyringe', 'reflect-metadata']) await this.share(name);
    return this.run(path, []).catch((cause: unknown) => {
      const [exports, name] = this.lacking ?? [];
      if (name === undefined || (cause as Error | undefined)?.name !== 'TypeError') throw cause;
      const hint = suggestName(name, Object.keys(exports!));
      throw new ConfigError(`${messageOf(cause)}. Eventloom exports no "${name}".`, {
        place: placeInUserCode(cause),
        hint,
        cause,
      });
    });
  }

  private async share(name: string): Promise<Exports> {
    if (!this.shared.has(name)) {
      // A plain copy: the getters of a namespace would slow a per-event function down.
      const exports: Exports = { ...(await this.sharable[name]()), __esModule: true };
      const get = (_: object, key: string | symbol): undefined => {
        if (typeof key === 'string' && key !== 'then') this.lacking = [exports, key];
      };
      this.shared.set(name, Object.setPrototypeOf(exports, new Proxy({}, { get })) as Exports);
    }
    return this.shared.get(name)!;
  }

  private async run(path: string, importers: readonly string[]): Promise<Exports> {
    const module = this.start(path, 'import', importers);
    if (!importers.includes(path)) await module.running;
    return asNamespace(module.exports);
  }

  private start(path: string, kind: ImportKind, importers: readonly string[]): Module & { running?: unknown } {
    let module = this.modules.get(path);
    if (module) return module;
    this.modules.set(path, (module = { exports: {} }));
    const native = createRequire(path);
    const scope = {
      module,
      exports: module.exports,
      require: Object.assign((name: string) => this.require(name, path), { resolve: native.resolve }),
      jitiImport: (name: string) => this.import(name, path, [...importers, path]),
      jitiESMResolve: (name: string) => pathToFileURL(this.resolve(name, path, 'import')).href,
      __filename: path,
      __dirname: dirname(path),
    };
    const code = this.codes.get(path)!.replace(/^#!.*/, '');
    // The inner function lets a module declare `require` or `__dirname` for itself.
    const body = `return (${kind === 'import' ? 'async ' : ''}() => {${code}\n})();`;
    module.running = compileFunction(body, Object.keys(scope), { filename: path }).apply(
      module.exports,
      Object.values(scope),
    );
    return module;
  }

  private async import(name: string, parent: string, importers: readonly string[]): Promise<Exports> {
    if (Object.hasOwn(this.sharable, name)) return this.share(name);
    if (isBuiltin(name)) return nativeImport(name) as Promise<Exports>;
    if (!this.imports.has(JSON.stringify([parent, name, 'import']))) await this.readyCompiler();
    const path = this.resolve(name, parent, 'import');
    return this.codes.has(path)
      ? this.run(path, importers)
      : (nativeImport(pathToFileURL(path).href) as Promise<Exports>);
  }

  private require(name: string, parent: string): unknown {
    if (this.shared.has(name)) return this.shared.get(name);
    const path = isBuiltin(name) ? name : this.resolve(name, parent, 'require');
    return this.codes.has(path) ? this.start(path, 'require', []).exports : createRequire(parent)(path);
  }

  private resolve(name: string, parent: string, kind: ImportKind): string {
    const key = JSON.stringify([parent, name, kind]);
    let path = this.imports.get(key);
    if (path !== undefined) return path;
    const { compiler } = this;
    if (!compiler) throw new Error(`"${name}" was not loaded when the run began. Require it at the top of the file.`);
    path = compiler.resolve(name, parent, kind);
    if (!this.codes.has(path) && compiler.isUserCode(path, name)) this.codes.set(path, compiler.compile(path, kind));
    this.imports.set(key, path);
    return path;
  }
}
