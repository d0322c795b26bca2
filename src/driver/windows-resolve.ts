import nodePath from 'node:path';

// Taken now, because whole-process mode later points node:path's own functions at a host.
const { resolve } = nodePath.win32;

/** `path.win32.resolve` from this cwd. Windows keeps one for each drive; here every other drive stands at its root. */
export function resolveOnWindows(cwd: string, paths: readonly string[]): string {
  const drive = paths.findLast((path) => /^[a-z]:/i.test(path))?.slice(0, 2);
  return resolve(drive ? `${drive}\\` : cwd, cwd, ...paths);
}
