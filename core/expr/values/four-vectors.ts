// Four-vectors: each of their quantities, from whichever are given.
import { add, compare, divide, hypot, math, multiply, square, subtract } from '../ir/arithmetic.js';
import { and, choose, constant, ONE, ZERO } from '../ir/build.js';
import type { Term } from '../ir/term.js';
import { record, scalar, type RecordValue, type Scalar } from './value.js';

const MOMENTUM = ['px', 'py', 'pz'] as const;
export const CARTESIAN = [...MOMENTUM, 'energy'] as const;
/** Only these are spread into an object. The others could overwrite a field of its own. */
const LISTED = ['pt', 'eta', 'phi', 'mass', 'energy', 'px', 'py', 'pz', 'p', 'theta', 'rapidity'] as const;
export const PARTS_OF_VECTOR = [...LISTED, 'mass2', 'mt', 'et', 'beta'] as const;

type Part = (typeof PARTS_OF_VECTOR)[number];
type Parts = (name: Part) => Term;
type Formulas = Partial<Record<Part, (part: Parts) => Term>>;

const NOTHING = constant(0, 'float');
/** Of the squared energy. A squared mass below this is rounding, and as likely to be negative as not. */
const ROUNDING = constant(2 ** -46);

const sumOver = (term: (axis: (typeof MOMENTUM)[number]) => Term): Term => MOMENTUM.map(term).reduce(add);
const momentumSquared = (v: Parts): Term => sumOver((axis) => square(v(axis)));
/** A negative mass stands for a negative square, as in ROOT. */
const signedSquare = (mass: Term): Term => multiply(mass, math('abs', mass));
const energyFrom = (momentum2: Term, mass: Term): Term =>
  math('sqrt', math('max', add(momentum2, signedSquare(mass)), ZERO));

function massSquared(v: Parts): Term {
  const difference = subtract(square(v('energy')), momentumSquared(v));
  return choose(compare(math('abs', difference), '<', multiply(ROUNDING, square(v('energy')))), NOTHING, difference);
}

const FROM_CARTESIAN: Formulas = {
  pt: (v) => hypot(v('px'), v('py')),
  eta: (v) => choose(compare(v('pz'), '==', ZERO), NOTHING, math('asinh', divide(v('pz'), v('pt')))),
  phi: (v) => math('atan2', v('py'), v('px')),
  mass2: massSquared,
  mass: (v) => math('signedRoot', v('mass2')),
  p: (v) => math('sqrt', momentumSquared(v)),
  theta: (v) => math('atan2', v('pt'), v('pz')),
  mt: (v) => math('signedRoot', add(v('mass2'), square(v('pt')))),
  et: (v) =>
    choose(compare(v('p'), '==', ZERO), NOTHING, multiply(v('energy'), math('min', divide(v('pt'), v('p')), ONE))),
  beta(v) {
    const ratio = divide(v('p'), v('energy'));
    return choose(compare(v('mass2'), '>=', ZERO), math('min', ratio, ONE), ratio);
  },
  // Unlike the logarithm of (E + pz) / (E - pz), this loses nothing near the beam.
  rapidity: (v) =>
    multiply(math('sign', v('energy')), math('asinh', divide(v('pz'), math('sqrt', add(v('mass2'), square(v('pt'))))))),
};

function fourVector(given: Formulas, present: Term): RecordValue {
  const formulas = { ...FROM_CARTESIAN, ...given };
  const field = (name: string): Scalar | undefined =>
    PARTS_OF_VECTOR.includes(name as Part) ? scalar(formulas[name as Part]!(partsOf(vector))) : undefined;
  const vector = record('four-vector', () => LISTED, field, present);
  return vector;
}

export function partsOf(vector: RecordValue): Parts {
  return (name) => (vector.field(name) as Scalar).term;
}

const withMass = (mass: Term): Formulas => ({ mass: () => mass, mass2: () => signedSquare(mass) });

