import type { DependencyContainer, InjectionToken } from 'tsyringe';
import { EventloomError } from '../errors.js';
import { tsyringe, type Dependency } from '../injection.js';
import type { Manager, ManagerClass } from '../manager.js';

/** What `@inject` or `static inject` says of the constructor, which a subclass may inherit. */
function dependenciesOf(type: ManagerClass): readonly Dependency[] {
  for (let each: unknown = type; typeof each === 'function'; each = Object.getPrototypeOf(each)) {
    if (Object.hasOwn(each, 'inject')) return (each as ManagerClass).inject ?? [];
    const marked = Reflect.getOwnMetadata('injectionTokens', each) as Record<number, { token: Dependency }> | undefined;
    if (marked) return Array.from(Object.assign([], marked) as { token: Dependency }[], (mark) => mark?.token);
  }
  return [];
}

/** One sample's services and managers, in a tsyringe container of their own. */
export class ManagerContainer {
  /** In the order of construction, in which a manager follows those that it injects. */
  readonly managers: Manager[] = [];
  private readonly container: DependencyContainer = tsyringe.container.createChildContainer();
  private readonly constructing: ManagerClass[] = [];

  /** `replacements` are the classes that name another in `replaces`. */
  constructor(
    services: readonly (readonly [Dependency, make: (container: ManagerContainer) => object])[],
    private readonly replacements: readonly ManagerClass[],
    private readonly instantiate: (type: ManagerClass, dependencies: unknown[]) => Manager,
  ) {
    for (const [token, make] of services) {
      this.container.register(token as InjectionToken, {
        useFactory: tsyringe.instanceCachingFactory(() => make(this)),
      });
    }
  }

  get<T>(dependency: Dependency<T>): T {
    const token = dependency as InjectionToken<T>;
    if (!this.container.isRegistered(token)) {
      const type = dependency as unknown as ManagerClass;
      const standIn = this.replacements.findLast(({ replaces }) => replaces === type);
      const useFactory = tsyringe.instanceCachingFactory(
        () => (standIn ? this.get(standIn) : this.construct(type)) as T,
      );
      this.container.register(token, { useFactory });
    }
    return this.container.resolve(token);
  }

  /** Whether the manager's constructor asks for this. */
  injects(manager: Manager, dependency: Dependency): boolean {
    return dependenciesOf(manager.constructor as ManagerClass).includes(dependency);
  }

  private construct(type: ManagerClass): Manager {
    if (this.constructing.includes(type)) {
      const circle = [...this.constructing.slice(this.constructing.indexOf(type)), type].map(({ name }) => name);
      throw new EventloomError(`The managers inject each other in a circle: ${circle.join(' -> ')}.`, {
        hint: type.replaces && `To build on ${type.replaces.name}, extend it instead of injecting it.`,
      });
    }
    const dependencies = dependenciesOf(type);
    if (dependencies.length < type.length || dependencies.some((each) => typeof each !== 'function')) {
      throw new EventloomError(`${type.name} does not say what each parameter of its constructor takes.`, {
        hint: 'Write @inject(Frame) before each, or list them as static inject = [Frame, Config].',
      });
    }
    this.constructing.push(type);
    try {
      const manager = this.instantiate(
        type,
        dependencies.map((each) => this.get(each)),
      );
      this.managers.push(manager);
      return manager;
    } finally {
      this.constructing.pop();
    }
  }
}
