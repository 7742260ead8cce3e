// Turns a tree's branches into named columns.
import { isFloat } from '../../../column.js';
import type { ColumnInfo } from '../../event-table.js';
import type { ClassShapes } from './class-shapes.js';
import { renameFourVectors } from './four-vectors.js';
import { shapeOfLeaves } from './leaf-shapes.js';
import { Role, type BranchRecord, type LeafRecord, type TreeRecord } from './records.js';
import { fieldsOf, numberShape, opaque, typeOf, type Field, type Shape } from './shape.js';

interface Layout {
  /** Of the branch's whole entry. */
  readonly shape: Shape;
  readonly field: Field;
  readonly leaf?: LeafRecord;
  /** The column that counts the collection of which this is a member. */
  readonly collection?: Listing;
}

interface Listing {
  name: string;
  readonly branch: BranchRecord;
  /** For a branch of one leaf, as most are, this is worked out on first use. */
  layout?: Layout;
}

export interface ColumnPlan extends Pick<Layout, 'shape' | 'field'> {
  readonly name: string;
  readonly branch: BranchRecord;
  readonly unreadable?: string;
  readonly counter?: string;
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
  if (arrays.length > 2 && arrays.slice(1).some(({ kind }) => kind !== 'fixed')) {
    return 'its arrays are nested three deep';
  }
  if (branch.otherFile) return `its data is in another file, ${branch.otherFile}`;
  if (!(branch.entries >= entries)) return `it has only ${branch.entries} of the tree's ${entries} entries`;
  return undefined;
}

function layoutsOf(shape: Shape): Layout[] {
  const fields = fieldsOf(shape);
  return (fields.length > 0 ? fields : fieldsOf(opaque('it holds no numbers or strings'))).map((field) => ({
    shape,
    field,
  }));
}

function layoutsOfLeaves(branch: BranchRecord): Layout[] {
  if (branch.className !== 'TBranch') return layoutsOf(opaque(`we can't read a ${branch.className}`));
  const leaves = branch.leaves();
  return layoutsOf(shapeOfLeaves(leaves)).map((layout, index) => ({ ...layout, leaf: leaves[index] }));
}

const layoutOf = (listing: Listing): Layout => (listing.layout ??= layoutsOfLeaves(listing.branch)[0]);

/** The columns of one tree. `plan` reads metadata, and so may throw `Damage`. */
export class ColumnPlans {
  private listings = new Map<string, Listing>();
  private readonly entries: number;

  constructor(
    tree: TreeRecord,
    private readonly classes: ClassShapes,
  ) {
    this.entries = tree.entries;
    let hasMembers = false;
    for (const branch of tree.branches) {
      if (!branch.element && branch.leafCount === 1 && branch.branches.length === 0) {
        this.list({ name: branch.name, branch, layout: undefined });
      } else {
        this.visit(branch, []);
        hasMembers = true;
      }
    }
    if (hasMembers) this.listings = renameFourVectors(this.listings);
  }

  names(): string[] {
    return [...this.listings.keys()];
  }

  branches(): BranchRecord[] {
    return Array.from(this.listings.values(), ({ branch }) => branch);
  }

  plan(name: string): ColumnPlan | undefined {
    const listing = this.listings.get(name);
    if (!listing) return undefined;
    const { branch } = listing;
    const { shape, field, leaf, collection } = layoutOf(listing);
    const counter = leaf?.count && field.arrays.length > 0 ? this.listingOf(leaf.count) : collection;
    const unreadable = whyUnreadable(branch, field, this.entries);
    return {
      name,
      branch,
      shape,
      field,
      unreadable,
      counter: counter && this.canCount(counter) ? counter.name : undefined,
    };
  }

  private listingOf(leaf: LeafRecord): Listing | undefined {
    const holdsLeaf = (listing: Listing): boolean => layoutOf(listing).leaf === leaf;
    const namesake = this.listings.get(leaf.name);
    return namesake && holdsLeaf(namesake) ? namesake : [...this.listings.values()].find(holdsLeaf);
  }

  private canCount(listing: Listing): boolean {
    const { field } = layoutOf(listing);
    const type = typeOf(field);
    const isInteger = field.arrays.length === 0 && type !== 'string' && type !== 'bool' && !isFloat(type);
    return (
      isInteger && this.listings.get(listing.name) === listing && !whyUnreadable(listing.branch, field, this.entries)
    );
  }

  private visit(branch: BranchRecord, ancestors: readonly Ancestor[], collection?: Listing): void {
    const { element, branches } = branch;
    const branchName = element ? branch.name.replace(/(\[\d*\])+$|\.$/, '') : branch.name;
    const isBase = element?.role === Role.baseClass && ancestors.length > 0;
    const columnName = isBase ? ancestors[ancestors.length - 1].columnName : columnNameOf(branchName, ancestors);

    if (element?.role === Role.clonesCount || element?.role === Role.collectionCount) {
      // ROOT's own name for the leaf that counts a collection.
      collection = this.add(`${columnName}_`, branch, layoutsOf(COUNT)[0]);
    } else if (!element) {
      if (branch.leafCount > 0 || branches.length === 0) {
        for (const layout of layoutsOfLeaves(branch)) this.add(columnName, branch, layout);
      }
    } else if (branches.length === 0 && !isBase) {
      const shape = this.classes.ofBranch(element);
      const parent = this.classes.isBaseClass(element) ? ancestors.at(-1) : undefined;
      for (const layout of layoutsOf(shape)) {
        const prefix = parent && layout.field.names.length > 0 ? parent.columnName : columnName;
        this.add(prefix, branch, shape.kind === 'rest' ? { ...layout, collection } : layout);
      }
    }
    for (const child of branches) this.visit(child, [...ancestors, { branchName, columnName }], collection);
  }

  private add(prefix: string, branch: BranchRecord, layout: Layout): Listing {
    return this.list({ name: [prefix, ...layout.field.names].join('.'), branch, layout });
  }

  private list(listing: Listing): Listing {
    // Of two branches with one name, ROOT too finds the first.
    if (!this.listings.has(listing.name)) this.listings.set(listing.name, listing);
    return listing;
  }
}

export function describePlan({ name, branch, field, counter, unreadable }: ColumnPlan): ColumnInfo {
  const [outer] = field.arrays;
  return {
    name,
    type: typeOf(field),
    depth: Math.min(field.arrays.length, 2) as ColumnInfo['depth'],
    counter,
    fixedLength: outer?.kind === 'fixed' ? outer.length : undefined,
    title: branch.title() || undefined,
    unreadable,
  };
}
