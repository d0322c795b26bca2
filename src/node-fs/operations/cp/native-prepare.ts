// The single steps of `cpSync` that Node takes in C++, with `std::filesystem`.
import type { RawStats } from '../../../driver/driver.js';
import { node } from '../../../driver/versions.js';
import { nativeError } from '../../errors/coded-errors.js';
import { describeAsC, standardLibraryError } from '../../errors/system-errors.js';
import type { Io } from '../../io.js';
import { isDirectory, typeOf } from '../../stats.js';
import { attempt, failure, Failure, type Work } from '../../work.js';
import { makeFolders } from '../mkdir.js';
import { areSame } from './cp-checks.js';
import type { CpOptions } from './cp-options.js';

/** `work`, with its failure reported as the standard library's for `path`. */
export function* reported<Result>(io: Io, syscall: string, path: string, work: Work<Result>): Work<Result> {
  const result = yield* attempt(work);
  if (!(result instanceof Failure)) return result;
  // The async copy goes through libuv, and names the entry.
  if (io.form !== 'sync') throw failure(result.code, result.syscall.name, result.syscall.dest ?? result.syscall.path);
  throw standardLibraryError(io, result.code, { syscall, message: describeAsC(result.code), path });
}

export function* lookUp(looking: Work<RawStats>): Work<RawStats | undefined> {
  const stats = yield* attempt(looking);
  return stats instanceof Failure ? undefined : stats;
}

export function* copyTimesNatively(io: Io, src: string, dest: string): Work {
  const { atime, mtime } = yield* io.stat(src);
  yield* io.utimes(dest, atime.sec + atime.nsec / 1e9, mtime.sec + mtime.nsec / 1e9, true);
}

/** Refuses what cannot be copied, and makes the destination's parent. */
export function* prepareNatively(io: Io, source: string, destination: string, options: CpOptions): Work {
  const [src, dest] = [io.namespaced(source), io.namespaced(destination)];
  const refuse = (code: string, message: string): Error => nativeError(Error, `ERR_FS_${code}`, message);
  const from = yield* attempt(options.dereference !== node.cpSyncChecksInverted ? io.stat(src) : io.lstat(src));
  if (from instanceof Failure) throw failure(from.code, options.dereference ? 'stat' : 'lstat', src);
  const isFolder = isDirectory(from) || (node.cpSyncChecksInverted && typeOf(from) === 'symlink');
  const to = yield* lookUp(options.dereference ? io.stat(dest) : io.lstat(dest));
  if (to) {
    const [a, b] = [yield* lookUp(io.stat(src)), yield* lookUp(io.stat(dest))];
    if (a && b && areSame(a, b)) throw refuse('CP_EINVAL', `src and dest cannot be the same ${dest}`);
    if (isFolder && !isDirectory(to)) {
      throw refuse('CP_DIR_TO_NON_DIR', `Cannot overwrite non-directory ${dest} with directory ${src}`);
    }
    if (!isFolder && isDirectory(to)) {
      throw refuse('CP_NON_DIR_TO_DIR', `Cannot overwrite directory ${dest} with non-directory ${src}`);
    }
  }
  if (isFolder) {
    const folder = src.endsWith(io.path.sep) ? src : src + io.path.sep;
    if (dest.startsWith(folder)) throw refuse('CP_EINVAL', `Cannot copy ${folder} to a subdirectory of self ${dest}`);
    if (!options.recursive) throw refuse('EISDIR', `Recursive option not enabled, cannot copy a directory: ${folder}`);
  }
  if (typeOf(from) === 'socket') throw refuse('CP_SOCKET', `Cannot copy a socket file: ${dest}`);
  if (typeOf(from) === 'fifo') throw refuse('CP_FIFO_PIPE', `Cannot copy a FIFO pipe: ${dest}`);
  // To C++ the parent of `a/b/` is `a/b`.
  const parent = dest.slice(0, Math.max(0, dest.lastIndexOf(io.path.sep)));
  if (parent && !io.driver.exists(parent)) yield* attempt(makeFolders(io, parent, 0o777));
}

export function* overwriteNatively(io: Io, src: string, dest: string, options: CpOptions): Work {
  if (options.mode === 0) {
    const isFolder = isDirectory(yield* io.lstat(dest));
    yield* reported(io, 'unlink', dest, isFolder ? io.rmdir(dest) : io.unlink(dest));
    yield* reported(io, 'cp', dest, io.copyFile(src, dest, 0));
  } else {
    const failed = yield* attempt(io.copyFile(src, dest, options.mode));
    if (failed) throw failure(failed.code, 'cp', src, dest);
  }
  if (options.preserveTimestamps) yield* copyTimesNatively(io, src, dest);
  yield* reported(io, 'chmod', dest, io.chmod(dest, (yield* io.stat(src)).mode));
}
