// All that a manager may use. The built-in managers import nothing else of the core.
import 'reflect-metadata';

export { inject, injectable } from 'tsyringe';

export type { Column, ColumnType, NumberArray, ScalarType, Values } from './column.js';
export { Sample } from './datasets/sample.js';
export { ConfigError, EventloomError, suggestName, type Place } from './errors.js';
export { col, expr, Expression, type ExpressionLike } from './expr/expression.js';
export type * from './frame/declarations.js';
export { Frame, type EventFunction } from './frame/frame.js';
export type { Axis, Histogram } from './hist/histogram.js';
export { Logger } from './logger.js';
export type { Manager, ManagerClass } from './manager.js';
export type { MetaObject } from './output/meta-object.js';
export { OutputSink } from './output/output-sink.js';
