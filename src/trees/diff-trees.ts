import { collapseHardLinks, expandHardLinks } from './hard-links.js';
import { isSameContent, joinNames, toValue, type FolderNode, type TreeNode } from './nodes.js';
import { parseSpec } from './parse-spec.js';
import { ATTRIBUTE_NAMES, type Attributes, type TreeSpec, type TreeValue } from './spec.js';

export interface TreeChange {
  /** From the root, with `/`. */
  path: string;
  change: 'added' | 'removed' | 'changed';
  before?: TreeValue;
  after?: TreeValue;
}

function agreeOnAttributes(a: Attributes, b: Attributes): boolean {
  return ATTRIBUTE_NAMES.every((name) => a[name] === undefined || b[name] === undefined || +a[name] === +b[name]);
}

/** A folder's contents are no part of this. */
function isSameEntry(a: TreeNode, b: TreeNode): boolean {
  if (a.type === 'folder' && b.type === 'folder') return agreeOnAttributes(a, b);
  if (a.type === 'file' && b.type === 'file') return isSameContent(a.content, b.content) && agreeOnAttributes(a, b);
  if (a.type === 'link' && b.type === 'link') {
    return a.target === b.target && (a.kind === b.kind || a.kind === 'auto' || b.kind === 'auto');
  }
  return a.type === 'special' && b.type === 'special' && a.kind === b.kind;
}

const normalize = (tree: TreeSpec): FolderNode => collapseHardLinks(expandHardLinks(parseSpec(tree)));

/**
 * How `b` differs from `a`, sorted by path; empty if they agree. A folder that only one has is one change. A mode, a
 * time or a link's kind counts where both state it.
 *
 * @example
 * diffTrees({ 'a.txt': 'old' }, { 'a.txt': 'new' }); // [{ path: 'a.txt', change: 'changed', before: 'old', after: 'new' }]
 */
export function diffTrees(a: TreeSpec, b: TreeSpec): TreeChange[] {
  const changes: TreeChange[] = [];
  const pending: { path: string; before?: TreeNode; after?: TreeNode }[] = [
    { path: '', before: normalize(a), after: normalize(b) },
  ];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { path, before, after } = next;
    if (!before) changes.push({ path, change: 'added', after: toValue(after!) });
    else if (!after) changes.push({ path, change: 'removed', before: toValue(before) });
    else if (!isSameEntry(before, after)) {
      changes.push({ path, change: 'changed', before: toValue(before), after: toValue(after) });
    }
    if (before?.type !== 'folder' || after?.type !== 'folder') continue;
    for (const name of [...new Set([...before.children.keys(), ...after.children.keys()])].sort().reverse()) {
      pending.push({ path: joinNames(path, name), before: before.children.get(name), after: after.children.get(name) });
    }
  }
  return changes;
}
