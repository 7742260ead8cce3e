// All of the main entry but the Analyzer, which hands these names to plugins and so can't be among them.

// Analyses in code
export type { Overrides } from '../core/script/analyzer.js';
export {
  PhysicsObjectCollection,
  type Kinematics,
  type ObjectFunction,
  type PhysicsObject,
} from '../core/script/collection.js';
export type { Results } from '../core/script/script-results.js';
export type { Replacement } from '../core/analysis/chain.js';
export type { AnalysisCode, SampleAnalyzer } from '../core/analysis/analysis-code.js';

export { DatasetManifest, type DatasetEntry } from '../app/dataset-manifest.js';

// Managers, and what they receive
export {
  Config,
  Frame,
  inject,
  injectable,
  Logger,
  NamedObjectManager,
  OutputSink,
  Sample,
  type Manager,
  type ManagerClass,
  type NamedRow,
} from '../core/index.js';

// Declaring keys
export {
  choice,
  columnName,
  count,
  expression,
  flag,
  inputPath,
  integer,
  label,
  list,
  listFile,
  map,
  number,
  outputPath,
  pairFile,
  pairs,
  placed,
  rows,
  stepRows,
  text,
  variationFields,
  Field,
  type Pair,
  type Row,
  type Settings,
  type SettingValues,
  type VariationChoice,
} from '../core/index.js';

// Declaring columns and results
export {
  col,
  edgesOf,
  expr,
  Expression,
  toExpression,
  type Accumulator,
  type Axis,
  type Batch,
  type BatchDeclaration,
  type BatchFunctionDeclaration,
  type Booked,
  type Column,
  type ColumnValueType,
  type Deferred,
  type EventFunction,
  type ExpressionLike,
  type ExpressionPart,
  type FunctionDeclaration,
  type Histogram,
  type HistogramBooking,
  type InputRead,
  type Layout,
  type MetaObject,
  type TypeName,
  type ValueType,
} from '../core/index.js';

// Files and messages
export {
  ConfigError,
  EventloomError,
  formatPlace,
  messageOf,
  readJsonFile,
  readTextFile,
  suggestName,
  textTable,
  type Place,
} from '../core/index.js';

// The built-in managers, to inject, ask for, extend or replace
export { BTagManager } from '../plugins/b-tag/b-tag-manager.js';
export { BDTManager } from '../plugins/bdt/bdt-manager.js';
export { CorrectionManager } from '../plugins/correction/correction-manager.js';
export { CounterManager } from '../plugins/counter/counter-manager.js';
export { CutflowManager } from '../plugins/cutflow/cutflow-manager.js';
export { DefineManager } from '../plugins/define/define-manager.js';
export { GoldenJsonManager } from '../plugins/golden-json/golden-json-manager.js';
export { NDHistogramManager } from '../plugins/histogram/nd-histogram-manager.js';
export { JetEnergyScaleManager } from '../plugins/jet-energy-scale/jet-energy-scale-manager.js';
export { ModelManager } from '../plugins/model/model-manager.js';
export { MetManager } from '../plugins/momentum/met-manager.js';
export { MomentumManager } from '../plugins/momentum/momentum-manager.js';
export { OnnxManager } from '../plugins/onnx/onnx-manager.js';
export { RegionManager } from '../plugins/region/region-manager.js';
export { ScaleFactorManager } from '../plugins/scale-factor/scale-factor-manager.js';
export { SkimManager } from '../plugins/skim/skim-manager.js';
export { SystematicManager } from '../plugins/systematic/systematic-manager.js';
export { TaggerManager } from '../plugins/tagger/tagger-manager.js';
export { TriggerManager } from '../plugins/trigger/trigger-manager.js';
export { WeightManager } from '../plugins/weight/weight-manager.js';
export { WorkflowManager } from '../plugins/workflow/workflow-manager.js';
export type { HistogramOptions } from '../plugins/histogram/histogram-options.js';
