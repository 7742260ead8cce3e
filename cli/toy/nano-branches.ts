// The toy events under the names and types of NanoAOD version 9.
import { ARRAY_OF_TYPE, type Column, type NumberArray, type NumericType } from '../../core/column.js';
import type { BranchDeclaration } from '../../core/io/write/tree-layout.js';
import type { Candidate, Detected, Lepton, Transverse } from './detector.js';
import { phiOf, ptOf } from './kinematics.js';

export interface ToyEvent {
  readonly run: number;
  readonly luminosityBlock: number;
  readonly number: number;
  readonly detected: Detected;
  readonly genWeight: number;
  readonly scaleWeights: readonly number[];
}

export interface ToyBranch<Entry> extends BranchDeclaration {
  columnOf(entries: readonly Entry[]): Column;
}

/** `short` is a float with 12 bits of precision, as NanoAOD stores most, which compresses well. */
type Field<T> = readonly [type: NumericType | 'short', valueOf: (item: T) => number | boolean];
type Fields<T> = Readonly<Record<string, Field<T>>>;

function valuesOf<T>(items: readonly T[], [type, valueOf]: Field<T>): Column['values'] {
  if (type === 'int64' || type === 'uint64') {
    const values = new ARRAY_OF_TYPE[type](items.length);
    items.forEach((item, i) => (values[i] = BigInt(valueOf(item))));
    return values;
  }
  const values: NumberArray = new ARRAY_OF_TYPE[type === 'short' ? 'float32' : type](items.length);
  for (let i = 0; i < items.length; i++) values[i] = Number(valueOf(items[i]));
  if (type === 'short') {
    const bits = new Uint32Array(values.buffer);
    for (let i = 0; i < bits.length; i++) bits[i] = (bits[i] + 0x400) & ~0x7ff;
  }
  return values;
}

const typeOf = <T>([type]: Field<T>): NumericType => (type === 'short' ? 'float32' : type);

export function scalars<Entry>(fields: Fields<Entry>): ToyBranch<Entry>[] {
  return Object.entries(fields).map(([name, field]) => ({
    name,
    type: typeOf(field),
    depth: 0,
    columnOf: (entries) => ({ values: valuesOf(entries, field) }),
  }));
}

/** The counter `n<name>` and an array `<name><suffix>` for each field. */
export function collection<Entry, T>(
  name: string,
  itemsOf: (entry: Entry) => readonly T[],
  fields: Fields<T>,
): ToyBranch<Entry>[] {
  const counter = `n${name}`;
  const flattened = new WeakMap<readonly Entry[], { items: T[]; offsets: Int32Array }>();
  const flatten = (entries: readonly Entry[]): { items: T[]; offsets: Int32Array } => {
    const flat = { items: [] as T[], offsets: new Int32Array(entries.length + 1) };
    entries.forEach((entry, i) => (flat.offsets[i + 1] = flat.items.push(...itemsOf(entry))));
    flattened.set(entries, flat);
    return flat;
  };
  const arrays = Object.entries(fields).map(([suffix, field]): ToyBranch<Entry> => ({
    name: name + suffix,
    type: typeOf(field),
    depth: 1,
    counter,
    columnOf(entries) {
      const { items, offsets } = flattened.get(entries) ?? flatten(entries);
      return { values: valuesOf(items, field), offsets };
    },
  }));
  return [...scalars<Entry>({ [counter]: ['uint32', (entry) => itemsOf(entry).length] }), ...arrays];
}

const MOMENTUM: Fields<Candidate> = {
  _pt: ['short', (c) => c.pt],
  _eta: ['short', (c) => c.eta],
  _phi: ['short', (c) => c.phi],
  _mass: ['short', (c) => c.mass],
};

const LEPTON: Fields<Lepton> = {
  ...MOMENTUM,
  _charge: ['int32', (l) => -Math.sign(l.pdgId)],
  _pdgId: ['int32', (l) => l.pdgId],
  _dxy: ['short', (l) => l.dxy],
  _dz: ['short', (l) => l.dz],
  _pfRelIso03_all: ['short', (l) => 0.7 * l.isolation],
};

function missingMomentum(name: string, sumOf: (detected: Detected) => Transverse): Fields<ToyEvent> {
  return {
    [`${name}_pt`]: ['float32', (e) => ptOf(sumOf(e.detected))],
    [`${name}_phi`]: ['short', (e) => phiOf(sumOf(e.detected))],
  };
}

