import { isUtf8 } from 'node:buffer';
import type { Stats } from 'node:fs';
import { raw } from '../driver/raw-path.js';
import { mayBeCygwinLink } from '../links/cygwin-link.js';
import type { Disk } from '../links/disk.js';
import { inspectPointer, type Pointer } from '../links/inspect.js';
import { wayBetween } from './hard-links.js';
import { bytesOf, joinNames, type FolderNode, type LinkNode, type TreeNode } from './nodes.js';
import type { Attributes } from './spec.js';

export interface ReadOptions {
  /** Record permission bits. */
  modes?: boolean | undefined;
  /** Record modification times. */
  times?: boolean | undefined;
}

/** Text where the bytes are text, so that a snapshot equals the spec that a user would write. */
export function textOrBytes(content: string | Uint8Array): string | Buffer {
  const bytes = bytesOf(content);
  return isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : bytes;
}

function readAttributes(disk: Disk, stats: Stats, { modes, times }: ReadOptions): Attributes {
  // Windows makes up a mode without search rights for a folder, which would lock it on any other host.
  const hasMode = modes && !(disk.isWindows && stats.isDirectory());
  return { mode: hasMode ? stats.mode & 0o7777 : undefined, mtime: times ? stats.mtime : undefined };
}

function toLinkNode(disk: Disk, root: string, path: string, { kind, target }: Pointer): LinkNode {
  // A junction can only be absolute. Written from its own folder, it holds wherever the tree is built again.
  const inside = kind === 'junction' ? disk.within(root, target) : undefined;
  if (inside !== undefined) return { type: 'link', kind, target: wayBetween(path, inside) };
  return { type: 'link', kind, target: target.replaceAll(disk.path.sep, '/') };
}

function readNode(disk: Disk, root: string, path: string, options: ReadOptions): TreeNode {
  const absolute = disk.below(root, path);
  const stats = disk.fs.lstatSync(raw(absolute));
  if (stats.isDirectory()) return { type: 'folder', children: new Map(), ...readAttributes(disk, stats, options) };
  const content = stats.isFile() ? disk.read(absolute) : undefined;
  const pointer = !content || mayBeCygwinLink(content) ? inspectPointer(disk, absolute, stats) : undefined;
  if (pointer) return toLinkNode(disk, root, path, pointer);
  if (stats.isFIFO()) return { type: 'special', kind: 'fifo' };
  if (!content) return { type: 'special', kind: stats.isSocket() ? 'socket' : 'device' };
  return {
    type: 'file',
    content: textOrBytes(content),
    identity: stats.nlink > 1 ? disk.identity(absolute) : undefined,
    ...readAttributes(disk, stats, options),
  };
}

/** All that is in the folder `root`. Links are not followed, and each name of a file holds its content. */
export function readTree(disk: Disk, root: string, options: ReadOptions = {}): FolderNode {
  const tree: FolderNode = { type: 'folder', children: new Map() };
  const pending = [{ folder: tree, path: '' }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    for (const name of disk.list(disk.below(root, next.path))) {
      const path = joinNames(next.path, name);
      const node = readNode(disk, root, path, options);
      next.folder.children.set(name, node);
      if (node.type === 'folder') pending.push({ folder: node, path });
    }
  }
  return tree;
}
