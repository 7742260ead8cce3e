// The one list of the managers that need no entry under "plugins".
import type { BuiltIns } from '../core/analysis/analysis.js';
import { BTagManager } from '../plugins/b-tag/b-tag-manager.js';
import { BDTManager } from '../plugins/bdt/bdt-manager.js';
import { CorrectionManager } from '../plugins/correction/correction-manager.js';
import { CounterManager } from '../plugins/counter/counter-manager.js';
import { CutflowManager } from '../plugins/cutflow/cutflow-manager.js';
import { SplitCheck } from '../plugins/cutflow/split-check.js';
import { DefineManager } from '../plugins/define/define-manager.js';
import { GoldenJsonManager } from '../plugins/golden-json/golden-json-manager.js';
import { NDHistogramManager } from '../plugins/histogram/nd-histogram-manager.js';
import { JetEnergyScaleManager } from '../plugins/jet-energy-scale/jet-energy-scale-manager.js';
import { ModelManager } from '../plugins/model/model-manager.js';
import { MomentumManager } from '../plugins/momentum/momentum-manager.js';
import { OnnxManager } from '../plugins/onnx/onnx-manager.js';
import { RegionWeightCheck } from '../plugins/region/data-weight-check.js';
import { RegionManager } from '../plugins/region/region-manager.js';
import { ScaleFactorManager } from '../plugins/scale-factor/scale-factor-manager.js';
import { SkimManager } from '../plugins/skim/skim-manager.js';
import { SystematicManager } from '../plugins/systematic/systematic-manager.js';
import { TaggerManager } from '../plugins/tagger/tagger-manager.js';
import { TriggerManager } from '../plugins/trigger/trigger-manager.js';
import { WeightManager } from '../plugins/weight/weight-manager.js';
import { WorkflowManager } from '../plugins/workflow/workflow-manager.js';

export const BUILT_INS: BuiltIns = {
  managers: [
    DefineManager,
    GoldenJsonManager,
    TriggerManager,
    CorrectionManager,
    MomentumManager,
    JetEnergyScaleManager,
    WorkflowManager,
    BDTManager,
    OnnxManager,
    ModelManager,
    SystematicManager,
    CounterManager,
    WeightManager,
    ScaleFactorManager,
    BTagManager,
    TaggerManager,
    RegionManager,
    CutflowManager,
    RegionWeightCheck,
    SplitCheck,
    NDHistogramManager,
    SkimManager,
  ],
  // A manifest can ask for a luminosity mask without any main key.
  alwaysMade: [GoldenJsonManager, CutflowManager, RegionWeightCheck, SplitCheck],
  filesNamedBy: async (path) => (await import('./named-files.js')).weightsBeside(path),
};
