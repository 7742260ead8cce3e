import {
  columnName,
  Config,
  ConfigError,
  expr,
  expression,
  flag,
  Frame,
  inject,
  injectable,
  inputPath,
  rows,
  Sample,
  type Expression,
  type Manager,
  type Row,
  type SettingValues,
} from '../../core/index.js';
import { CorrectionCalls } from '../correction/correction-calls.js';
import { CorrectedCollection, type FieldValues } from './corrected-collection.js';
import { MET_FIELDS, MetManager, type CorrectedMet } from './met-manager.js';
import { muonScaleOf } from './muon-scale.js';
import type { PrivateColumns } from './private-columns.js';
import { rochesterFactor } from './rochester/rochester-factor.js';
import { momentumChange } from './vector.js';

const FIELDS = {
  collection: columnName().describe('The objects to correct, such as Muon.'),
  output: columnName()
    .optional()
    .describe('The corrected collection; Corr<collection> by default. Rows with one output multiply.'),
  variation: columnName()
    .optional()
    .describe('Begins the names of the variations. By default the collection, as in muonScaleUp.'),
  rochester: inputPath().optional().describe('A RoccoR text file.'),
  genPt: expression().optional().describe("For rochester: each muon's generator pt, or 0. By default from genPartIdx."),
  dataScale: expression().optional().describe('The factor on pt in data.'),
  scale: expression().optional().describe('The factor on pt in simulation.'),
  scaleUp: expression().optional().describe('Replaces scale in <variation>ScaleUp.'),
  scaleDown: expression().optional().describe('Replaces scale in <variation>ScaleDown.'),
  smear: expression().optional().describe('The relative width of a Gaussian smearing in simulation.'),
  smearUp: expression().optional().describe('Replaces smear in <variation>SmearUp.'),
  smearDown: expression().optional().describe('Replaces smear in <variation>SmearDown.'),
  scaleMass: flag().optional().describe('Whether the mass changes with pt. By default only for Tau.'),
  ...MET_FIELDS,
  metMask: expression().optional().describe('Which objects count in met, such as Muon_isPFcand. By default all.'),
};

const MUON_SCALE_FIELDS = {
  file: inputPath().describe("CMS's muon_scalesmearing.json."),
  collection: columnName().default('Muon').describe('The stored muons.'),
  output: FIELDS.output,
  variation: FIELDS.variation,
  ...MET_FIELDS,
  metMask: FIELDS.metMask,
};

/** A row of either key. */
type MomentumRow = Partial<SettingValues<typeof FIELDS>> &
  Pick<Row<typeof FIELDS>, 'collection' | 'met' | 'metOutput' | 'place' | 'placeOf'> & { readonly file?: string };

const STEPS = ['rochester', 'dataScale', 'scale', 'scaleUp', 'scaleDown', 'smear', 'smearUp', 'smearDown'] as const;

function variationOf({ collection, variation }: MomentumRow): string {
  return variation ?? collection[0].toLowerCase() + collection.slice(1);
}

/** Two rows of one name would be varied together, and smeared by the same random number. */
function refuseSharedVariations(group: readonly MomentumRow[]): void {
  for (const step of ['rochester', 'scaleUp', 'scaleDown', 'smear', 'smearUp', 'smearDown'] as const) {
    const given = group.filter((row) => row[step]);
    const twin = given.find((row, i) => given.findIndex((other) => variationOf(other) === variationOf(row)) < i);
    if (!twin) continue;
    throw new ConfigError(`Two rows for ${twin.collection} give ${step} under the name ${variationOf(twin)}.`, {
      place: twin.placeOf(step),
      hint: 'Give each its own variation.',
    });
  }
}

