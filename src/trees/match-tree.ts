import type { Stats } from 'node:fs';
import { raw } from '../driver/raw-path.js';
import type { Host } from '../host/host.js';
import { Disk } from '../links/disk.js';
import { findRightLink } from '../links/request.js';
import {
  attributesOf,
  isSameContent,
  toValue,
  walk,
  type FolderNode,
  type MatcherNode,
  type TreeNode,
} from './nodes.js';
import { actualAttributes, hasAttributes, requestFor } from './on-disk.js';
import { parseSpec } from './parse-spec.js';
import { printNodes } from './print-tree.js';
import { readTree } from './read-tree.js';
import type { Attributes, Matcher } from './spec.js';

export interface TreeMatch {
  pass: boolean;
  /** Two printed trees. An entry that matches reads the same in both, so a diff shows only what is wrong. */
  expected: string;
  actual: string;
}

type Equals = (actual: unknown, matcher: Matcher) => boolean;

function statedAttributes(node: TreeNode): Attributes | undefined {
  const holder = node.type === 'matcher' ? node.partOf : node;
  return holder?.type === 'file' || holder?.type === 'folder' ? attributesOf(holder) : undefined;
}

function satisfies(actual: TreeNode, { matcher, partOf }: MatcherNode, equals: Equals): boolean {
  if (!partOf) return equals(toValue(actual), matcher);
  if (partOf.type === 'file') return actual.type === 'file' && equals(actual.content, matcher);
  return actual.type === 'link' && ['auto', actual.kind].includes(partOf.kind) && equals(actual.target, matcher);
}

/** A folder's contents and the attributes are no part of this. */
function matchesEntry(disk: Disk, path: string, expected: TreeNode, actual: TreeNode, equals: Equals): boolean {
  switch (expected.type) {
    case 'matcher':
      return satisfies(actual, expected, equals);
    case 'link':
      return findRightLink(disk, requestFor(disk, expected, path), disk.fs.lstatSync(raw(path))) !== undefined;
    case 'file':
      return actual.type === 'file' && isSameContent(expected.content, actual.content);
    case 'special':
      return actual.type === 'special' && actual.kind === expected.kind;
    case 'folder':
      return actual.type === 'folder';
  }
}

/** Whether the host's root holds what `pattern` describes and nothing else. `equals` applies a runner's matcher. */
export function matchTree(
  host: Host,
  pattern: unknown,
  equals: Equals = (actual, matcher) => matcher.asymmetricMatch(actual),
): TreeMatch {
  const disk = new Disk(host);
  if (typeof (pattern as Matcher | undefined)?.asymmetricMatch === 'function') {
    const tree = readTree(disk, host.root);
    const children = new Map<string, TreeNode>([['.', { type: 'matcher', matcher: pattern as Matcher }]]);
    const pass = equals(toValue(tree), pattern as Matcher);
    return { pass, expected: printNodes(pass ? tree : { type: 'folder', children }), actual: printNodes(tree) };
  }
  const expected = parseSpec(pattern, { allowMatchers: true });
  // Taken first, since reading a file moves its atime.
  const statsOf = new Map<TreeNode, Stats | undefined>();
  for (const { node, path } of walk(expected)) {
    if (statedAttributes(node)) statsOf.set(node, disk.lstat(disk.below(host.root, path)));
  }
  const actual = readTree(disk, host.root);
  let pass = true;
  const pending: [FolderNode, FolderNode, string][] = [[expected, actual, host.root]];
  for (const [wanted, found, folder] of pending) {
    pass &&= wanted.children.size === found.children.size;
    for (const [name, node] of wanted.children) {
      const path = disk.below(folder, name);
      const counterpart = found.children.get(name);
      let matches = counterpart !== undefined && matchesEntry(disk, path, node, counterpart, equals);
      const stats = statsOf.get(node);
      if (counterpart && stats) {
        Object.assign(counterpart, actualAttributes(disk, stats, statedAttributes(node)!));
        matches &&= hasAttributes(disk, stats, statedAttributes(node)!);
      }
      if (node.type === 'folder' && counterpart?.type === 'folder') pending.push([node, counterpart, path]);
      else if (matches) wanted.children.set(name, counterpart!);
      pass &&= matches;
    }
  }
  return { pass, expected: printNodes(expected), actual: printNodes(actual) };
}
