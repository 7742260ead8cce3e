import { Config } from './config/config.js';
import { ConfigError, EventloomError, messageOf, suggestName, type Place } from './errors.js';
import { Frame } from './frame/frame.js';
import type { Dependency } from './injection.js';
import type { Manager, ManagerClass } from './manager.js';

export interface NamedRow {
  readonly name: string;
  readonly place?: Place;
}

/** For a key whose rows each load one named thing, such as a table or a model. */
export abstract class NamedObjectManager<T, R extends NamedRow = NamedRow> implements Manager {
  static readonly inject: readonly Dependency[] = [Frame, Config];

  private readonly objects = new Map<string, T>();

  constructor(
    protected readonly frame: Frame,
    protected readonly config: Config,
  ) {}

  async initialize(): Promise<void> {
    for (const row of this.rows()) {
      const { name, place } = row;
      if (this.objects.has(name)) throw new ConfigError(`The name "${name}" is given twice.`, { place });
      try {
        const object = await this.load(row);
        this.objects.set(name, object);
        await this.apply?.(object, row);
      } catch (cause) {
        if (cause instanceof EventloomError && cause.place) throw cause;
        const { reason, hint } =
          cause instanceof EventloomError ? cause : { reason: messageOf(cause), hint: undefined };
        const type = cause instanceof ConfigError ? ConfigError : EventloomError;
        throw new type(`"${name}" can't be set up. ${reason}`, { place, hint, cause });
      }
    }
  }

  getNames(): string[] {
    return [...this.objects.keys()];
  }

  hasObject(name: string): boolean {
    return this.objects.has(name);
  }

  getObject(name: string): T {
    if (this.objects.has(name)) return this.objects.get(name) as T;
    throw new ConfigError(`${this.constructor.name} has no "${name}".`, { hint: suggestName(name, this.getNames()) });
  }

  /** Called for each row that applies to the sample. A failure is reported at the row. */
  protected abstract load(row: R): T | Promise<T>;

  /** Declares the object's columns. Without it, the objects wait for other managers or code to ask for them. */
  protected apply?(object: T, row: R): void | Promise<void>;

  /** By default, those of the one key in `settings` that is declared with `rows`. */
  protected rows(): readonly R[] {
    const { name, settings = {} } = this.constructor as ManagerClass;
    const keys = Object.entries(settings).filter(([, { definition }]) => definition.type === 'rows');
    if (keys.length === 1 && keys[0][1].definition.fields?.name) return this.config.get(...keys[0]) as R[];
    throw new EventloomError(`${name} must declare one key of rows with a name field, or override rows().`);
  }
}
