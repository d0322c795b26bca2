import { opendir } from '../dir.js';
import { FileHandle } from '../file-handle.js';
import { globLazily } from '../glob/glob.js';
import type { Io } from '../io.js';
import * as op from '../operations/index.js';
import { runPromise } from '../run.js';
import { watchEvents } from '../watch/watch-events.js';
import { mapResult, type Work } from '../work.js';
import type { Api } from './api.js';

export function createPromiseApi(io: Io): Api {
  const run = <Result>(begin: () => Work<Result>): Promise<Result> => runPromise(io, begin);
  const write = (file: unknown, data: unknown, options: unknown, flag: 'w' | 'a'): Promise<void> =>
    file instanceof FileHandle ? file.writeFile(data, options) : run(() => op.writeFile(io, file, data, options, flag));
  return {
    access: (path, mode) => run(() => op.access(io, path, mode)),
    appendFile: (path, data, options) => write(path, data, options, 'a'),
    chmod: (path, mode) => run(() => op.chmod(io, path, mode)),
    chown: (path, uid, gid) => run(() => op.chown(io, path, uid, gid, true)),
    copyFile: (src, dest, mode) => run(() => op.copyFile(io, src, dest, mode)),
    cp: (src, dest, options) => run(() => op.cp(io, src, dest, options)),
    glob: (pattern, options) => globLazily(io, pattern, options),
    lchmod: (path, mode) => run(() => op.lchmod(io, path, mode)),
    lchown: (path, uid, gid) => run(() => op.chown(io, path, uid, gid, false)),
    link: (existingPath, newPath) => run(() => op.link(io, existingPath, newPath)),
    lstat: (path, options) => run(() => op.lstat(io, path, options)),
    lutimes: (path, atime, mtime) => run(() => op.utimes(io, path, atime, mtime, false)),
    mkdir: (path, options) => run(() => op.mkdir(io, path, options)),
    mkdtemp: (prefix, options) => run(() => op.mkdtemp(io, prefix, options)),
    mkdtempDisposable: async (prefix, options) => {
      const { path, removal } = await run(() => op.mkdtempDisposable(io, prefix, options));
      const remove = (): Promise<void> => run(removal);
      return { __proto__: null, path, remove, [Symbol.asyncDispose]: remove };
    },
    mkstemp: async (prefix, options) => {
      const { path, fd } = await run(() => op.mkstemp(io, prefix, options));
      return { __proto__: null, path, handle: new FileHandle(io, fd) };
    },
    open: (path, flags, mode) => run(() => mapResult(op.open(io, path, flags, mode), (fd) => new FileHandle(io, fd))),
    opendir: (path, options) => run(() => opendir(io, path, options)),
    readdir: (path, options) => run(() => op.readdir(io, path, options)),
    readFile: (path, options) =>
      path instanceof FileHandle ? path.readFile(options) : run(() => op.readFile(io, path, options)),
    readlink: (path, options) => run(() => op.readlink(io, path, options)),
    realpath: (path, options) => run(() => op.nativeRealpath(io, path, options)),
    rename: (oldPath, newPath) => run(() => op.rename(io, oldPath, newPath)),
    rm: (path, options) => run(() => op.rm(io, path, options)),
    rmdir: (path, options) => run(() => op.rmdir(io, path, options)),
    stat: (path, options) => run(() => op.stat(io, path, options)),
    statfs: (path, options) => run(() => op.statfs(io, path, options)),
    symlink: (target, path, type) => run(() => op.symlink(io, target, path, type)),
    truncate: (path, length) => run(() => op.truncate(io, path, length)),
    unlink: (path) => run(() => op.unlink(io, path)),
    utimes: (path, atime, mtime) => run(() => op.utimes(io, path, atime, mtime, true)),
    watch: (path, options) => watchEvents(io, path, options),
    writeFile: (path, data, options) => write(path, data, options, 'w'),
  };
}
