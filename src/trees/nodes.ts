// The checked form of a spec. Trees can be deeper than the stack, so nothing that walks one recurses.
import type { TargetType, WantedLink } from '../links/request.js';
import {
  ATTRIBUTE_NAMES,
  entry,
  type Attributes,
  type Matcher,
  type SpecialKind,
  type TreeSpec,
  type TreeValue,
} from './spec.js';

export interface FileNode extends Attributes {
  type: 'file';
  content: string | Uint8Array;
  /** Equal for the names of one file. Set only if it has several. */
  identity?: string | undefined;
}

export interface FolderNode extends Attributes {
  type: 'folder';
  children: Map<string, TreeNode>;
}

export interface LinkNode extends WantedLink {
  type: 'link';
  /** Set in a mirror, which has read its targets already. */
  source?: string;
  targetType?: TargetType;
}

export interface SpecialNode {
  type: 'special';
  kind: SpecialKind;
}

/** Only in a pattern. The matcher stands for a whole entry, or for a file's content or a link's target. */
export interface MatcherNode {
  type: 'matcher';
  matcher: Matcher;
  partOf?: FileNode | LinkNode;
}

export type TreeNode = FileNode | FolderNode | LinkNode | SpecialNode | MatcherNode;

export interface Visit {
  node: TreeNode;
  parent: FolderNode;
  name: string;
  /** From the root, with `/`. */
  path: string;
  depth: number;
}

export const joinNames = (folder: string, name: string): string => (folder === '' ? name : `${folder}/${name}`);

export function splitLast(path: string): [folder: string, name: string] {
  const slash = path.lastIndexOf('/');
  return [path.slice(0, Math.max(slash, 0)), path.slice(slash + 1)];
}

/** Every entry below `root`, sorted by name, each folder just before its contents. */
export function* walk(root: FolderNode): Generator<Visit> {
  const pending: Visit[] = [];
  const enter = (parent: FolderNode, path: string, depth: number): void => {
    for (const name of [...parent.children.keys()].sort().reverse()) {
      pending.push({ node: parent.children.get(name)!, parent, name, path: joinNames(path, name), depth });
    }
  };
  enter(root, '', 0);
  for (let visit = pending.pop(); visit; visit = pending.pop()) {
    yield visit;
    if (visit.node.type === 'folder') enter(visit.node, visit.path, visit.depth + 1);
  }
}

export function findNode(root: FolderNode, path: string): TreeNode | undefined {
  let node: TreeNode | undefined = root;
  for (const name of path === '' ? [] : path.split('/')) {
    node = node?.type === 'folder' ? node.children.get(name) : undefined;
  }
  return node;
}

export function bytesOf(content: string | Uint8Array): Buffer {
  if (typeof content === 'string') return Buffer.from(content);
  return Buffer.from(content.buffer, content.byteOffset, content.byteLength);
}

export function isSameContent(a: string | Uint8Array, b: string | Uint8Array): boolean {
  return a === b || bytesOf(a).equals(bytesOf(b));
}

/** Those that are set, or `undefined` if none is. */
export function attributesOf(node: Attributes): Attributes | undefined {
  if (node.mode === undefined && !node.mtime && !node.atime) return undefined;
  return Object.fromEntries(ATTRIBUTE_NAMES.flatMap((name) => (node[name] === undefined ? [] : [[name, node[name]]])));
}

function shallowValue(node: TreeNode, children: TreeSpec): TreeValue {
  if (node.type === 'link') return entry.link(node.target, { kind: node.kind, fallback: node.fallback });
  if (node.type === 'special') return { isEntry: true, ...node };
  if (node.type === 'matcher') throw new TypeError('A matcher is no part of a tree');
  const attributes = attributesOf(node);
  if (node.type === 'file') return attributes ? entry.file(node.content, attributes) : node.content;
  return attributes ? entry.folder(children, attributes) : children;
}

export function toSpec(root: FolderNode): TreeSpec {
  const open: TreeSpec[] = [{}];
  for (const { node, name, depth } of walk(root)) {
    const value = shallowValue(node, (open[depth + 1] = {}));
    // An assignment to `__proto__` would set the prototype.
    Object.defineProperty(open[depth], name, { value, enumerable: true, writable: true, configurable: true });
  }
  return open[0]!;
}

export function toValue(node: TreeNode): TreeValue {
  return shallowValue(node, node.type === 'folder' ? toSpec(node) : {});
}
