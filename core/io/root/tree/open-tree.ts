import { Damage } from '../../damage.js';
import type { EventTable } from '../../event-table.js';
import type { Key } from '../key.js';
import type { RootFile } from '../root-file.js';
import { ClassShapes, isBuiltIn } from './class-shapes.js';
import { convertTree } from './convert-tree.js';
import { parseTree } from './parse-tree.js';
import { ColumnPlans } from './plan-columns.js';
import type { BranchRecord } from './records.js';
import { TreeTable } from './tree-table.js';

function holdsObjects({ element, branches }: BranchRecord): boolean {
  return (element !== undefined && !isBuiltIn(element.className)) || branches.some(holdsObjects);
}

export async function openTree(file: RootFile, name: string, key: Key): Promise<EventTable> {
  const bytes = await file.read(key);
  const tree = parseTree(key, bytes) ?? convertTree((await file.streamers()).readObject(key, bytes));
  if (!(Number.isSafeInteger(tree.entries) && tree.entries >= 0)) throw new Damage(`it claims ${tree.entries} entries`);
  const classes = tree.branches.some(holdsObjects) ? (await file.streamers()).classes : [];
  return new TreeTable(file, name, tree.entries, new ColumnPlans(tree, new ClassShapes(classes)));
}
