import { ComputedNode } from './computed-node.js';
import type { Node, Pending } from './node.js';
import type { Workspace } from './workspace.js';

/** Nodes that are always needed together, so that asking for them again takes one step and not one for each. */
export class NodeGroup extends ComputedNode {
  constructor(workspace: Workspace, nodes: readonly Node[]) {
    super(workspace, nodes, []);
  }

  protected compute(): Pending {
    return undefined;
  }
}
