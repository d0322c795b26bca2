import type { Stats } from 'node:fs';
import { foldName } from '../support/fold-name.js';
import { isCopyOf } from './copy.js';
import type { Disk } from './disk.js';
import { inspectPointer, type Pointer } from './inspect.js';
import { isSymlinkKind, type LinkChoice, type LinkKind } from './kinds.js';

export type TargetType = 'file' | 'folder' | 'missing';

export interface WantedLink extends LinkChoice {
  /** As the user wrote it. */
  target: string;
}

/** A wanted link at its place on a host. */
export interface LinkRequest extends WantedLink {
  /** Absolute. */
  path: string;
  /** The absolute path that the target stands for. */
  source: string;
  targetType: TargetType;
}

const FITS: Record<LinkKind, readonly TargetType[]> = {
  'file-symlink': ['file', 'missing'],
  'dir-symlink': ['folder', 'missing'],
  junction: ['folder', 'missing'],
  hardlink: ['file'],
  cygwin: ['file', 'folder', 'missing'],
  copy: ['file', 'folder'],
};

/** Where a symlink at `path` would lead. Its `..` starts from where the folder really is, not from a link to it. */
export function sourceOf(disk: Disk, target: string, path: string): string {
  const folder = disk.path.dirname(path);
  const climbs = target.includes('..') && !disk.path.isAbsolute(target);
  if (!climbs) return disk.absolute(target, folder);
  const real = disk.realpathSoFar(folder);
  // A real path has no links, so the leading `..` can be worked out even before the link's folder is made.
  const [up = ''] = /^(?:\.\.?(?:\/+|$))*/.exec(target)!;
  return disk.absolute(target.slice(up.length), disk.path.resolve(real, up));
}

function typeAt(disk: Disk, path: string): TargetType {
  const stats = disk.stat(path);
  if (!stats) return 'missing';
  return stats.isDirectory() ? 'folder' : 'file';
}

export function requestLink(disk: Disk, wanted: WantedLink, path: string, targetType?: TargetType): LinkRequest {
  const { target, kind = 'auto', fallback } = wanted;
  const source = sourceOf(disk, target, path);
  return { target, kind, fallback, path, source, targetType: targetType ?? typeAt(disk, source) };
}

/** The kinds that were asked for and fit the target, best first. */
export function kindsFor({ kind = 'auto', fallback, targetType }: LinkChoice & { targetType: TargetType }): LinkKind[] {
  const kinds: readonly LinkKind[] =
    kind === 'auto'
      ? ['file-symlink', 'dir-symlink', ...(fallback ?? (['junction', 'hardlink'] as const))]
      : [kind, ...(fallback ?? [])];
  return kinds.filter((each) => FITS[each].includes(targetType));
}

/** One spelling for targets that differ only in separators, `.`, or the way Windows writes a root. */
function plainTarget(disk: Disk, target: string): string {
  const { root } = disk.path.parse(target);
  if (!disk.isWindows) return root + disk.split(target).join('/');
  if (root === '') return disk.split(disk.path.normalize(target)).join('/');
  return disk.path.toNamespacedPath(target).replace(/^.{4}[a-z]:/, (drive) => drive.toUpperCase());
}

function findRightPointer(disk: Disk, request: LinkRequest, kinds: LinkKind[], found: Pointer): LinkKind | undefined {
  const mayBe = (kind: LinkKind): boolean =>
    kind === found.kind || (found.isInferred && (isSymlinkKind(kind) || (disk.isWindows && kind === 'junction')));
  const storedTarget = plainTarget(disk, found.target);
  const hasTarget = (kind: LinkKind): boolean => {
    if (kind !== 'junction') return storedTarget === plainTarget(disk, request.target);
    // A junction's target also holds the cwd, in whatever case that was typed.
    const isAlike = foldName(storedTarget) === foldName(plainTarget(disk, request.source));
    return isAlike && disk.identity(found.target) === disk.identity(request.source);
  };
  const right = kinds.filter((kind) => mayBe(kind) && hasTarget(kind));
  return right.includes(found.kind) ? found.kind : right[0];
}

/** The kind of the entry at the request's path, if it is one that the request could have made. */
export function findRightLink(disk: Disk, request: LinkRequest, stats: Stats): LinkKind | undefined {
  const { path, source } = request;
  const kinds = kindsFor(request);
  const pointer = inspectPointer(disk, path, stats);
  const kind = pointer && findRightPointer(disk, request, kinds, pointer);
  if (kind || stats.isSymbolicLink()) return kind;
  if (kinds.includes('hardlink') && stats.nlink > 1 && disk.identity(path) === disk.identity(source, 'statSync')) {
    return 'hardlink';
  }
  return kinds.includes('copy') && isCopyOf(disk, source, path) ? 'copy' : undefined;
}
