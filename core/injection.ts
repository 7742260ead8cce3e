// The one place that loads tsyringe, which needs the polyfill to be there first.
import 'reflect-metadata';
import * as library from 'tsyringe';

export type Dependency<T = unknown> = abstract new (...dependencies: never[]) => T;

/** @internal */
export const tsyringe = library;

/** Marks a manager whose constructor has `@inject` parameters. */
export function injectable(): ClassDecorator {
  return library.injectable() as ClassDecorator;
}

/** Marks a constructor parameter. Unlike tsyringe's own, it takes abstract classes such as `Frame`. */
export function inject(dependency: Dependency): ParameterDecorator {
  return library.inject(dependency as library.InjectionToken) as ParameterDecorator;
}
