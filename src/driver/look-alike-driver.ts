import type fs from 'node:fs';
import type { Driver, EntryType, RawEntry, RawStats, Timespec } from './driver.js';
import { Errno, type ErrorCode } from './errno.js';
import { NotModelledError } from './not-modelled.js';
import { pathFromBytes, pathToBytes } from './raw-path.js';

type Fs = typeof fs;
type SyncName = Extract<keyof Fs, `${string}Sync`> | 'watch';
type TimeName = 'atime' | 'mtime' | 'ctime' | 'birthtime';

const NS_PER_SECOND = 1_000_000_000n;

const encode = (path: string): string | Buffer => (path.isWellFormed() ? path : pathToBytes(path));
const decode = (name: string | Uint8Array): string => (typeof name === 'string' ? name : pathFromBytes(name));
const exact = (value: number | bigint): number | bigint => (value > Number.MAX_SAFE_INTEGER ? value : Number(value));

function timeOf(stats: fs.BigIntStats, name: TimeName): Timespec {
  // Look-alikes may ignore `bigint`, or leave out the nanosecond fields.
  const ns = BigInt(stats[`${name}Ns`] ?? BigInt(Math.round(Number(stats[`${name}Ms`]) * 1000)) * 1000n);
  const nsec = ((ns % NS_PER_SECOND) + NS_PER_SECOND) % NS_PER_SECOND;
  return { sec: Number((ns - nsec) / NS_PER_SECOND), nsec: Number(nsec) };
}

function toRawStats(stats: fs.BigIntStats): RawStats {
  return {
    dev: exact(stats.dev),
    ino: exact(stats.ino),
    mode: Number(stats.mode),
    nlink: Number(stats.nlink),
    uid: Number(stats.uid),
    gid: Number(stats.gid),
    rdev: Number(stats.rdev),
    size: Number(stats.size),
    blksize: Number(stats.blksize),
    blocks: Number(stats.blocks),
    atime: timeOf(stats, 'atime'),
    mtime: timeOf(stats, 'mtime'),
    ctime: timeOf(stats, 'ctime'),
    birthtime: timeOf(stats, 'birthtime'),
  };
}

function typeOf(entry: fs.Dirent<Buffer>): EntryType {
  if (entry.isFile()) return 'file';
  if (entry.isDirectory()) return 'directory';
  if (entry.isSymbolicLink()) return 'symlink';
  if (entry.isFIFO()) return 'fifo';
  if (entry.isSocket()) return 'socket';
  if (entry.isCharacterDevice()) return 'character';
  return entry.isBlockDevice() ? 'block' : 'unknown';
}

function isErrorCode(code: unknown): code is ErrorCode {
  return typeof code === 'string' && /^(E[A-Z0-9]+|UNKNOWN)$/.test(code);
}

export type LookAlikeContext = Pick<Driver, 'platform' | 'cwd' | 'win32'>;

/** A Driver over node:fs itself, or over anything with its synchronous calls, such as memfs. */
export function createLookAlikeDriver(lookAlike: object, context: LookAlikeContext): Driver {
  const methods = lookAlike as Partial<Record<SyncName, { native?: unknown }>>;

  function apply<Result>(name: SyncName, method: unknown, args: unknown[]): Result {
    if (typeof method !== 'function') throw new NotModelledError(name, 'this call, which the wrapped fs lacks');
    try {
      return method.apply(lookAlike, args) as Result;
    } catch (error) {
      const code = (error as { code?: unknown } | null)?.code;
      throw isErrorCode(code) ? new Errno(code) : error;
    }
  }
  const call = <Result = void>(name: SyncName, ...args: unknown[]): Result => apply(name, methods[name], args);
  const stat = (name: SyncName, file: unknown): RawStats => toRawStats(call(name, file, { bigint: true }));
  const toEntry = (entry: fs.Dirent<Buffer>): RawEntry => ({ name: decode(entry.name), type: typeOf(entry) });
  // Node reads a negative number of seconds as "now", but a numeric string as it is.
  const time = (seconds: number): number | string => (seconds < 0 ? String(seconds) : seconds);

  return {
    platform: context.platform,
    get win32() {
      return context.win32;
    },
    cwd: context.cwd,

    exists: (path) => call('existsSync', encode(path)),
    access: (path, mode) => call('accessSync', encode(path), mode),
    stat: (path) => stat('statSync', encode(path)),
    lstat: (path) => stat('lstatSync', encode(path)),
    statfs: (path) => ({ ...call<fs.StatsFs>('statfsSync', encode(path)) }),
    scandir: (path) =>
      call<fs.Dirent<Buffer>[]>('readdirSync', encode(path), { withFileTypes: true, encoding: 'buffer' }).map(toEntry),
    readlink: (path) => decode(call('readlinkSync', encode(path), 'buffer')),
    realpath: (path) =>
      decode(apply('realpathSync', methods.realpathSync?.native ?? methods.realpathSync, [encode(path), 'buffer'])),

    mkdir: (path, mode) => call('mkdirSync', encode(path), mode),
    mkdtemp: (prefix) => decode(call('mkdtempSync', encode(prefix), 'buffer')),
    rmdir: (path) => call('rmdirSync', encode(path)),
    unlink: (path) => call('unlinkSync', encode(path)),
    rename: (from, to) => call('renameSync', encode(from), encode(to)),
    link: (existing, path) => call('linkSync', encode(existing), encode(path)),
    symlink: (target, path, type) => call('symlinkSync', encode(target), encode(path), type),
    copyFile: (from, to, mode) => call('copyFileSync', encode(from), encode(to), mode),
    chmod: (path, mode) => call('chmodSync', encode(path), mode),
    chown: (path, uid, gid, follow) => call(follow ? 'chownSync' : 'lchownSync', encode(path), uid, gid),
    utimes: (path, atime, mtime, follow) =>
      call(follow ? 'utimesSync' : 'lutimesSync', encode(path), time(atime), time(mtime)),

    open: (path, flags, mode) => call('openSync', encode(path), flags, mode),
    close: (fd) => call('closeSync', fd),
    read: (fd, buffer, offset, length, position) =>
      // Node answers a plain read of no bytes by itself, without a look at the descriptor.
      length === 0 && methods.readvSync
        ? call('readvSync', fd, [Buffer.alloc(0)], position < 0 ? null : position)
        : call('readSync', fd, buffer, offset, length, position < 0 ? null : position),
    write: (fd, buffer, offset, length, position) =>
      call('writeSync', fd, buffer, offset, length, position < 0 ? undefined : position),
    fstat: (fd) => stat('fstatSync', fd),
    ftruncate: (fd, size) => call('ftruncateSync', fd, size),
    fsync: (fd) => call('fsyncSync', fd),
    fchmod: (fd, mode) => call('fchmodSync', fd, mode),
    fchown: (fd, uid, gid) => call('fchownSync', fd, uid, gid),
    futimes: (fd, atime, mtime) => call('futimesSync', fd, time(atime), time(mtime)),

    watch: (path, recursive, listener) =>
      call<fs.FSWatcher>(
        'watch',
        encode(path),
        // node-fs keeps the process alive for the watchers that ask for it.
        { recursive, persistent: false },
        (event: fs.WatchEventType, name: string | null) => listener(event, name ?? ''),
      ),
  };
}
