import { types } from 'node:util';
import { O_SYMLINK, O_WRONLY } from '../../driver/open-flags.js';
import { checkFd, checkMode, checkOwnerId } from '../arguments/checks.js';
import { checkPath } from '../arguments/paths.js';
import { codedError, invalidType } from '../errors/coded-errors.js';
import type { Io } from '../io.js';
import { syscall, type Work } from '../work.js';
import { withFile } from './descriptors.js';

// Node reads the true clock here, whatever fake timers have done to Date.
const { now } = Date;

export function toUnixTimestamp(time: unknown, name: string = 'time'): number {
  if (typeof time === 'string' && !Number.isNaN(Number(time))) return Number(time);
  if (typeof time === 'number' && Number.isFinite(time)) return time < 0 ? now() / 1000 : time;
  if (types.isDate(time)) return time.getTime() / 1000;
  throw invalidType(name, 'an instance of Date or an Time in seconds', time);
}

export function utimes(io: Io, path: unknown, atime: unknown, mtime: unknown, follow: boolean): Work {
  return io.utimes(checkPath(io, path), toUnixTimestamp(atime), toUnixTimestamp(mtime), follow);
}

export function futimes(io: Io, file: unknown, atime: unknown, mtime: unknown): Work {
  const accessed = toUnixTimestamp(atime, 'atime');
  const modified = toUnixTimestamp(mtime, 'mtime');
  const fd = checkFd(file);
  return syscall('futime', () => io.driver.futimes(fd, accessed, modified));
}

export function chmod(io: Io, path: unknown, mode: unknown): Work {
  return io.chmod(checkPath(io, path), checkMode(mode));
}

export function fchmod(io: Io, file: unknown, mode: unknown): Work {
  const bits = checkMode(mode);
  const fd = checkFd(file);
  return syscall('fchmod', () => io.driver.fchmod(fd, bits));
}

export function lchmod(io: Io, path: unknown, mode: unknown): Work {
  if (io.driver.platform !== 'darwin') {
    throw codedError(Error, 'ERR_METHOD_NOT_IMPLEMENTED', 'The lchmod() method is not implemented');
  }
  if (io.form === 'callback') checkMode(mode);
  return withFile(io, io.open(checkPath(io, path), O_WRONLY | O_SYMLINK, 0o666), (fd) => fchmod(io, fd, mode));
}

export function chown(io: Io, file: unknown, user: unknown, group: unknown, follow: boolean): Work {
  const path = checkPath(io, file);
  const uid = checkOwnerId(user, 'uid');
  const gid = checkOwnerId(group, 'gid');
  return syscall(follow ? 'chown' : 'lchown', () => io.driver.chown(path, uid, gid, follow), path);
}

export function fchown(io: Io, file: unknown, user: unknown, group: unknown): Work {
  const uid = checkOwnerId(user, 'uid');
  const gid = checkOwnerId(group, 'gid');
  const fd = checkFd(file);
  return syscall('fchown', () => io.driver.fchown(fd, uid, gid));
}
