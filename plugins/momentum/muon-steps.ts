// The steps that only muons have, by the methods of RDFAnalyzerCore's MuonRochesterManager.
import { col, ConfigError, type Expression } from '../../core/index.js';
import type { CorrectionManager } from '../correction/correction-manager.js';
import { muonScaleOf, type Side } from './muon-scale.js';
import { MomentumSteps } from './steps.js';

export interface MuonColumns {
  readonly chargeColumn?: string;
  readonly genPtColumn?: string;
  readonly nLayersColumn?: string;
  readonly u1Column?: string;
  readonly u2Column?: string;
  readonly eventColumn?: string;
}

/** Which pt to define: with the scale and the resolution each moved to one side. */
export type MuonOutputs = Readonly<Record<string, readonly [scale: Side, resolution: Side]>>;

export class MuonSteps extends MomentumSteps {
  /** NanoAOD's charge, layers and event by default. */
  private columns: MuonColumns = { chargeColumn: 'Muon_charge', nLayersColumn: 'Muon_nTrackerLayers' };

  setMuonColumns(columns: MuonColumns): void {
    const given = Object.entries(columns).filter(([, column]) => column !== undefined);
    this.columns = { ...this.columns, ...Object.fromEntries(given) };
  }

  /** With a correctionlib form of the Rochester correction. */
  applyRochester(
    corrections: CorrectionManager,
    name: string,
    strings: readonly string[],
    inPt: string,
    outPt: string,
  ): void {
    const { eta, phi } = this.stored;
    const ofTrack = (['genPtColumn', 'nLayersColumn', 'u1Column', 'u2Column'] as const).map((key) => this.column(key));
    const inputs = [this.column('chargeColumn'), ...[eta, phi, inPt].map(col), ...ofTrack];
    this.applyCorrectionlib(corrections, name, strings, inPt, outPt, false, '', '', inputs);
  }

  applyScaleAndResolution(
    { calls }: CorrectionManager,
    file: string,
    isData: boolean,
    inPt: string,
    outputs: MuonOutputs,
  ): void {
    const [pt, eta, phi] = [inPt, this.stored.eta, this.stored.phi].map(col);
    const muons = { pt, eta, phi, charge: this.column('chargeColumn'), layers: this.column('nLayersColumn') };
    const columns = this.columnsFor(Object.keys(outputs)[0]);
    const ptOf = muonScaleOf(columns, calls, muons, { file, isData, event: this.columns.eventColumn });
    for (const [output, sides] of Object.entries(outputs)) this.define(output, ptOf(...sides));
  }

  private column(key: keyof MuonColumns): Expression {
    const name = this.columns[key];
    if (name !== undefined) return col(name);
    throw new ConfigError(`This step needs ${key}.`, {
      hint: "Name it in the collection's file or in setRochesterInputColumns. For a RoccoR text file, use momentumConfig.",
    });
  }
}
