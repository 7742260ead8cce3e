// All that a manager may use. The built-in managers import nothing else of the core.
export { inject, injectable } from './injection.js';

export type { Column, ColumnType, NumberArray, ScalarType, Values } from './column.js';
export * from './config/public.js';
export { Sample } from './datasets/sample.js';
export { ConfigError, EventloomError, formatPlace, messageOf, suggestName, type Place } from './errors.js';
export type { Algebra, Quantity } from './expr/algebra.js';
export { col, expr, Expression, toExpression, type ExpressionLike, type ExpressionPart } from './expr/expression.js';
export type * from './frame/declarations.js';
export { Frame, type Deferred, type EventFunction } from './frame/frame.js';
export { variationFields, type VariationChoice } from './frame/variation-choice.js';
export { edgesOf, type Axis, type Histogram } from './hist/histogram.js';
export * from './io/public.js';
export * from './io/write/public.js';
export { withoutCredentials } from './io/sources/location.js';
export { Logger } from './logger.js';
export type { Manager, ManagerClass } from './manager.js';
export { NamedObjectManager, type NamedRow } from './named-object-manager.js';
export type { MetaObject, MetaTraits } from './results/entry.js';
export type { SkimNotes } from './results/skim-notes.js';
export { OutputSink } from './output/output-sink.js';
export { textTable } from './text-table.js';
export { instantiator } from './wasm/instantiate.js';