function trigger(leptons: 'muons' | 'electrons', ...thresholds: number[]): Field<ToyEvent> {
  const fires = ({ detected }: ToyEvent): boolean => {
    let found = 0;
    for (const { pt, isolation, quality } of detected[leptons]) {
      if (found < thresholds.length && pt > thresholds[found] && isolation < 0.25 && quality > 1) found++;
    }
    return found === thresholds.length;
  };
  return ['bool', fires];
}

const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

export const TAUS = collection('Tau', (e: ToyEvent) => e.detected.taus, {
  ...MOMENTUM,
  _charge: ['int32', (t) => t.charge],
});

export const RECONSTRUCTED: readonly ToyBranch<ToyEvent>[] = [
  ...scalars<ToyEvent>({
    run: ['uint32', (e) => e.run],
    luminosityBlock: ['uint32', (e) => e.luminosityBlock],
    event: ['uint64', (e) => e.number],
  }),
  ...collection('Muon', (e: ToyEvent) => e.detected.muons, {
    ...LEPTON,
    _pfRelIso04_all: ['short', (l) => l.isolation],
    _looseId: ['bool', (l) => l.quality >= 2],
    _mediumId: ['bool', (l) => l.quality >= 3],
    _tightId: ['bool', (l) => l.quality >= 4],
  }),
  ...collection('Electron', (e: ToyEvent) => e.detected.electrons, {
    ...LEPTON,
    _cutBased: ['int32', (l) => l.quality],
  }),
  ...collection('Jet', (e: ToyEvent) => e.detected.jets, {
    ...MOMENTUM,
    _rawFactor: ['short', (j) => j.rawFactor],
    _area: ['short', (j) => j.area],
    _btagDeepFlavB: ['short', (j) => logistic(j.tag)],
    _btagCSVV2: ['short', (j) => logistic(0.6 * j.tag + 1 + 4 * (j.neutralEmFraction - 0.3))],
    _chEmEF: ['short', (j) => j.chargedEmFraction],
    _neEmEF: ['short', (j) => j.neutralEmFraction],
    _muonSubtrFactor: ['short', (j) => j.muonFraction],
    _jetId: ['int32', (j) => (j.isTight ? 6 : 0)],
  }),
  ...scalars<ToyEvent>({
    ...missingMomentum('MET', (detected) => detected.met),
    ...missingMomentum('RawMET', (detected) => detected.rawMet),
    fixedGridRhoFastjetAll: ['short', (e) => e.detected.rho],
    PV_npvs: ['int32', (e) => e.detected.vertices],
    HLT_IsoMu24: trigger('muons', 24),
    HLT_Mu17_TrkIsoVVL_Mu8_TrkIsoVVL_DZ_Mass3p8: trigger('muons', 17, 8),
    HLT_Ele32_WPTight_Gsf: trigger('electrons', 32),
    HLT_Ele23_Ele12_CaloIdL_TrackIdL_IsoVL: trigger('electrons', 23, 12),
  }),
];

const matchesOf = ({ detected: { jets, genJets } }: ToyEvent): { index: number; hadron: number; parton: number }[] =>
  jets.map(({ genJet }) => ({
    index: genJet ? genJets.indexOf(genJet) : -1,
    hadron: genJet?.hadronFlavour ?? 0,
    parton: genJet?.partonFlavour ?? 0,
  }));

/** The branches that only simulation has. */
export const GENERATED: readonly ToyBranch<ToyEvent>[] = [
  ...collection('Jet', matchesOf, {
    _genJetIdx: ['int32', (match) => match.index],
    _hadronFlavour: ['int32', (match) => match.hadron],
    _partonFlavour: ['int32', (match) => match.parton],
  }).filter(({ name }) => name !== 'nJet'),
  ...collection('GenJet', (e: ToyEvent) => e.detected.genJets, {
    ...MOMENTUM,
    _hadronFlavour: ['uint8', (j) => j.hadronFlavour],
    _partonFlavour: ['int32', (j) => j.partonFlavour],
  }),
  ...collection('LHEScaleWeight', (e: ToyEvent) => e.scaleWeights, { '': ['float32', (weight) => weight] }),
  ...scalars<ToyEvent>({
    ...missingMomentum('GenMET', (detected) => detected.genMet),
    Pileup_nTrueInt: ['short', (e) => e.detected.pileup],
    genWeight: ['float32', (e) => e.genWeight],
  }),
];
