import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { col, ConfigError, expr, formatPlace, suggestName, toExpression } from '../../core/index.js';
import type { ExpressionLike, Frame, Logger, Manager, OutputSink } from '../../core/index.js';
import { AppliedModel } from './applied-model.js';
import { narrowed } from './classes.js';
import { doubtAboutNames } from './feature-names.js';
import type { LoadedModel } from './load-model.js';
import { ONNX_ONLY_FIELDS, type ModelRow } from './model-rows.js';
import { defineModelFunction } from './model-function.js';
import { blame, type ModelInput, type ModelUse } from './model-use.js';
import { functionModel, type ModelFunction } from './row-models.js';

export interface CodeModelOptions {
  readonly perObject?: boolean;
  /** The number of scores that the function gives; 1 by default. */
  readonly width?: number;
}

/** What the managers of models share. They differ only in the key that they read. */
export abstract class ModelSet implements Manager {
  private readonly applied = new Map<string, AppliedModel>();
  private readonly loaded: LoadedModel[] = [];
  /** Shown once the inputs are known to fit at all. */
  private readonly doubts: string[] = [];
  private readonly provenance = new Map<string, string>();

  protected constructor(
    private readonly frame: Frame,
    private readonly rows: readonly ModelRow[],
    private readonly logger: Logger,
    private readonly sink: OutputSink,
  ) {}

  async initialize(): Promise<void> {
    for (const row of this.rows) await this.addRow(row);
  }

  book(): void {
    for (const model of this.applied.values()) {
      model.bind();
      const { title, name } = model.use;
      if (!model.isShadowed()) continue;
      this.logger.warn(`${title}: "${name}" is another column, and not its score. Give one of the two another name.`);
    }
    for (const doubt of this.doubts) this.logger.warn(doubt);
  }

  finalize(): void {
    for (const [key, value] of this.provenance) this.sink.recordProvenance(key, value);
  }

  async dispose(): Promise<void> {
    for (const { model } of this.loaded.splice(0)) await model.dispose?.();
  }

  getModelNames(): string[] {
    return [...this.applied.keys()];
  }

  /** A model's columns exist without this call. With a suffix, they are also defined under names that end in it. */
  applyModel(name: string, suffix = ''): void {
    const model = this.applied.get(name);
    if (!model)
      throw new ConfigError(`There is no model "${name}".`, { hint: suggestName(name, this.getModelNames()) });
    if (suffix !== '') for (const column of model.columns) this.frame.define(column + suffix, col(column));
  }

  applyAllModels(suffix = ''): void {
    for (const name of this.getModelNames()) this.applyModel(name, suffix);
  }

  /** Defines the column `name` by a model that is plain code. */
  registerModel(
    name: string,
    compute: ModelFunction,
    inputs: readonly ExpressionLike[] = [],
    runVar?: ExpressionLike,
    { perObject = false, width = 1 }: CodeModelOptions = {},
  ): void {
    const use: ModelUse = {
      name,
      title: `The model ${name}`,
      inputs: inputs.map((input) => ({ expression: toExpression(input) })),
      when: runVar ? toExpression(runVar) : undefined,
      perObject,
    };
    if (inputs.length === 0) throw new ConfigError(`${use.title} has no inputs.`);
    this.applied.set(name, new AppliedModel(this.frame, use, [functionModel(use.title, compute, width)]));
    this.provenance.set(`model.${name}.sha256`, createHash('sha256').update(String(compute)).digest('hex'));
  }

  private async addRow(row: ModelRow): Promise<void> {
    const written = useOf(row);
    const given = written.inputs.map(({ name, expression }) => name ?? expression.text.trim());
    const { loadModel } = await import('./load-model.js');
    const folds: LoadedModel[] = [];
    for (const path of row.file) {
      const title = titleOf(row.name, [path]);
      const loaded = await loadModel(path, given, row).catch((error: unknown) => {
        throw blame({ title, place: row.placeOf('file') }, error, ConfigError);
      });
      this.loaded.push(loaded);
      folds.push(loaded);
      const idle = idleFields(row, loaded);
      if (idle.length > 0) this.logger.warn(`${title}: ${idle.join(', ')} is for ONNX models, and has no effect here.`);
      for (const note of loaded.model.notes ?? []) this.logger.info(`${title}: ${note}`);
      const doubt = row.inputVariables && doubtAboutNames(loaded.model.featureNames ?? [], given);
      if (doubt) this.doubts.push(`${formatPlace(row.placeOf('inputVariables'))}: ${title}: ${doubt}`);
      for (const warning of loaded.model.warnings ?? []) this.logger.warn(`${title}: ${warning}`);
    }
    const [use, models] = narrowed(
      written,
      folds.map(({ model }) => model),
    );
    if (models[0].outputs.length > 1 && !models[0].classes) {
      const columns = models[0].outputs.map(({ name }, index) => `"${name}" is ${row.name}_output${index}`);
      this.logger.info(
        `${use.title} has several outputs: ${columns.join(', ')}. Set output to keep one as ${row.name}.`,
      );
    }
    if (use.inputs.length === 0) defineModelFunction(this.frame, use, models, fingerprintOf(row, folds));
    else this.applied.set(row.name, new AppliedModel(this.frame, use, models, fingerprintOf(row, folds)));
    this.provenance.set(`model.${row.name}.file`, row.file.map((path) => basename(path)).join());
    this.provenance.set(`model.${row.name}.sha256`, folds.map(({ sha256 }) => sha256).join());
  }
}

function fingerprintOf(row: ModelRow, folds: readonly LoadedModel[]): unknown {
  if (folds.some(({ isAsHashed, model }) => !isAsHashed || model.isErratic)) return undefined;
  return [folds.map(({ sha256, model }) => [sha256, model.platform]), ONNX_ONLY_FIELDS.map((field) => row[field])];
}

function idleFields(row: ModelRow, { format, model }: LoadedModel): string[] {
  if (format === 'onnx') return [];
  const hasOutput = model.outputs[0].name === row.output;
  return ONNX_ONLY_FIELDS.filter((field) => row[field] && !(field === 'output' && hasOutput));
}

function titleOf(name: string, paths: readonly string[]): string {
  return `The model ${name} (${paths.map((path) => basename(path)).join(', ')})`;
}

function useOf(row: ModelRow): ModelUse {
  const { name, file, inputVariables, features, runVar, selectionMaskColumn, perObject, fold, element, place } = row;
  const refuse = (problem: string, hint: string): never => {
    throw new ConfigError(`The model ${name} ${problem}.`, { place, hint });
  };
  if (inputVariables && features) refuse('has both inputVariables and features', 'Keep one of them.');
  const inputs: ModelInput[] = features
    ? Object.entries(features).flatMap(([key, list]) => list.map((expression) => ({ name: key, expression })))
    : (inputVariables ?? []).map((expression) => ({ expression }));
  if (inputs.length === 0 && (inputVariables || features)) refuse('has no inputs', 'Add inputVariables or features.');
  if (file.length === 0) refuse('has no file', 'Add file.');
  if (file.length > 1 && !fold)
    refuse(`has ${file.length} files`, `Choose between them with fold=event % ${file.length}.`);
  const when =
    runVar && selectionMaskColumn ? expr`${runVar} && ${selectionMaskColumn}` : (runVar ?? selectionMaskColumn);
  return { name, title: titleOf(name, file), inputs, when, perObject, fold, element, place };
}