/** Corrections to the momenta of leptons and photons, carried into the missing momentum. */
@injectable()
export class MomentumManager implements Manager {
  static readonly role = 'momentum';
  static readonly settings = {
    momentumConfig: rows(FIELDS).describe('Rochester corrections, and scale and smearing of leptons and photons.'),
    muonScaleConfig: rows(MUON_SCALE_FIELDS, { pairFiles: true })
      .optional()
      .yielding()
      .describe("CMS's Run 3 scale and resolution of muons."),
  };

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Sample) private readonly sample: Sample,
    @inject(MetManager) private readonly mets: MetManager,
  ) {}

  initialize(): void {
    const byOutput = new Map<string, MomentumRow[]>();
    const { momentumConfig, muonScaleConfig = [] } = this.config.read(MomentumManager.settings);
    for (const row of [...momentumConfig, ...muonScaleConfig] as readonly MomentumRow[]) {
      const output = row.output ?? `Corr${row.collection}`;
      byOutput.set(output, [...(byOutput.get(output) ?? []), row]);
    }
    for (const [output, group] of byOutput) this.correct(output, group);
  }

  private correct(output: string, group: readonly MomentumRow[]): void {
    const [{ collection: input, place }] = group;
    const scaleMass = group.find((row) => row.scaleMass !== undefined)?.scaleMass ?? input === 'Tau';
    const stray = group.find((row) => row.collection !== input || (row.scaleMass ?? scaleMass) !== scaleMass);
    if (stray)
      throw new ConfigError(`The rows for ${output} differ in collection or scaleMass.`, { place: stray.place });

    refuseSharedVariations(group);
    const [, second] = group.filter((row) => row.file ?? row.rochester);
    if (second?.file) {
      throw new ConfigError(`The scale of ${output} would be corrected twice.`, {
        place: second.place,
        hint: 'Give each row its own sample, or its own output.',
      });
    }

    const collection = new CorrectedCollection(this.frame, input, output, place);
    const { objects, columns } = collection;
    const factors = group.flatMap((row, i) => this.factorsOf(row, columns.within(String(i), row.place), objects));
    const factor = columns.define(
      'factor',
      factors.reduce((product, next) => expr`${product} * ${next}`, expr`1`),
    );
    const pt = expr`${objects}.pt * ${factor}`;
    collection.define((): FieldValues => (scaleMass ? { pt, mass: expr`${objects}.mass * ${factor}` } : { pt }));

    // The whole factor goes into a MET once, however many of the rows name it.
    const masks = new Map<CorrectedMet, string>();
    group.forEach((row, i) => {
      const met = this.mets.find(row, ['metMask']);
      if (!met || masks.get(met) === String(row.metMask)) return;
      masks.set(met, String(row.metMask));
      const change = momentumChange(columns.within(String(i), row.place), objects, factor, row.metMask);
      met.subtract(input, change, row.place);
    });
  }

  private muonScaleFactor(row: MomentumRow, file: string, columns: PrivateColumns, objects: Expression): Expression {
    const muons = {
      pt: expr`${objects}.pt`,
      eta: expr`${objects}.eta`,
      phi: expr`${objects}.phi`,
      charge: expr`${objects}.charge`,
      layers: expr`${objects}.nTrackerLayers`,
    };
    const { isData } = this.sample;
    const ptOf = muonScaleOf(columns, CorrectionCalls.of(this.frame), muons, { file, isData });
    const name = variationOf(row);
    const variations = {
      [`${name}ScaleUp`]: ptOf(1, 0),
      [`${name}ScaleDown`]: ptOf(-1, 0),
      [`${name}SmearUp`]: ptOf(0, 1),
      [`${name}SmearDown`]: ptOf(0, -1),
    };
    return expr`Where(${muons.pt} > 0, ${columns.define('pt', ptOf(0, 0), isData ? {} : variations)} / ${muons.pt}, 1)`;
  }

  private factorsOf(row: MomentumRow, columns: PrivateColumns, objects: Expression): Expression[] {
    const { isData } = this.sample;
    if (row.file) return [this.muonScaleFactor(row, row.file, columns, objects)];
    const { collection } = row;
    const variation = variationOf(row);
    // A number and an array can't replace one another, so each becomes an array.
    const perObject = (value: Expression): Expression => expr`${objects}.map(o => 1) * ${value}`.at(value.place);
    const varied = (name: string, nominal: Expression, up?: Expression, down?: Expression): Expression =>
      columns.define(name, perObject(nominal), {
        ...(up && { [`${variation}${name}Up`]: perObject(up) }),
        ...(down && { [`${variation}${name}Down`]: perObject(down) }),
      });

    if (!STEPS.some((step) => row[step])) {
      throw new ConfigError(`This row does not say how to correct ${collection}.`, {
        place: row.place,
        hint: `Add one of ${STEPS.join(', ')}.`,
      });
    }
    const factors: Expression[] = [];
    if (row.rochester) {
      const options = { file: row.rochester, isData, genPt: row.genPt, variation: `${variation}Rochester` };
      factors.push(rochesterFactor(columns.within('rochester'), objects, options));
    } else if (row.genPt) {
      throw new ConfigError('genPt is only for rochester.', { place: row.placeOf('genPt') });
    }
    if (isData) return row.dataScale ? [...factors, row.dataScale] : factors;

    factors.push(varied('Scale', row.scale ?? expr`1`, row.scaleUp, row.scaleDown));
    if (row.smear ?? row.smearUp ?? row.smearDown) {
      const width = varied('Smear', row.smear ?? expr`0`, row.smearUp, row.smearDown);
      const gaussian = columns.random('gaussian', `${variation}Smear`, expr`${objects}.eta`, expr`${objects}.phi`);
      // A down variation often takes the width below zero, which would smear again.
      factors.push(expr`max(0, 1 + max(0, ${width}) * ${gaussian})`);
    }
    return factors;
  }
}
