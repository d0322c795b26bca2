import type fs from 'node:fs';
import type { PlatformPath } from 'node:path';
import { fromRaw, raw } from '../driver/raw-path.js';
import { driverOf, type Host } from '../host/host.js';
import { codeOf } from '../support/errors.js';
import type { Win32 } from '../win32/win32.js';
import { needsKoffi, pathError } from './errors.js';

const NOTHING_THERE = new Set(['ENOENT', 'ENOTDIR', 'ELOOP']);
const MISS_QUIETLY = { throwIfNoEntry: false } as const;

function unlessMissing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (NOTHING_THERE.has(codeOf(error))) return undefined;
    throw error;
  }
}

/** The questions that links and trees ask of a host. A missing entry is an answer, and no name loses a byte. */
export class Disk {
  readonly fs: typeof fs;
  readonly path: PlatformPath;
  readonly win32: Win32 | undefined;
  readonly isWindows: boolean;

  constructor(host: Host) {
    this.win32 = driverOf(host).win32;
    this.fs = host.fs;
    this.path = host.path;
    this.isWindows = host.platform === 'win32';
  }

  /** `folder` and a path below it that is written with `/`. Unlike `path.join`, it leaves `..` to the host. */
  below(folder: string, relative: string): string {
    if (relative === '') return folder;
    const { sep } = this.path;
    return (folder.endsWith(sep) ? folder : folder + sep) + (this.isWindows ? relative.replaceAll('/', sep) : relative);
  }

  /** The names in a path after its root, but for `.`. */
  split(path: string): string[] {
    const names = path.slice(this.path.parse(path).root.length).split(this.isWindows ? /[\\/]/ : '/');
    return names.filter((name) => name !== '' && name !== '.');
  }

  /** Like `path.resolve`, but on POSIX `..` stays, since after a symlink it does not undo the name before it. */
  absolute(path: string, from: string = this.path.resolve()): string {
    if (this.isWindows) return this.path.resolve(from, path);
    return `/${this.split(path.startsWith('/') ? path : `${from}/${path}`).join('/')}`;
  }

  /** The way from `folder` down to `path`, written with `/`, or `undefined` for a path outside it. */
  within(folder: string, path: string): string | undefined {
    const relative = this.path.relative(folder, path);
    const names = this.split(relative);
    return this.path.isAbsolute(relative) || names[0] === '..' ? undefined : names.join('/');
  }

  /** Windows would take these without a word, for a path or for another file's hidden stream. */
  checkNewName(name: string, path: string): void {
    if (!this.isWindows || !/[\\:]/.test(name)) return;
    throw pathError('EINVAL', path, `cannot make '${path}': a Windows name has no \\ or :`);
  }

  lstat(path: string): fs.Stats | undefined {
    return unlessMissing(() => this.fs.lstatSync(raw(path), MISS_QUIETLY));
  }

  stat(path: string): fs.Stats | undefined {
    return unlessMissing(() => this.fs.statSync(raw(path), MISS_QUIETLY));
  }

  /** Equal for two names of one file. It reads bigints, since a double rounds Windows's file ids. */
  identity(path: string, call: 'statSync' | 'lstatSync' = 'lstatSync'): string | undefined {
    const stats = unlessMissing(() => this.fs[call](raw(path), { bigint: true }));
    return stats && `${stats.dev}:${stats.ino}`;
  }

  /** Sorted, so that every host gives one order. */
  list(folder: string): string[] {
    const names = this.fs.readdirSync(raw(folder));
    if (!names.some((name) => name.includes('\ufffd'))) return names.sort();
    return this.fs.readdirSync(raw(folder), 'buffer').map(fromRaw).sort();
  }

  read(path: string): Buffer {
    return this.fs.readFileSync(raw(path));
  }

  readlink(path: string): string {
    return fromRaw(this.fs.readlinkSync(raw(path), 'buffer'));
  }

  realpath(path: string): string {
    const { fs } = this;
    // Look-alikes may lack `native`.
    return fromRaw((fs.realpathSync.native ?? fs.realpathSync.bind(fs))(raw(path), 'buffer'));
  }

  /** The real path of as much as exists, then the rest as it is written. */
  realpathSoFar(path: string): string {
    const missing: string[] = [];
    let existing = path;
    for (; !this.stat(existing) && existing !== this.path.dirname(existing); existing = this.path.dirname(existing)) {
      missing.push(this.path.basename(existing));
    }
    return this.path.join(this.realpath(existing), missing.reverse().join('/'));
  }

  /**
   * False for memfs, whose `rename` moves a symlink's target in place of the link, and does not count down the names
   * of a file that it replaces. It is known, through any decorator and with no write, by being on no device.
   */
  canRename(link: fs.Stats): boolean {
    return this.isWindows || link.dev !== 0;
  }

  /** `undefined` where the host has no Win32 calls, as on a real Windows without koffi. */
  askWin32<Result>(ask: (win32: Win32) => Result): Result | undefined {
    try {
      return this.win32 && ask(this.win32);
    } catch (error) {
      if (needsKoffi(error)) return undefined;
      throw error;
    }
  }
}
