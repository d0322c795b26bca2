// Taken at load, because whole-process mode later points these at a host.
import nodePath, { type PlatformPath } from 'node:path';

export const { platform: machinePlatform, cwd: readMachineCwd } = process;
export const machinePath: PlatformPath = { ...nodePath };
export const posixPath: PlatformPath = { ...nodePath.posix };
export const win32Path: PlatformPath = { ...nodePath.win32 };

/** `path.win32.resolve` from this cwd. Windows keeps one for each drive; here every other drive stands at its root. */
export function resolveOnWindows(cwd: string, paths: readonly string[]): string {
  const drive = paths.findLast((path) => /^[a-z]:/i.test(path))?.slice(0, 2);
  return win32Path.resolve(drive ? `${drive}\\` : cwd, cwd, ...paths);
}
