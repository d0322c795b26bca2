import type { Stats } from 'node:fs';
import { codeOf } from '../support/errors.js';
import { ReparseTag } from '../win32/reparse-point.js';
import { FileAttribute } from '../win32/win32.js';
import { readCygwinLink } from './cygwin-link.js';
import type { Disk } from './disk.js';

/** A link that names its target, unlike a hard link or a copy. */
export interface Pointer {
  kind: 'file-symlink' | 'dir-symlink' | 'junction' | 'cygwin';
  target: string;
  /** Whether the kind is inferred from the target, because the host keeps none or cannot be asked. */
  isInferred: boolean;
}

export type FoundLink = Pointer | { kind: 'hardlink'; target?: undefined };

function leadsToFolder(disk: Disk, path: string): boolean {
  try {
    return disk.stat(path)?.isDirectory() === true;
  } catch (error) {
    if (['EACCES', 'EPERM', 'ENAMETOOLONG'].includes(codeOf(error))) return false;
    throw error;
  }
}

function inspectSymlink(disk: Disk, path: string): Pointer {
  const target = disk.readlink(path);
  const tag = disk.askWin32((win32) => win32.getReparseTag(path));
  const isInferred = tag === undefined;
  // Node ends the target of each junction it makes with a backslash, and takes it off an absolute symlink's.
  if (tag === ReparseTag.mountPoint || (isInferred && disk.isWindows && /^[a-z]:\\.+\\$/i.test(target))) {
    return { kind: 'junction', target: disk.path.resolve(target), isInferred };
  }
  const isFolder = isInferred
    ? leadsToFolder(disk, path)
    : (disk.win32!.getFileAttributes(path) & FileAttribute.directory) !== 0;
  return { kind: isFolder ? 'dir-symlink' : 'file-symlink', target, isInferred };
}

/** `stats` are those of `lstat`. */
export function inspectPointer(disk: Disk, path: string, stats: Stats): Pointer | undefined {
  if (stats.isSymbolicLink()) return inspectSymlink(disk, path);
  const target = stats.isFile() ? readCygwinLink(disk, path, stats) : undefined;
  return target === undefined ? undefined : { kind: 'cygwin', target, isInferred: false };
}

/** `undefined` for a real file or folder: one whose data would go with its name. */
export function inspectLink(disk: Disk, path: string, stats: Stats): FoundLink | undefined {
  return inspectPointer(disk, path, stats) ?? (stats.isFile() && stats.nlink > 1 ? { kind: 'hardlink' } : undefined);
}

export function describeEntry(stats: Stats, link: FoundLink | undefined): string {
  if (link) return link.kind === 'hardlink' ? 'a hard link' : `a link (${link.kind}) to '${link.target}'`;
  if (stats.isDirectory()) return 'a real folder';
  return stats.isFile() ? 'a real file' : 'a special file';
}
