import { toInt32 } from '../expr/ir/arithmetic.js';
import { TRUE } from '../expr/ir/build.js';
import { specialize } from '../expr/ir/specialize.js';
import { storedType, type Term } from '../expr/ir/term.js';
import type { Site } from '../expr/site.js';
import { dense, sizeOf } from '../expr/values/arrays.js';
import { anyElement, describe, isRecord, type Value } from '../expr/values/value.js';
import type { ColumnValueType, ValueType } from './declarations.js';
import { constantsOf } from './dependence.js';
import { Branch, type InputColumns } from './input-columns.js';
import { pack } from './packing.js';

function canBeMissing(value: Value): boolean {
  return specialize(value.present) !== TRUE || (value.shape === 'array' && canBeMissing(anyElement(value)));
}

export function lengthKeyOf(value: Value): string | undefined {
  const count = value.shape === 'array' ? sizeOf(dense(value)) : value;
  if (count.shape !== 'scalar' || !count.term.kind.startsWith('int')) return undefined;
  return [toInt32(count.term), count.present].map((term) => specialize(term).id).join();
}

function branchUnder(term: Term): Branch | undefined {
  const { form, args } = term;
  if (form.op === 'source') return form.source instanceof Branch ? form.source : undefined;
  return form.op === 'at' || form.op === 'output' ? branchUnder(args[0]) : undefined;
}

function innermost(value: Value): Value {
  return value.shape === 'array' ? innermost(anyElement(value)) : value;
}

/** What the file says of a branch, if the value is just that branch. */
function branchFacts(value: Value, inputs: InputColumns, site: Site): Partial<ColumnValueType> {
  const leaf = innermost(value);
  const branch = leaf.shape === 'scalar' ? branchUnder(specialize(leaf.term)) : undefined;
  if (!branch) return {};
  const [ours, whole] = [value, inputs.valueOf(branch.label, site)].map((each) => pack(each, true, site).values);
  const { title = '', counter, fixedLength } = branch.info;
  return specialize(ours) === whole ? { title, counter, fixedLength } : {};
}

function depthOf(value: Value): number {
  return value.shape === 'array' ? 1 + depthOf(anyElement(value)) : 0;
}

export function valueTypeOf(value: Value, inputs: InputColumns, site: Site): ValueType {
  const [leaf, depth] = [innermost(value), depthOf(value)];
  if (isRecord(leaf) && depth < 2) return { kind: depth === 0 ? 'object' : 'collection', fields: leaf.names() };
  if (leaf.shape !== 'scalar' || depth > 2) {
    throw site.error(`A column, an object or a collection is needed, but this is ${describe(value)}`);
  }
  return {
    kind: 'column',
    type: storedType(specialize(leaf.term)),
    depth: depth as ColumnValueType['depth'],
    canBeMissing: canBeMissing(value),
    lengthKey: lengthKeyOf(value),
    constants: depth === 0 ? constantsOf(specialize(leaf.term)) : undefined,
    ...branchFacts(value, inputs, site),
  };
}