export function fromPolar(pt: Scalar, eta: Scalar, phi: Scalar, mass: Scalar): RecordValue {
  const formulas: Formulas = {
    pt: () => pt.term,
    eta: () => eta.term,
    phi: () => phi.term,
    ...withMass(mass.term),
    px: () => multiply(pt.term, math('cos', phi.term)),
    py: () => multiply(pt.term, math('sin', phi.term)),
    pz: () => multiply(pt.term, math('sinh', eta.term)),
    energy: (v) => energyFrom(add(square(pt.term), square(v('pz'))), mass.term),
  };
  return fourVector(formulas, and(pt.present, eta.present, phi.present, mass.present));
}

export function fromCartesian(momentum: readonly Scalar[], rest: { energy: Scalar } | { mass: Scalar }): RecordValue {
  const [px, py, pz] = momentum.map(({ term }) => term);
  const formulas: Formulas =
    'energy' in rest
      ? { energy: () => rest.energy.term }
      : { ...withMass(rest.mass.term), energy: (v) => energyFrom(momentumSquared(v), rest.mass.term) };
  const present = and(...[...momentum, ...Object.values(rest)].map((part) => part.present));
  return fourVector({ px: () => px, py: () => py, pz: () => pz, ...formulas }, present);
}

export function combineVectors(a: RecordValue, b: RecordValue, combine: (a: Term, b: Term) => Term): RecordValue {
  const formulas = CARTESIAN.map((name) => [name, () => combine(partsOf(a)(name), partsOf(b)(name))]);
  return fourVector(Object.fromEntries(formulas) as Formulas, and(a.present, b.present));
}

export function mapVector(vector: RecordValue, transform: (part: Term) => Term): RecordValue {
  return combineVectors(vector, vector, transform);
}

/** The four-vector with these components. */
export function vectorOf(componentOf: (name: (typeof CARTESIAN)[number]) => Scalar): RecordValue {
  const [px, py, pz, energy] = CARTESIAN.map(componentOf);
  return fromCartesian([px, py, pz], { energy });
}

/** `a - b`, between -π and π. */
export function angleBetween(a: Term, b: Term): Term {
  return math('wrapAngle', subtract(a, b));
}

const spatialProduct = (a: Parts, b: Parts): Term => sumOver((axis) => multiply(a(axis), b(axis)));
const dot = (a: Parts, b: Parts): Term => subtract(multiply(a('energy'), b('energy')), spatialProduct(a, b));

/** From the sine and the cosine. The arc cosine alone would be NaN where rounding takes that above 1. */
function angle(a: Parts, b: Parts): Term {
  const cross = MOMENTUM.map((first, index) => {
    const second = MOMENTUM[(index + 1) % 3];
    return subtract(multiply(a(first), b(second)), multiply(a(second), b(first)));
  });
  return math('atan2', hypot(...cross), spatialProduct(a, b));
}

/** Missing unless the frame has a mass and a positive energy. */
function inRestFrameOf(v: Parts, frame: Parts, present: Term): RecordValue {
  const energy = divide(dot(v, frame), frame('mass'));
  const share = divide(add(v('energy'), energy), add(frame('energy'), frame('mass')));
  const momentum = MOMENTUM.map((axis) => [axis, () => subtract(v(axis), multiply(share, frame(axis)))]);
  return fourVector(
    {
      ...(Object.fromEntries(momentum) as Formulas),
      energy: () => energy,
      mass: () => v('mass'),
      mass2: () => v('mass2'),
    },
    and(present, compare(frame('mass'), '>', ZERO), compare(frame('energy'), '>', ZERO)),
  );
}

/** Each takes another four-vector. `present` is whether both are. */
export const METHODS_OF_VECTOR: Record<string, (own: Parts, other: Parts, present: Term) => Scalar | RecordValue> = {
  dot: (a, b, present) => scalar(dot(a, b), present),
  angle: (a, b, present) => scalar(angle(a, b), present),
  inRestFrameOf,
};
