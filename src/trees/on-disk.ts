// How a spec's entries are read against a host. Building and matching share it, so what is built always matches.
import type { Stats } from 'node:fs';
import { OWNER_WRITE } from '../driver/modes.js';
import type { Disk } from '../links/disk.js';
import { isSymlinkKind } from '../links/kinds.js';
import { requestLink, type LinkRequest, type TargetType } from '../links/request.js';
import type { LinkNode } from './nodes.js';
import type { Attributes } from './spec.js';

/** A spec may describe a link of the wrong kind for its target: a test may need one, and a snapshot may hold one. */
export function ignoresTarget({ kind, fallback }: LinkNode): boolean {
  return (isSymlinkKind(kind) || kind === 'junction') && fallback === undefined;
}

export function requestFor(disk: Disk, node: LinkNode, path: string, knownType?: TargetType): LinkRequest {
  const { target, kind, fallback, source, targetType } = node;
  if (source && targetType) return { target, kind, fallback, path, source, targetType };
  return requestLink(disk, node, path, ignoresTarget(node) ? 'missing' : knownType);
}

function hasMode(disk: Disk, stats: Stats, mode: number): boolean {
  // All that Windows keeps of a mode is whether the entry is read-only.
  return ((stats.mode ^ mode) & (disk.isWindows ? OWNER_WRITE : 0o7777)) === 0;
}

/** For each attribute that is stated: the stated value if the entry has it, else the value that it has. */
export function actualAttributes(disk: Disk, stats: Stats, { mode, mtime, atime }: Attributes): Attributes {
  return {
    mode: mode === undefined || hasMode(disk, stats, mode) ? mode : stats.mode & 0o7777,
    mtime: mtime && (+mtime === +stats.mtime ? mtime : stats.mtime),
    atime: atime && (+atime === +stats.atime ? atime : stats.atime),
  };
}

export function hasAttributes(disk: Disk, stats: Stats, stated: Attributes): boolean {
  const { mode, mtime, atime } = actualAttributes(disk, stats, stated);
  return mode === stated.mode && mtime === stated.mtime && atime === stated.atime;
}
