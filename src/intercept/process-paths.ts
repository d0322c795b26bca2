// node:path, file URLs and module paths, on a host whose paths are of another kind than the machine's.
import Module from 'node:module';
import path, { type PlatformPath } from 'node:path';
import url from 'node:url';
import { type AnyFunction, disguise, realFs } from '../driver/real-fs.js';
import { createHostPath } from '../host/host-path.js';
import { entryPath } from '../remote/entry-path.js';
import { replace, replaceFunction, replaceValue } from './by-caller.js';
import { platformCaller } from './callers.js';
import { resolve as resolveHook } from './module-hooks.js';
import { activeRoute, type ProcessRouting, type Routing } from './routing.js';
import { MACHINE_PLATFORM } from './spelling.js';

type Functions = Record<string, AnyFunction>;

const MODULE_FILE = /\.([cm]?[jt]sx?|json|node|wasm)$/;
/** Node's loader and `new Worker` put the paths that they are given through these. */
const LOCATING = new Set(['resolve', 'isAbsolute', 'relative']);

/** How many of a function's arguments may be a path such as `__dirname`, which the host spells in another way. */
function countRespelled(name: string, hostPlatform: NodeJS.Platform): number {
  if (LOCATING.has(name)) return Infinity;
  // Windows takes such a path apart as it is, and the parts can still be compared with `__dirname` and its kind.
  return hostPlatform !== 'win32' || name === 'join' || name === 'normalize' ? 1 : 0;
}

function routePathModule(routing: Routing, current: () => ProcessRouting, machineCwd: () => string): void {
  const pristine = { ...path };
  const { host } = current().route;
  const machinePath = createHostPath({ platform: MACHINE_PLATFORM, cwd: machineCwd });

  // Node's own modules hold this very object, so it is changed in place, and answers each caller in kind.
  for (const [name, original] of Object.entries(pristine as unknown as Functions)) {
    if (typeof original !== 'function') continue;
    const call = (target: PlatformPath, args: unknown[]): unknown => (target as unknown as Functions)[name]!(...args);
    const respelledCount = countRespelled(name, host.platform);
    const chosen: AnyFunction = (...args) => {
      const caller = platformCaller(chosen);
      if (caller === 'node:path') return original(...args);
      const { spelling } = current();
      const route = caller === 'tested' ? activeRoute(routing) : undefined;
      if (!route) return LOCATING.has(name) ? call(machinePath, args.map(spelling.toMachine)) : original(...args);
      const respell = (arg: unknown, index: number): unknown =>
        typeof arg === 'string' && index < respelledCount ? spelling.toHost(arg) : arg;
      return call(route.host.path, args.map(respell));
    };
    replace(path, name, disguise(chosen, original));
  }
  replaceValue(routing, path, 'sep', host.path.sep);
  replaceValue(routing, path, 'delimiter', host.path.delimiter);

  // `path.posix` was that same object. On Windows it reads the cwd without its drive, and with slashes.
  const posixCwd = (): string =>
    current()
      .view.driver.cwd()
      .replace(/^[a-z]:/i, '')
      .replaceAll('\\', '/');
  const [name, flavour] =
    host.platform === 'win32' ? ['posix', createHostPath({ platform: 'linux', cwd: posixCwd })] : ['win32', pristine];
  for (const holder of [path, path.posix, path.win32, flavour]) replace(holder, name, flavour);
}

function hookImports(): void {
  if (typeof Module.registerHooks === 'function') Module.registerHooks({ resolve: resolveHook });
  else Module.register(url.pathToFileURL(entryPath('module-hooks')));
}

function routeFileUrls(routing: Routing, current: () => ProcessRouting): void {
  const { fileURLToPath, pathToFileURL } = url;
  const windows = current().route.host.platform === 'win32';
  let areImportsHooked = false;

  replaceFunction(routing, url, 'fileURLToPath', (file: string | URL, options?: url.FileUrlToPathOptions) => {
    if (options?.windows !== undefined) return fileURLToPath(file, options);
    const respelled = current().spelling.toHost(typeof file === 'string' ? new URL(file) : file);
    return typeof respelled === 'string' ? respelled : fileURLToPath(file, { windows });
  });

  replaceFunction(routing, url, 'pathToFileURL', (file: string, options?: url.PathToFileUrlOptions) => {
    if (options?.windows !== undefined || typeof file !== 'string') return pathToFileURL(file, options);
    const { route, spelling } = current();
    const absolute = route.host.path.resolve(spelling.toHost(file));
    // A module keeps the URL that Node knows it by, so that it equals `import.meta.url`.
    const machineFile = spelling.toMachine(absolute);
    if (machineFile !== absolute && MODULE_FILE.test(file) && realFs.existsSync(machineFile))
      return pathToFileURL(machineFile);
    // Not before now, since on Node 20 a hook costs a thread.
    if (!areImportsHooked) hookImports();
    areImportsHooked = true;
    const result = pathToFileURL(absolute, { windows });
    if ((windows ? /[\\/]$/ : /\/$/).test(file) && !result.pathname.endsWith('/')) result.pathname += '/';
    return result;
  });
}

function routeRequire(current: () => ProcessRouting): void {
  const { createRequire } = Module;
  const { require } = Module.prototype;
  Module.prototype.require = function (this: unknown, id: string): unknown {
    if (typeof id !== 'string') return require.call(this, id);
    const respelled = current().spelling.toMachine(id);
    return require.call(this, MACHINE_PLATFORM === 'win32' ? respelled : respelled.replaceAll('\\', '/'));
  };
  replace(Module, 'createRequire', (file: string | URL) => {
    const location = typeof file === 'string' && file.startsWith('file:') ? new URL(file) : file;
    return createRequire(current().spelling.toMachine(location));
  });
}

export function routePaths(routing: Routing, current: () => ProcessRouting, machineCwd: () => string): void {
  routeFileUrls(routing, current);
  routeRequire(current);
  routePathModule(routing, current, machineCwd);
}
