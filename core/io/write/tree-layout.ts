import { ARRAY_OF_TYPE, type ColumnType, type ScalarType } from '../../column.js';
import { EventloomError } from '../../errors.js';
import type { KeyName } from './records.js';

export interface BranchDeclaration extends ColumnType {
  readonly name: string;
  /**
   * The integer branch that gives this array's length, and may do so for others. It is added if it is not declared.
   * Arrays with neither a counter nor a fixed length, and those of strings or arrays, become `std::vector`s.
   */
  readonly counter?: string;
  readonly fixedLength?: number;
  readonly title?: string;
}

export interface Branch extends BranchDeclaration {
  /** An `object` is a `std::vector` or a `std::string`. hadd overruns its buffer on C strings of growing length. */
  readonly storage: 'fixed' | 'counted' | 'object';
  /** The position of its column in the rows. */
  readonly column: number;
  /** Set on a counter that was not declared: it holds the lengths of that column. */
  readonly isAdded?: boolean;
  readonly isCounter?: boolean;
  /** The position among the branches of a counted array's counter. */
  readonly counterIndex?: number;
}

/** How declared columns become branches. */
export interface TreeLayout {
  readonly path: string;
  readonly name: string;
  readonly branches: readonly Branch[];
}

/** What TBasket adds to its key. */
const BASKET_HEADER_LENGTH = 19;

export function basketKeyName(tree: TreeLayout, branch: Branch): KeyName {
  return { className: 'TBasket', name: branch.name, title: tree.name, wide: true, extraLength: BASKET_HEADER_LENGTH };
}

export function widthOf(type: ScalarType): number {
  return type === 'string' ? 1 : ARRAY_OF_TYPE[type].BYTES_PER_ELEMENT;
}

function storageOf({ type, depth, counter, fixedLength }: BranchDeclaration): Branch['storage'] {
  if (depth === 2 || type === 'string') return 'object';
  if (depth === 0) return 'fixed';
  if (counter !== undefined) return 'counted';
  // An array of fixed length 1 would be read back as a single value.
  return fixedLength !== undefined && fixedLength > 1 ? 'fixed' : 'object';
}

export function layOutTree(path: string, declarations: readonly BranchDeclaration[]): TreeLayout {
  const declared = new Map<string, Branch>();
  declarations.forEach((declaration, column) => {
    const { name } = declaration;
    if (declared.has(name)) throw new EventloomError(`The tree "${path}" has two branches named "${name}".`);
    declared.set(name, { ...declaration, column, storage: storageOf(declaration) });
  });

  const branches: Branch[] = [];
  const positions = new Map<string, number>();
  const place = (branch: Branch): number => {
    const position = positions.get(branch.name) ?? branches.push(branch) - 1;
    positions.set(branch.name, position);
    return position;
  };
  for (const branch of declared.values()) {
    if (branch.storage !== 'counted' || branch.counter === undefined) {
      place(branch);
      continue;
    }
    const { counter: name, column } = branch;
    const counter = declared.get(name) ?? { name, type: 'int32', depth: 0, storage: 'fixed', column, isAdded: true };
    if (counter.depth !== 0 || !counter.type.includes('int')) {
      throw new EventloomError(`"${name}" can't give the length of "${branch.name}", as it is not one integer.`);
    }
    // ROOT reads branches in order, so a counter goes before its arrays.
    const counterIndex = place(counter);
    branches[counterIndex] = { ...branches[counterIndex], isCounter: true };
    place({ ...branch, counterIndex });
  }
  return { path, name: path.replace(/.*\//s, ''), branches };
}
