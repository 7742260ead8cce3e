import { suggestName } from '../../errors.js';
import { compare, toInt32, toNumber } from '../ir/arithmetic.js';
import { and, at, choose, constant, lengthOf, ZERO } from '../ir/build.js';
import { chain, list } from '../ir/loops.js';
import type { Term } from '../ir/term.js';
import type { Site } from '../site.js';
import { dense, denseArray } from './arrays.js';
import { expectNumber } from './expect.js';
import { describe, iterate, onlyIf } from './value.js';
import type { ArrayValue, DenseArray, Value } from './value.js';

function indexIn(object: Value, field: string, site: Site): Value {
  if (object.shape !== 'object') throw site.error(`Only an object has an index field, but this is ${describe(object)}`);
  const index = object.field(field);
  if (!index) throw site.error(`There is no field "${field}"`, suggestName(field, object.names()));
  return onlyIf(object.present, index);
}

/** The parent, the grandparent and so on. A circle of parents ends the line where it closes. */
export function ancestors(collection: ArrayValue, object: Value, indexField: string, site: Site): DenseArray {
  const source = dense(collection);
  const parentOf = (child: Value): Term => {
    const { term, present } = expectNumber(indexIn(child, indexField, site), 'An index', site);
    const index = toNumber(term);
    const isValid = and(present, compare(index, '>=', ZERO), compare(index, '<', source.length));
    return choose(isValid, toInt32(index), constant(-1));
  };
  const { clauses, element } = iterate(source);
  const line = chain(list('collect', clauses, [parentOf(element)]), parentOf(object));
  return denseArray(lengthOf(line), (step) => source.element([at(line, step)]), and(source.present, object.present));
}
