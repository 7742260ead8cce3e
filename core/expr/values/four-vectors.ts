import { add, compare, divide, hypot, math, multiply, square, subtract } from '../ir/arithmetic.js';
import { and, choose, constant, ZERO } from '../ir/build.js';
import type { Term } from '../ir/term.js';
import { isRecord, onlyIf, record, scalar, type RecordValue, type Scalar, type Value } from './value.js';

const CARTESIAN = ['px', 'py', 'pz', 'energy'] as const;
const NAMES = ['pt', 'eta', 'phi', 'mass', 'energy', 'px', 'py', 'pz', 'p', 'theta', 'rapidity'] as const;

type Part = (typeof NAMES)[number];
type Parts = (name: Part) => Term;
type Formulas = Partial<Record<Part, (part: Parts) => Term>>;

const HALF = constant(0.5);
const momentumSquared = (v: Parts): Term => add(add(square(v('px')), square(v('py'))), square(v('pz')));

/** A negative mass stands for a negative square, as in ROOT. */
function energyFrom(momentum2: Term, mass: Term): Term {
  return math('sqrt', math('max', add(momentum2, multiply(mass, math('abs', mass))), ZERO));
}

const FROM_CARTESIAN: Formulas = {
  pt: (v) => hypot(v('px'), v('py')),
  eta: (v) => choose(compare(v('pz'), '==', ZERO), constant(0, 'float'), math('asinh', divide(v('pz'), v('pt')))),
  phi: (v) => math('atan2', v('py'), v('px')),
  mass: (v) => math('signedRoot', subtract(square(v('energy')), momentumSquared(v))),
  p: (v) => math('sqrt', momentumSquared(v)),
  theta: (v) => math('atan2', v('pt'), v('pz')),
  rapidity: (v) => multiply(HALF, math('log', divide(add(v('energy'), v('pz')), subtract(v('energy'), v('pz'))))),
};

function fourVector(given: Formulas, present: Term): RecordValue {
  const formulas = { ...FROM_CARTESIAN, ...given };
  const vector = record(
    'four-vector',
    () => NAMES,
    (name) => (NAMES.includes(name as Part) ? scalar(formulas[name as Part]!(partsOf(vector))) : undefined),
    present,
  );
  return vector;
}

function partsOf(vector: RecordValue): Parts {
  return (name) => (vector.field(name) as Scalar).term;
}

export function fromPolar(pt: Scalar, eta: Scalar, phi: Scalar, mass: Scalar): RecordValue {
  const formulas: Formulas = {
    pt: () => pt.term,
    eta: () => eta.term,
    phi: () => phi.term,
    mass: () => mass.term,
    px: () => multiply(pt.term, math('cos', phi.term)),
    py: () => multiply(pt.term, math('sin', phi.term)),
    pz: () => multiply(pt.term, math('sinh', eta.term)),
    energy: (v) => energyFrom(add(square(pt.term), square(v('pz'))), mass.term),
  };
  return fourVector(formulas, and(pt.present, eta.present, phi.present, mass.present));
}

function fromCartesian(momentum: readonly Scalar[], energy: Scalar | undefined, mass: Scalar | undefined): RecordValue {
  const [px, py, pz] = momentum.map(({ term }) => term);
  const formulas: Formulas = { px: () => px, py: () => py, pz: () => pz };
  if (energy) formulas.energy = () => energy.term;
  else if (mass)
    Object.assign(formulas, { mass: () => mass.term, energy: (v: Parts) => energyFrom(momentumSquared(v), mass.term) });
  return fourVector(formulas, and(...[...momentum, energy ?? mass].flatMap((part) => part?.present ?? [])));
}

/** The number in the first of these fields that the object has, in any letter case. */
function numberField(object: RecordValue | undefined, ...wanted: string[]): Scalar | undefined {
  const names = object?.names() ?? [];
  for (const name of wanted) {
    const spelt = names.includes(name) ? name : names.find((each) => each.toLowerCase() === name);
    const value = spelt === undefined ? undefined : object?.field(spelt);
    if (object && value?.shape === 'scalar' && value.term.kind !== 'string') return onlyIf(object.present, value);
  }
  return undefined;
}

function deriveFourVector(object: RecordValue): RecordValue | undefined {
  const none = scalar(constant(0, 'float'));
  const [pt, phi] = [numberField(object, 'pt'), numberField(object, 'phi')];
  const mass = (): Scalar | undefined => numberField(object, 'mass', 'm');
  const energy = (): Scalar | undefined => numberField(object, 'e', 'energy');
  const cartesian = (): RecordValue | undefined => {
    const momentum = ['x', 'y', 'z'].map((axis) => momentumAlong(object, axis));
    if (!momentum.every((part) => part !== undefined) || !(energy() ?? mass())) return undefined;
    return fromCartesian(momentum, energy(), energy() ? undefined : mass());
  };
  if (!pt || !phi) return cartesian();
  const eta = numberField(object, 'eta');
  // A pt and phi that were defined beside stored components must not flatten the vector.
  if (!eta) return cartesian() ?? fromPolar(pt, none, phi, mass() ?? none);
  const polar = fromPolar(pt, eta, phi, mass() ?? none);
  if (mass() || !energy()) return polar;
  const momentum = (['px', 'py', 'pz'] as const).map((name) => scalar(partsOf(polar)(name), polar.present));
  return fromCartesian(momentum, energy(), undefined);
}

function momentumAlong(object: RecordValue, axis: string): Scalar | undefined {
  const nested = object.names().includes('momentum') ? object.field('momentum') : undefined;
  return numberField(object, `p${axis}`) ?? numberField(nested && isRecord(nested) ? nested : undefined, axis);
}

/** Of an object or four-vector. One with only px and py, as missing momentum often has, has a phi. */
export function directionOf(object: RecordValue, name: 'eta' | 'phi'): Scalar | undefined {
  const vector = numberField(object, name) ? object : fieldOf(object, 'p4');
  if (vector && isRecord(vector)) return numberField(vector, name);
  const [px, py] = ['x', 'y'].map((axis) => momentumAlong(object, axis));
  return name === 'phi' && px && py ? scalar(math('atan2', py.term, px.term), and(px.present, py.present)) : undefined;
}

/** A field, or the four-vector that an object's fields make. */
export function fieldOf(object: RecordValue, name: string): Value | undefined {
  const own = object.field(name);
  if (own || name !== 'p4' || object.shape === 'tuple') return own;
  return object.shape === 'four-vector' ? object : deriveFourVector(object);
}

export function combineVectors(a: RecordValue, b: RecordValue, combine: (a: Term, b: Term) => Term): RecordValue {
  const formulas = CARTESIAN.map((name) => [name, () => combine(partsOf(a)(name), partsOf(b)(name))]);
  return fourVector(Object.fromEntries(formulas) as Formulas, and(a.present, b.present));
}

export function mapVector(vector: RecordValue, transform: (part: Term) => Term): RecordValue {
  return combineVectors(vector, vector, transform);
}

/** The sum of an array of four-vectors, given the sum of one of their parts. */
export function sumOfVectors(sumOfPart: (name: string) => Scalar): RecordValue {
  const [px, py, pz, energy] = CARTESIAN.map(sumOfPart);
  return fromCartesian([px, py, pz], energy, undefined);
}

/** `a - b`, between -π and π. */
export function angleBetween(a: Term, b: Term): Term {
  return math('wrapAngle', subtract(a, b));
}
