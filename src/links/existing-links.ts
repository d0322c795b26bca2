import { raw } from '../driver/raw-path.js';
import { pathError } from './errors.js';
import { describeEntry, inspectLink, type FoundLink } from './inspect.js';
import { isSymlinkKind, type LinkKind } from './kinds.js';
import { diskFor, linkPath, type HostOption } from './locate.js';
import { deleteLink } from './replace-link.js';

interface ExistingLink {
  link: FoundLink;
  remove(): void;
}

/** Throws ENOENT if nothing is at `path`, and EINVAL if it is no link, or not of the `kind` given. */
export function expectLink(call: string, path: string, options: HostOption, kind?: LinkKind): ExistingLink {
  const disk = diskFor(call, options);
  const absolute = linkPath(disk, path, call);
  const stats = disk.fs.lstatSync(raw(absolute));
  const link = inspectLink(disk, absolute, stats);
  if (link && link.kind === (kind ?? link.kind)) return { link, remove: () => deleteLink(disk, absolute, link) };
  throw pathError(
    'EINVAL',
    absolute,
    `${call}: '${absolute}' is ${describeEntry(stats, link)}, not a ${kind ?? 'link'}`,
  );
}

/**
 * The kind of the link at `path`, or `undefined` for a real file or folder, a copy, or nothing. Every name of a file
 * that has several is a `hardlink`.
 *
 * @example
 * linkKind('current', { host }); // 'junction'
 */
export function linkKind(path: string, options: HostOption = {}): Exclude<LinkKind, 'copy'> | undefined {
  const disk = diskFor('linkKind', options);
  const absolute = linkPath(disk, path, 'linkKind');
  const stats = disk.lstat(absolute);
  return stats && inspectLink(disk, absolute, stats)?.kind;
}

/**
 * The target that a symlink, junction or Cygwin link holds, in the host's syntax.
 *
 * @example
 * readLink('current', { host }); // 'releases/v1'
 */
export function readLink(path: string, options: HostOption = {}): string {
  const { target } = expectLink('readLink', path, options).link;
  if (target !== undefined) return target;
  throw pathError('EINVAL', path, `readLink: '${path}' is a hard link, which holds no target`);
}

/**
 * Removes a link of any kind, and never its target. A real file or folder is refused with EINVAL.
 *
 * @example
 * removeLink('current', { host });
 */
export function removeLink(path: string, options: HostOption = {}): void {
  expectLink('removeLink', path, options).remove();
}

/**
 * Whether `path` is a symlink. Unlike `lstat`, this does not count a junction as one.
 *
 * @example
 * isSymlink('current', { host });
 */
export function isSymlink(path: string, options: HostOption = {}): boolean {
  return isSymlinkKind(linkKind(path, options));
}

/**
 * Whether `path` is a junction.
 *
 * @example
 * isJunction('node_modules/left-pad', { host });
 */
export function isJunction(path: string, options: HostOption = {}): boolean {
  return linkKind(path, options) === 'junction';
}

/**
 * The reparse tag of the entry at `path`, or `undefined` if it has none, as on every host but Windows. A real Windows
 * needs koffi for this.
 *
 * @example
 * reparseTag('current', { host }) === ReparseTag.mountPoint;
 */
export function reparseTag(path: string, options: HostOption = {}): number | undefined {
  const disk = diskFor('reparseTag', options);
  const absolute = linkPath(disk, path, 'reparseTag');
  // So that a missing path is ENOENT on every host.
  disk.fs.lstatSync(raw(absolute));
  return disk.win32?.getReparseTag(absolute);
}
