// Doubts about numbers that are taken for positions: whether they are any, and in which array.
import { boundOfElements } from '../ir/bounds.js';
import { branchOf, doubted } from '../ir/doubts.js';
import { constantOf, type Term } from '../ir/term.js';
import type { Site } from '../site.js';
import { dense, denseArray } from './arrays.js';
import { anyElement, isRecord, scalar, type ArrayValue, type Scalar, type Value } from './value.js';

const NAMES_POSITIONS = /id?x|ind(ex|ices)|order|sort|rank|perm|pos(ition)?s?$|link|ref|mother|parent|daughter|match/i;
const NAMES_INDEX_BRANCH = /Idx(\d*|[A-Z]\w*)$/;

/** A length, without the checks and variations around it. */
function bare(term: Term): Term {
  const { form, args } = term;
  if (form.op === 'cache' || form.op === 'varied' || form.op === 'doubted') return bare(args[0]);
  return form.op === 'if' && args[2].form.op === 'fail' ? bare(args[1]) : term;
}

/** The length of the array that one of this length was filtered or sorted from. */
function lengthOfOrigin(length: Term): Term | undefined {
  const { form, args } = bare(length);
  const origin = form.op === 'length' && args[0].kind === 'int32' ? boundOfElements(bare(args[0])) : undefined;
  return origin && bare(origin);
}

function isSelectedFrom(length: Term, whole: Term): boolean {
  const origin = lengthOfOrigin(length);
  return origin !== undefined && (origin === bare(whole) || isSelectedFrom(origin, whole));
}

/** The comparison, doubted if the two are positions in different collections. */
export function comparingPositions(comparison: Term, a: Value, b: Value, site: Site): Term {
  if (a.shape !== 'scalar' || b.shape !== 'scalar' || !a.below || !b.below) return comparison;
  const areApart =
    (a.isIdx && b.isIdx && bare(a.below) !== bare(b.below)) ||
    isSelectedFrom(a.below, b.below) ||
    isSelectedFrom(b.below, a.below);
  if (!areApart) return comparison;
  const reason =
    'These are positions in different collections. An idx counts in the collection that was read, or that concat made';
  const advice =
    'To keep an idx through concat, copy it first: concat(a.map(o => ({ ...o, was: o.idx })), ...). If this is meant, write +a == +b.';
  return doubted(comparison, reason, advice, site);
}

function whyMisplaced({ term, below, isIdx }: Scalar, length: Term): [reason: string, advice: string] | undefined {
  if (below && isSelectedFrom(below, length))
    return [
      'This position counts in a filtered or sorted array, but is looked up in the whole',
      'Look it up in the array that it is of, or use the idx of the object.',
    ];
  if (below && isIdx && isSelectedFrom(length, below))
    return [
      'An idx counts in the collection as it was read, but is looked up in a filtered or sorted one',
      'Look it up in the whole collection.',
    ];
  const branch = branchOf(term);
  if (!branch || !NAMES_INDEX_BRANCH.test(branch) || !lengthOfOrigin(length)) return undefined;
  return [
    `${branch} counts in a collection as it is stored, but is looked up in a filtered or sorted one`,
    'Look it up in the whole, as in stored("Jet")[m.jetIdx].',
  ];
}

function anyBranchIn(value: Value): string | undefined {
  if (value.shape === 'scalar') return branchOf(value.term);
  const name = isRecord(value) ? value.names().find((each) => /^(pt|px|eta|phi)$/i.test(each)) : undefined;
  return name && isRecord(value) ? anyBranchIn(value.field(name)!) : undefined;
}

const collectionOf = (branch: string | undefined): string | undefined => branch && /^(.+?)[_.]/.exec(branch)?.[1];

/** Whether whole numbers look like a mask: a flag of 8 bits or of the same collection, or arithmetic on conditions. */
function isFlag(term: Term, array: ArrayValue): boolean {
  const { form, args, stored } = term;
  const branch = branchOf(term);
  if (branch !== undefined) {
    const isOwn = (): boolean =>
      collectionOf(branch) !== undefined && collectionOf(branch) === collectionOf(anyBranchIn(anyElement(array)));
    return !NAMES_POSITIONS.test(branch) && (stored === 'int8' || stored === 'uint8' || isOwn());
  }
  if (form.op === 'if') return args.slice(1).map(constantOf).sort().join() === '0,1';
  if (form.op !== 'operator') return false;
  const areFlags = args.map((arg) => arg.kind === 'bool' || isFlag(arg, array));
  if (form.operator === 'toInt32' || form.operator === '&') return areFlags.includes(true);
  return ['multiply', 'add', '|'].includes(form.operator) && !areFlags.includes(false);
}

/** What stands in square brackets after an array, doubted if it is probably not meant as positions in that. */
export function asPositionsIn(array: ArrayValue, index: Value, site: Site): Value {
  const each = index.shape === 'array' ? anyElement(index) : index;
  const { length } = dense(array);
  // A table that is written out, as in [1, 1.02][Jet_isB], has no mask.
  if (each.shape !== 'scalar' || each.term.kind === 'bool' || constantOf(length) !== undefined) return index;
  let doubt = whyMisplaced(each, length);
  if (!doubt && index.shape === 'array' && isFlag(each.term, array))
    doubt = [
      `${branchOf(each.term) ?? 'This'} looks like a flag, but an array of numbers gives positions, and is no mask`,
      'Compare it, as in x[flag != 0].',
    ];
  if (!doubt) return index;
  if (index.shape !== 'array')
    return scalar(doubted(each.term, doubt[0], `${doubt[1]} If this is meant, write x[i + 0].`, site), each.present);
  const all = dense(index);
  const count = doubted(all.length, doubt[0], `${doubt[1]} If this is meant, write Take(x, positions).`, site);
  return denseArray(count, (at) => all.element([at]), all.present);
}
