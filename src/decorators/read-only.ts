import { fail, isErrno } from '../driver/errno.js';
import { O_ACCMODE, O_CREAT, O_DIRECTORY, O_TRUNC } from '../driver/open-flags.js';
import { VolumeFlag } from '../win32/win32.js';
import type { Decorator, Layer } from './decorator.js';
import { aroundCalls } from './support/around-calls.js';
import { type Call, isChange, isExclusive, opensToWrite, pathOf, type PathUse, pathUsesOf } from './support/calls.js';
import {
  checkFolderOf,
  checkLinkNameIsFree,
  checkNameIsFree,
  isFile,
  isFolder,
  isLink,
  quietly,
} from './support/look.js';
import { destinationOf } from './support/reroute.js';
import { walk } from './support/walk.js';

const W_OK = 2;
const LAST_STANDARD_STREAM = 2;

/** Returns only where opening writes nothing: a device, or `O_CREAT` alone on a file that exists. */
function checkOpen(inner: Layer, path: string, flags: number, { actsOn }: PathUse): void {
  const { driver } = inner;
  if (flags & O_CREAT && flags & O_DIRECTORY) fail('EINVAL');
  if (flags & O_CREAT) checkFolderOf(inner, path);
  if (flags & O_CREAT && driver.platform === 'linux' && /[^./]\.*\/+$/.test(path)) fail('EISDIR');
  if (actsOn === 'entry' || isExclusive(flags)) {
    checkNameIsFree(inner, path);
    fail('EROFS');
  }
  let stats;
  try {
    stats = quietly(() => (actsOn === 'link' ? driver.lstat(path) : driver.stat(path)));
  } catch (error) {
    if (!(flags & O_CREAT && isErrno(error, 'ENOENT'))) throw error;
    checkFolderOf(inner, destinationOf(walk(inner, path, actsOn)));
    fail('EROFS');
  }
  if (isFolder(stats)) fail('EISDIR');
  if (flags & O_DIRECTORY) fail('ENOTDIR');
  if (isLink(stats)) fail('ELOOP');
  if (isFile(stats) && opensToWrite(flags)) fail('EROFS');
}

/** A path that is wrong in itself gets its own error, as on a read-only mount: `mkdir -p` depends on EEXIST. */
function checkPath(inner: Layer, call: Call, use: PathUse): void {
  const { driver } = inner;
  const path = pathOf(call, use);
  if (call.name === 'copyFile' && use.creates) return checkOpen(inner, path, O_CREAT | O_TRUNC, use);
  if (call.name === 'link' || call.name === 'symlink') {
    if (use.creates) return checkLinkNameIsFree(inner, path);
  } else if (use.creates) {
    return (call.name === 'rename' ? checkFolderOf : checkNameIsFree)(inner, path);
  }
  // Linux refuses to remove a name before it looks for it.
  if (use.actsOn === 'entry' && driver.platform === 'linux') return checkFolderOf(inner, path);
  quietly(() => (use.actsOn === 'target' ? driver.stat(path) : driver.lstat(path)));
}

/**
 * Refuses every change with EROFS, as a read-only mount does. The host under it can still be changed.
 *
 * @example
 * const dryRun = decorate(host, readOnly());
 */
export function readOnly(): Decorator {
  return {
    name: 'readOnly',
    wrap(inner) {
      // Writing to one of these harms no file: it is a device, or the inner driver says that it is not open to write.
      const opened = new Set<number>();
      const isHarmless = (fd: number): boolean => fd <= LAST_STANDARD_STREAM || opened.has(fd);

      return aroundCalls(inner.driver, (call, proceed) => {
        const { name, args } = call;
        const uses = pathUsesOf(call, inner.driver.platform);
        if (name === 'open') {
          if (isChange(call)) checkOpen(inner, args[0], args[1], uses[0]!);
          const mayWrite = (args[1] & O_ACCMODE) !== 0;
          const fd = proceed(mayWrite ? args : args.with(1, args[1] & ~O_CREAT)) as number;
          opened.add(fd);
          return fd;
        }
        if (name === 'close') opened.delete(args[0]);
        if (name === 'getVolumeFlags') return (proceed() as number) | VolumeFlag.readOnly;
        if (name === 'access' && args[1] & W_OK) {
          proceed();
          const stats = quietly(() => inner.driver.stat(args[0]));
          return isFile(stats) || isFolder(stats) ? fail('EROFS') : undefined;
        }
        if (!isChange(call) || ((name === 'write' || name === 'ftruncate') && isHarmless(args[0]))) return proceed();
        if (uses.length === 0) quietly(() => inner.driver.fstat(args[0] as number));
        for (const use of uses) checkPath(inner, call, use);
        // A copy onto a device gets this far, and changes no file.
        return name === 'copyFile' ? proceed() : fail('EROFS');
      });
    },
  };
}
