// Turns a tree's branches into named columns.
import { isFloat } from '../../../column.js';
import type { ColumnInfo } from '../../event-table.js';
import type { ClassShapes } from './class-shapes.js';
import { renameFourVectors } from './four-vectors.js';
import { shapeOfLeaves } from './leaf-shapes.js';
import { Role, type BranchRecord, type LeafRecord, type TreeRecord } from './records.js';
import { fieldsOf, numberShape, opaque, typeOf, type Field, type Shape } from './shape.js';

export interface ColumnPlan {
  name: string;
  readonly branch: BranchRecord;
  readonly shape: Shape;
  readonly field: Field;
  readonly unreadable?: string;
  counter?: ColumnPlan;
}

/** A branch above the one that is being named. */
interface Ancestor {
  readonly branchName: string;
  readonly columnName: string;
}

const COUNT = numberShape('int32');

/**
 * ROOT starts a member's name with those of some of the branches above it, depending on how the top one was named.
 * A column's name has each of them once, and leaves base classes out.
 */
function columnNameOf(branchName: string, ancestors: readonly Ancestor[]): string {
  const named = ancestors.findLast((ancestor) => branchName.startsWith(`${ancestor.branchName}.`));
  if (named) return named.columnName + branchName.slice(named.branchName.length);
  return ancestors.length > 0 ? `${ancestors[0].columnName}.${branchName}` : branchName;
}

function whyUnreadable(branch: BranchRecord, { end, arrays }: Field, entries: number): string | undefined {
  if (end.kind === 'opaque') return end.why;
  if (arrays.length > 2 && arrays.slice(1).some(({ kind }) => kind !== 'fixed'))
    return 'its arrays are nested three deep';
  if (branch.otherFile) return `its data is in another file, ${branch.otherFile}`;
  if (!(branch.entries >= entries)) return `it has only ${branch.entries} of the tree's ${entries} entries`;
  return undefined;
}

function canCount({ field, unreadable }: ColumnPlan): boolean {
  const type = typeOf(field);
  return !unreadable && field.arrays.length === 0 && type !== 'string' && type !== 'bool' && !isFloat(type);
}

class Planner {
  readonly plans = new Map<string, ColumnPlan>();
  private readonly planOfLeaf = new Map<LeafRecord, ColumnPlan>();

  constructor(
    private readonly entries: number,
    private readonly classes: ClassShapes,
  ) {}

  visit(branch: BranchRecord, ancestors: readonly Ancestor[], collection?: ColumnPlan): void {
    const { element, leaves, branches } = branch;
    const branchName = element ? branch.name.replace(/(\[\d*\])+$|\.$/, '') : branch.name;
    const isBase = element?.role === Role.baseClass && ancestors.length > 0;
    const columnName = isBase ? ancestors[ancestors.length - 1].columnName : columnNameOf(branchName, ancestors);

    if (element?.role === Role.clonesCount || element?.role === Role.collectionCount) {
      // ROOT's own name for the leaf that counts a collection.
      [collection] = this.add(`${columnName}_`, branch, COUNT);
    } else if (!element) {
      const shape =
        branch.className === 'TBranch' ? shapeOfLeaves(leaves) : opaque(`we can't read a ${branch.className}`);
      if (leaves.length > 0 || branches.length === 0) {
        this.add(columnName, branch, shape).forEach((plan, index) => this.planOfLeaf.set(leaves[index], plan));
      }
    } else if (branches.length === 0 && !isBase) {
      for (const plan of this.add(columnName, branch, this.classes.ofBranch(element))) {
        if (collection && canCount(collection) && plan.shape.kind === 'rest') plan.counter = collection;
      }
    }
    for (const child of branches) this.visit(child, [...ancestors, { branchName, columnName }], collection);
  }

  linkCountedLeaves(): void {
    for (const [leaf, plan] of this.planOfLeaf) {
      const counter = leaf?.count && this.planOfLeaf.get(leaf.count);
      if (counter && canCount(counter) && this.plans.get(counter.name) === counter && plan.field.arrays.length > 0) {
        plan.counter = counter;
      }
    }
  }

  private add(prefix: string, branch: BranchRecord, shape: Shape): ColumnPlan[] {
    const fields = fieldsOf(shape);
    return (fields.length > 0 ? fields : fieldsOf(opaque('it holds no numbers or strings'))).map((field) => {
      const name = field.names.length > 0 ? `${prefix}.${field.names.join('.')}` : prefix;
      const plan = {
        name,
        branch,
        shape,
        field,
        unreadable: whyUnreadable(branch, field, this.entries),
        counter: undefined,
      };
      // Of two branches with one name, ROOT too finds the first.
      if (!this.plans.has(name)) this.plans.set(name, plan);
      return plan;
    });
  }
}

export function planColumns({ entries, branches }: TreeRecord, classes: ClassShapes): Map<string, ColumnPlan> {
  const planner = new Planner(entries, classes);
  for (const branch of branches) planner.visit(branch, []);
  planner.linkCountedLeaves();
  return renameFourVectors(planner.plans);
}

export function describePlan({ name, branch, field, counter, unreadable }: ColumnPlan): ColumnInfo {
  const [outer] = field.arrays;
  return {
    name,
    type: typeOf(field),
    depth: Math.min(field.arrays.length, 2) as ColumnInfo['depth'],
    counter: counter?.name,
    fixedLength: outer?.kind === 'fixed' ? outer.length : undefined,
    title: branch.title || undefined,
    unreadable,
  };
}
