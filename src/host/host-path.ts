import nodePath, { type PlatformPath } from 'node:path';
import type { Driver } from '../driver/driver.js';
import { resolveOnWindows } from '../driver/windows-resolve.js';

// Copied now, because whole-process mode later points node:path's own functions at a host.
const posix: PlatformPath = { ...nodePath.posix };
const win32: PlatformPath = { ...nodePath.win32 };

/** node:path for the driver's platform, with the functions that read the cwd reading the driver's. */
export function createHostPath(driver: Pick<Driver, 'platform' | 'cwd'>): PlatformPath {
  const base = driver.platform === 'win32' ? win32 : posix;
  const resolve = (...paths: string[]): string => {
    // Node's own check first, so that its error names the right argument.
    if (paths.some((path) => typeof path !== 'string')) base.resolve(...paths);
    return base === win32 ? resolveOnWindows(driver.cwd(), paths) : posix.resolve(driver.cwd(), ...paths);
  };
  const anchor = (path: string): string => (typeof path === 'string' ? resolve(path) : path);
  return {
    ...base,
    resolve,
    relative: (from, to) => base.relative(anchor(from), anchor(to)),
    toNamespacedPath: (path) => (base === win32 && path !== '' ? win32.toNamespacedPath(anchor(path)) : path),
  };
}
