import { ConfigError, expr, suggestName, type Expression, type Logger, type Sample } from '../../core/index.js';
import type { CorrectionCalls } from '../correction/correction-calls.js';
import { readCorrectionSet, type CorrectionSet } from '../correction/correction-set.js';
import type { Correction } from '../correction/correction.js';
import { relativeShift } from '../momentum/uncertainty.js';
import type { JetRow } from './fields.js';
import { resolutionFactor } from './resolution-factor.js';
import { resolveSources } from './sources.js';

type NameKey =
  | `jec${'' | 'Data' | 'L1'}`
  | `jer${'Resolution' | 'ScaleFactor' | 'Uncertainty'}`
  | `subjetJec${'' | 'Data'}`
  | 'uncertainty';

/** A correction's value for some jets at the given pt. */
type JetFunction = (jets: Expression, pt: Expression, strings?: readonly string[]) => Expression;

/** The corrections that one entry of `jetEnergyScaleConfig` names, as they apply to one sample. */
export class JetCorrections {
  readonly jec?: JetFunction;
  /** The relative shift of each source. Data has none. */
  readonly sources = new Map<string, JetFunction>();
  private readonly set: CorrectionSet;
  private readonly jecKey: NameKey;

  constructor(
    private readonly row: JetRow,
    private readonly sample: Sample,
    private readonly calls: CorrectionCalls,
    logger: Logger,
  ) {
    this.set = readCorrectionSet(row.file, row.placeOf('file'));
    this.jecKey = sample.isData && row.jecData ? 'jecData' : 'jec';
    if (row[this.jecKey]) this.jec = this.named(this.jecKey);
    const ofSubjets = row.subjetJecData ?? row.subjetJec;
    const misused = sample.isData && [row[this.jecKey], row.jecL1, ofSubjets].find((name) => name?.includes('_MC_'));
    if (misused) {
      const key = misused === ofSubjets ? 'subjetJecData' : 'jecData';
      logger.warn(
        `Data is corrected with ${misused}, which is meant for simulation. Set ${key}, or give data an entry with sample=data.`,
      );
    }
    if (!sample.isData && row.jec?.includes('_DATA_')) {
      logger.warn(`Simulation is corrected with ${row.jec}, which is meant for data. That name belongs in jecData.`);
    }
    if (sample.isData || !row.sources) return;
    const pattern = { value: this.nameOf('uncertainty'), place: row.placeOf('uncertainty') };
    for (const [source, name] of resolveSources(this.set, pattern, row.sources)) {
      const shift = this.functionOf(this.set.get(name), 'uncertainty');
      this.sources.set(source, (jets, pt) => relativeShift(shift(jets, pt)));
    }
  }

  named(key: NameKey, set = this.set): JetFunction {
    return this.functionOf(set.get(this.nameOf(key), this.row.placeOf(key)), key);
  }

  ofSubjets(): JetFunction {
    const { subjetFile, subjetJecData } = this.row;
    const set = subjetFile ? readCorrectionSet(subjetFile, this.row.placeOf('subjetFile')) : this.set;
    return this.named(this.sample.isData && subjetJecData ? 'subjetJecData' : 'subjetJec', set);
  }

  resolutionFactor(jets: Expression, pt: Expression, systematic: string): Expression {
    const { row, set } = this;
    const factor = {
      correction: set.get(this.nameOf('jerScaleFactor'), row.placeOf('jerScaleFactor')),
      set,
      uncertainty: row.jerUncertainty && this.nameOf('jerUncertainty'),
      place: row.placeOf(row.jerUncertainty ? 'jerUncertainty' : 'jerScaleFactor'),
    };
    return resolutionFactor(factor, systematic, (each, strings) =>
      this.functionOf(each, 'jerScaleFactor')(jets, pt, strings),
    );
  }

  /** The pileup step of the JEC, if it has one. */
  pileup(): JetFunction | undefined {
    const { row, jecKey } = this;
    if (row.jecL1) return row.jecL1 === 'none' ? undefined : this.named('jecL1');
    const name = this.nameOf(jecKey);
    const first = this.set.firstMemberOf(name);
    if (first !== undefined && /L1(?!L2)/.test(first)) return this.functionOf(this.set.get(first), jecKey);
    if (!takes(this.set.get(name), 'Rho')) return undefined;
    throw new ConfigError(`Type-1 MET needs the pileup step of ${name}, which can't be told from the file.`, {
      place: row.placeOf(jecKey),
      hint: 'Name it with jecL1, or set jecL1=none or metMethod=shift.',
    });
  }

  private nameOf(key: NameKey): string {
    const { fields, name: sampleName } = this.sample;
    return (this.row[key] ?? '').replace(/\{(\w+)\}/g, (whole, field: string) => {
      if (field === 'source') return whole;
      if (Object.hasOwn(fields, field)) return String(fields[field]);
      throw new ConfigError(`${key} has ${whole} in it, but the sample ${sampleName} has no such field.`, {
        place: this.row.placeOf(key),
        hint: suggestName(field, Object.keys(fields)),
      });
    });
  }

  private functionOf(correction: Correction, key: NameKey): JetFunction {
    const { rho: Rho } = this.row;
    const place = this.row.placeOf(key);
    if (!Rho && takes(correction, 'Rho')) {
      throw new ConfigError(`${correction.signature} needs rho.`, {
        place,
        hint: 'In NanoAOD that is Rho_fixedGridRhoFastjetAll, or fixedGridRhoFastjetAll in older versions.',
      });
    }
    return (jets, JetPt, strings = []) => {
      const [JetEta, JetPhi, JetA] = [expr`${jets}.eta`, expr`${jets}.phi`, expr`${jets}.area`];
      const known = { JetPt, JetEta, JetPhi, JetA, Rho, run: expr`run` };
      return this.calls.byName(correction, strings, known, place);
    };
  }
}

function takes({ inputs }: Correction, name: string): boolean {
  return inputs.some((input) => input.name === name);
}
