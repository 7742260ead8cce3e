import 'reflect-metadata';
import { inject as injectToken, type InjectionToken } from 'tsyringe';

export { injectable } from 'tsyringe';

export type Dependency<T = unknown> = abstract new (...dependencies: never[]) => T;

/** Marks a constructor parameter. Unlike tsyringe's own, it takes abstract classes such as `Frame`. */
export function inject(dependency: Dependency): ParameterDecorator {
  return injectToken(dependency as InjectionToken) as ParameterDecorator;
}
