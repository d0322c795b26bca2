// The copy of a folder that Node makes in C++. Most of its errors name the folder being filled, not the entry.
import type { RawStats } from '../../../driver/driver.js';
import { node } from '../../../driver/versions.js';
import { nativeError } from '../../errors/coded-errors.js';
import { describeAsC, standardLibraryError } from '../../errors/system-errors.js';
import type { Io } from '../../io.js';
import { isDirectory, typeOf } from '../../stats.js';
import { attempt, descend, failure, Failure, syscall, type Work } from '../../work.js';
import { makeSymlink } from '../entries.js';
import { makeFolders } from '../mkdir.js';
import { below, withKnownTypes } from '../readdir.js';
import { leadsToDirectory } from '../stat.js';
import { areSame, isWithin } from './cp-checks.js';
import type { CpOptions } from './cp-options.js';
import { copyTimesNatively, lookUp, reported } from './native-prepare.js';

/** `std::filesystem::weakly_canonical`: the real path of as much as exists, then the rest. */
function* nearestRealPath(io: Io, path: string): Work<string> {
  const missing: string[] = [];
  for (let known = path; ; known = io.path.dirname(known)) {
    const real = yield* attempt(syscall('realpath', () => io.driver.realpath(known), known));
    if (!(real instanceof Failure)) return io.path.join(real, ...missing);
    if (io.path.dirname(known) === known) return io.resolve(path);
    missing.unshift(io.path.basename(known));
  }
}

function* makeWayForLink(io: Io, target: string, dest: string, options: CpOptions): Work {
  const present = yield* lookUp(io.stat(dest));
  if (!present) return;
  const replaced = yield* attempt(io.readlink(dest));
  if (replaced instanceof Failure) {
    if (typeOf(present) !== 'file' || (options.dereference && (options.force || !options.errorOnExist))) return;
    throw standardLibraryError(io, 'EEXIST', { syscall: 'cp', message: describeAsC('EEXIST'), path: dest });
  }
  if (!options.dereference && (yield* leadsToDirectory(io, target)) && isWithin(io, target, replaced)) {
    throw nativeError(Error, 'ERR_FS_CP_EINVAL', `Cannot copy ${target} to a subdirectory of self ${replaced}`);
  }
  if (isDirectory(present) && isWithin(io, replaced, target)) {
    throw nativeError(Error, 'ERR_FS_CP_SYMLINK_TO_SUBDIRECTORY', `cannot overwrite ${replaced} with ${target}`);
  }
  yield* io.unlink(dest);
}

function* copyLink(io: Io, src: string, dest: string, options: CpOptions): Work {
  let target = yield* io.readlink(src);
  if (!options.verbatimSymlinks) {
    yield* makeWayForLink(io, target, dest, options);
    target = yield* nearestRealPath(io, io.path.isAbsolute(target) ? target : below(io, io.path.dirname(src), target));
  }
  yield* makeSymlink(io, target, dest, (yield* leadsToDirectory(io, src)) ? 'dir' : 'file');
}

function* copyFile(io: Io, src: string, dest: string, options: CpOptions): Work {
  const present: RawStats | undefined = yield* lookUp(io.stat(dest));
  if (present && typeOf(present) !== 'file') throw failure('EINVAL', 'cp');
  if (present && (areSame(yield* io.stat(src), present) || (!options.force && options.errorOnExist))) {
    throw nativeError(Error, 'ERR_FS_CP_EEXIST', `[cp]: EEXIST | ${dest} already exists`);
  }
  if (!present || options.force) yield* io.copyFile(src, dest, 0);
}

function* copyEntries(io: Io, src: string, dest: string, options: CpOptions): Work {
  for (const { name, type } of yield* withKnownTypes(io, src, yield* reported(io, 'cp', src, io.scandir(src)))) {
    const [from, to] = [below(io, src, name), below(io, dest, name)];
    if (type === 'symlink') {
      yield* reported(io, 'cp', dest, copyLink(io, from, to, options));
    } else if (type === 'directory') {
      if (!(yield* leadsToDirectory(io, to))) yield* reported(io, 'cp', to, io.mkdir(to, 0o777));
      yield* descend(copyEntries(io, from, to, options));
    } else if (type === 'file') {
      yield* reported(io, 'cp', dest, copyFile(io, from, to, options));
      if (options.preserveTimestamps) yield* copyTimesNatively(io, from, to);
    }
  }
  if (options.preserveTimestamps && node.cpIsThorough) yield* copyTimesNatively(io, src, dest);
}

export function* copyFolderNatively(io: Io, src: string, dest: string, options: CpOptions): Work {
  yield* reported(io, 'cp', dest, makeFolders(io, dest, 0o777));
  yield* copyEntries(io, io.namespaced(src), io.namespaced(dest), options);
}
