// Which of an object's fields make its four-vector.
import { divide, math, multiply, negate } from '../ir/arithmetic.js';
import { and, constant } from '../ir/build.js';
import { branchOf, doubted } from '../ir/doubts.js';
import type { Site } from '../site.js';
import { fromCartesian, fromPolar, partsOf } from './four-vectors.js';
import { isRecord, onlyIf, scalar, type RecordValue, type Scalar, type Value } from './value.js';

const NONE = scalar(constant(0, 'float'));
const MASS = ['mass', 'm'];
const ENERGY = ['e', 'energy'];
const LIKE_ETA = /(?<!th|b|m|z|d)eta|^rap|^y$/i;

function spelling(names: readonly string[], wanted: string): string | undefined {
  return names.includes(wanted) ? wanted : names.find((each) => each.toLowerCase() === wanted);
}

/** The number in the first of these fields that the object has, in any letter case. */
function numberField(object: RecordValue | undefined, ...wanted: string[]): Scalar | undefined {
  for (const name of wanted) {
    const spelt = object && spelling(object.names(), name);
    const value = spelt === undefined ? undefined : object?.field(spelt);
    if (object && value?.shape === 'scalar' && value.term.kind !== 'string') return onlyIf(object.present, value);
  }
  return undefined;
}

function momentumAlong(object: RecordValue, axis: string): Scalar | undefined {
  const nested = object.names().includes('momentum') ? object.field('momentum') : undefined;
  return numberField(object, `p${axis}`) ?? numberField(nested && isRecord(nested) ? nested : undefined, axis);
}

function etaOf(object: RecordValue, pt: Scalar): Scalar | undefined {
  const eta = numberField(object, 'eta');
  if (eta) return eta;
  const pz = momentumAlong(object, 'z');
  if (pz) return scalar(math('asinh', divide(pz.term, pt.term)), and(pt.present, pz.present));
  const theta = numberField(object, 'theta');
  return theta && scalar(negate(math('log', math('tan', multiply(theta.term, constant(0.5))))), theta.present);
}

function flatEta(object: RecordValue, pt: Scalar, site?: Site): Scalar {
  const [branch, other] = [branchOf(pt.term), object.names().find((name) => LIKE_ETA.test(name))];
  const reason = `The object${branch ? ` of ${branch}` : ''} has no eta, theta or pz, so its eta is taken to be 0`;
  return scalar(
    doubted(
      NONE.term,
      reason,
      `Give it one, as in ({ ...o, eta: o.${other ?? 'itsEta'} }), or eta: 0 if that is meant.`,
      site,
    ),
  );
}

/** Missing momentum has no eta, and rightly so. A particle has one somewhere. */
function seemsParticle(object: RecordValue): boolean {
  const names = object.names();
  return names.some((name) => name === 'idx' || LIKE_ETA.test(name) || ENERGY.includes(name.toLowerCase()));
}

function fromComponents(object: RecordValue): RecordValue | undefined {
  const momentum = ['x', 'y', 'z'].map((axis) => momentumAlong(object, axis));
  if (!momentum.every((part) => part !== undefined)) return undefined;
  const energy = numberField(object, ...ENERGY);
  if (energy) return fromCartesian(momentum, { energy });
  const mass = numberField(object, ...MASS);
  return mass && fromCartesian(momentum, { mass });
}

function deriveFourVector(object: RecordValue): RecordValue | undefined {
  const [pt, phi] = [numberField(object, 'pt'), numberField(object, 'phi')];
  if (!pt || !phi) return fromComponents(object);
  // A pt and phi that were defined beside stored components must not flatten the vector.
  const whole = numberField(object, 'eta') ? undefined : fromComponents(object);
  if (whole) return whole;
  const [eta, mass] = [etaOf(object, pt), numberField(object, ...MASS)];
  const energy = mass ? undefined : numberField(object, ...ENERGY);
  if (!eta) {
    const flat = seemsParticle(object) ? flatEta(object, pt) : NONE;
    return fromPolar(pt, flat, phi, mass ?? (energy ? flat : NONE));
  }
  const polar = fromPolar(pt, eta, phi, mass ?? NONE);
  if (!energy) return polar;
  const momentum = (['px', 'py', 'pz'] as const).map((name) => scalar(partsOf(polar)(name), polar.present));
  return fromCartesian(momentum, { energy });
}

/** A field, or the four-vector that an object's fields make. */
export function fieldOf(object: RecordValue, name: string): Value | undefined {
  const own = object.field(name);
  if (own || name !== 'p4' || object.shape === 'tuple') return own;
  return object.shape === 'four-vector' ? object : deriveFourVector(object);
}

/** Of an object or four-vector. One with only px and py, as missing momentum often has, has a phi. */
export function directionOf(object: RecordValue, name: 'eta' | 'phi', site: Site): Scalar | undefined {
  const vector = numberField(object, name) ? object : fieldOf(object, 'p4');
  const pt = vector !== object && name === 'eta' && !object.names().includes('p4') && numberField(object, 'pt');
  if (vector && pt && !etaOf(object, pt)) return flatEta(object, pt, site);
  if (vector && isRecord(vector)) return numberField(vector, name);
  const [px, py] = ['x', 'y'].map((axis) => momentumAlong(object, axis));
  return name === 'phi' && px && py ? scalar(math('atan2', py.term, px.term), and(px.present, py.present)) : undefined;
}

/** What a four-vector is known by, each with the fields that can give it. */
const GIVEN_BY = {
  pt: ['pt', 'px', 'momentum'],
  eta: ['eta', 'pz', 'theta', 'momentum'],
  phi: ['phi', 'py', 'momentum'],
  mass: [...MASS, ...ENERGY],
};

/** The parts of their four-vectors that objects must be given, so that the fields which they share do not make others. */
export function partsLostAmong(objects: readonly RecordValue[], shared: readonly string[]): string[] {
  const gives = (names: readonly string[], fields: readonly string[]): boolean =>
    fields.some((field) => spelling(names, field));
  const isLost = (fields: readonly string[]): boolean =>
    !gives(shared, fields) && objects.some((object) => gives(object.names(), fields));
  if (shared.includes('p4') || !Object.values(GIVEN_BY).some(isLost)) return [];
  if (!objects.every((object) => fieldOf(object, 'p4')?.shape === 'four-vector')) return [];
  return Object.keys(GIVEN_BY).filter((part) => !spelling(shared, part));
}
