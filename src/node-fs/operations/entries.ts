import type { SymlinkType } from '../../driver/driver.js';
import { node } from '../../driver/versions.js';
import { checkModeBits, checkOptions } from '../arguments/checks.js';
import { checkPath, encodePath } from '../arguments/paths.js';
import { codedError, invalidValue } from '../errors/coded-errors.js';
import type { Io } from '../io.js';
import { isDirectory } from '../stats.js';
import { attempt, Failure, mapResult, syscall, type Work } from '../work.js';
import { isMiss } from './stat.js';

export function rename(io: Io, oldPath: unknown, newPath: unknown): Work {
  const from = checkPath(io, oldPath, 'oldPath');
  const to = checkPath(io, newPath, 'newPath');
  return syscall('rename', () => io.driver.rename(from, to), from, to);
}

export function link(io: Io, existingPath: unknown, newPath: unknown): Work {
  const from = checkPath(io, existingPath, 'existingPath');
  const to = checkPath(io, newPath, 'newPath');
  return syscall('link', () => io.driver.link(from, to), from, to);
}

export function unlink(io: Io, path: unknown): Work {
  return io.unlink(checkPath(io, path));
}

export function copyFile(io: Io, src: unknown, dest: unknown, mode: unknown): Work {
  return io.copyFile(checkPath(io, src, 'src'), checkPath(io, dest, 'dest'), checkModeBits(mode));
}

export function readlink(io: Io, path: unknown, options: unknown): Work<string | Buffer> {
  const { encoding } = checkOptions(options);
  const name = node.namesArgumentsExactly && io.form !== 'promise' ? 'path' : 'oldPath';
  return mapResult(io.readlink(checkPath(io, path, name)), (target) => encodePath(target, encoding));
}

function checkSymlinkType(type: unknown): SymlinkType | undefined {
  if (type === 'dir' || type === 'file' || type === 'junction') return type;
  if (type == null) return undefined;
  if (node.checksSymlinkType)
    throw invalidValue('type', type, "must be one of: 'dir', 'file', 'junction', null, undefined");
  if (typeof type !== 'string') return undefined;
  const message = `Symlink type must be one of "dir", "file", or "junction". Received "${type}"`;
  throw codedError(Error, 'ERR_FS_INVALID_SYMLINK_TYPE', message);
}

/** Windows must be told what a link leads to. Node looks, and takes a target that is not there yet for a file. */
function* guessType(io: Io, target: string): Work<SymlinkType> {
  const stats = yield* attempt(io.stat(target));
  if (!(stats instanceof Failure)) return isDirectory(stats) ? 'dir' : 'file';
  if (io.form === 'sync' && !isMiss(io, stats.code)) throw stats;
  return 'file';
}

export function* makeSymlink(io: Io, target: string, path: string, given?: SymlinkType): Work {
  let type = given ?? 'file';
  let stored = target;
  if (io.isWindows) {
    const absolute = io.resolve(path, '..', target);
    type = given ?? (yield* guessType(io, absolute));
    if (type === 'junction') stored = io.namespaced(absolute);
    else stored = io.path.isAbsolute(target) ? io.namespaced(target) : target.replaceAll('/', '\\');
  }
  yield* syscall('symlink', () => io.driver.symlink(stored, path, type), stored, path);
}

export function symlink(io: Io, target: unknown, path: unknown, type: unknown): Work {
  return makeSymlink(io, checkPath(io, target, 'target'), checkPath(io, path), checkSymlinkType(type));
}
