import { pathError } from '../links/errors.js';
import type { LinkKind } from '../links/kinds.js';
import type { FileNode, FolderNode, LinkNode } from './nodes.js';

/** One change to a host. Paths start at the tree's root, which is `.`, and are written with `/`. */
export type TreeStep =
  | { action: 'move'; path: string; to: string }
  | {
      /** `replace` takes a link's place. `update` sets the mode or times of an entry that is kept. */
      action: 'create' | 'replace' | 'update';
      path: string;
      type: 'file' | 'folder' | 'link';
      /** A link's target. */
      target?: string;
      /** A link's kind: in a plan the one asked for, in a result the one made. */
      kind?: LinkKind | 'auto';
    };

export interface TreeConflict {
  path: string;
  reason: string;
}

export interface NodeChange<Node = FileNode | FolderNode | LinkNode> {
  action: 'create' | 'replace' | 'update';
  path: string;
  node: Node;
}

export type Change = NodeChange | { action: 'move'; path: string; to: string };

const CONFLICTS_SHOWN = 20;

export function toStep(change: Change, made?: LinkKind): TreeStep {
  if (change.action === 'move') return { ...change };
  const { action, node } = change;
  const path = change.path || '.';
  if (node.type !== 'link') return { action, path, type: node.type };
  return { action, path, type: 'link', target: node.target, kind: made ?? node.kind };
}

export function conflictError(root: string, conflicts: readonly TreeConflict[]): Error {
  const lines = conflicts.slice(0, CONFLICTS_SHOWN).map(({ path, reason }) => `\n  ${path}: ${reason}`);
  if (conflicts.length > CONFLICTS_SHOWN) lines.push(`\n  and ${conflicts.length - CONFLICTS_SHOWN} more`);
  return Object.assign(pathError('EEXIST', root, `cannot build the tree in '${root}':${lines.join('')}`), {
    conflicts,
  });
}
