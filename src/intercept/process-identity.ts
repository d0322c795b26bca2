// What `process` and node:os tell the code under test about the system that it runs on.
import os from 'node:os';
import type { Driver } from '../driver/driver.js';
import { type ErrorCode, isErrno } from '../driver/errno.js';
import { toUserError } from '../node-fs/errors/system-errors.js';
import { Io } from '../node-fs/io.js';
import { Failure } from '../node-fs/work.js';
import { replace, replaceFunction, replaceValue, seesMachine } from './by-caller.js';
import type { ProcessRouting, Routing } from './routing.js';

const SYSTEM_NAMES: Partial<Record<NodeJS.Platform, string>> = {
  linux: 'Linux',
  darwin: 'Darwin',
  win32: 'Windows_NT',
};

/** Unlike those of node:fs, this error has its paths as they were given, on Windows too. */
function chdirError(driver: Driver, code: ErrorCode, dest: string): Error {
  const failure = new Failure(code, { name: 'chdir', path: undefined, dest: undefined });
  const error = toUserError(new Io(driver, 'sync'), failure) as Error;
  const path = driver.cwd();
  return Object.assign(new Error(`${error.message} '${path}' -> '${dest}'`), error, { path, dest });
}

function routeCwd(routing: Routing, current: () => ProcessRouting): void {
  const { cwd: machineCwd, chdir: machineChdir } = process;
  // graceful-fs wraps this function and keeps its first answer for every caller, so a wrapper always gets the host's.
  const cwd = (): string =>
    process.cwd === cwd && seesMachine(routing, cwd) ? machineCwd() : current().view.driver.cwd();
  replace(process, 'cwd', cwd);

  replaceFunction(routing, process, 'chdir', (folder: string) => {
    // Node's own error, which comes before any change.
    if (typeof folder !== 'string') return machineChdir(folder);
    const { view, spelling } = current();
    try {
      view.chdir(spelling.toHost(folder));
    } catch (error) {
      if (!isErrno(error)) throw error;
      throw chdirError(view.driver, error.code, folder);
    }
  });
}

function routeUser(routing: Routing, current: () => ProcessRouting): void {
  const { umask: machineUmask } = process;
  replaceFunction(routing, process, 'umask', (mask?: number | string) => {
    const value = typeof mask === 'string' && /^[0-7]+$/.test(mask) ? Number.parseInt(mask, 8) : mask;
    if (value === undefined) return current().view.umask();
    // Node's own error again.
    return typeof value === 'number' && value >>> 0 === value
      ? current().view.umask(value & 0o777)
      : machineUmask(value);
  });

  const { user } = current().view;
  const isWindows = current().route.host.platform === 'win32';
  const ids = user && { getuid: user.uid, geteuid: user.uid, getgid: user.gid, getegid: user.gid };
  for (const name of ['getuid', 'geteuid', 'getgid', 'getegid'] as const) {
    if (isWindows) replaceValue(routing, process, name, undefined);
    else if (ids) replaceFunction(routing, process, name, () => ids[name]);
  }
  if (isWindows) replaceValue(routing, process, 'getgroups', undefined);
  else if (user) replaceFunction(routing, process, 'getgroups', () => [...new Set([user.gid, ...user.groups])]);

  replaceFunction(routing, os, 'userInfo', (options?: { encoding?: string }) => {
    const { route } = current();
    const text = (value: string): string | Buffer => (options?.encoding === 'buffer' ? Buffer.from(value) : value);
    const { uid, gid } = isWindows ? { uid: -1, gid: -1 } : (user ?? { uid: 1000, gid: 1000 });
    const { home } = route.folders;
    return {
      uid,
      gid,
      username: text(route.host.path.basename(home)),
      homedir: text(home),
      shell: isWindows ? null : text('/bin/sh'),
    };
  });
}

/** The variables that name the machine's folders stay, for its tools. One that the code under test sets is honoured. */
function routeFolder(routing: Routing, name: string, variables: string[], folder: () => string): void {
  const atStart = { ...process.env };
  replaceFunction(routing, os, name, () => {
    const changed = variables.find((variable) => process.env[variable] && process.env[variable] !== atStart[variable]);
    return changed ? process.env[changed] : folder();
  });
}

export function routeIdentity(routing: Routing, current: () => ProcessRouting): void {
  const { platform } = current().route.host;
  const isWindows = platform === 'win32';
  routeCwd(routing, current);
  routeUser(routing, current);
  routeFolder(
    routing,
    'tmpdir',
    isWindows ? ['TEMP', 'TMP'] : ['TMPDIR', 'TMP', 'TEMP'],
    () => current().route.folders.temp,
  );
  routeFolder(routing, 'homedir', [isWindows ? 'USERPROFILE' : 'HOME'], () => current().route.folders.home);
  replaceFunction(routing, os, 'platform', () => platform);
  replaceFunction(routing, os, 'type', () => SYSTEM_NAMES[platform] ?? platform);
  replaceValue(routing, os, 'EOL', isWindows ? '\r\n' : '\n');
  replaceValue(routing, os, 'devNull', isWindows ? '\\\\.\\nul' : '/dev/null');
  replaceValue(routing, process, 'platform', platform);
}
