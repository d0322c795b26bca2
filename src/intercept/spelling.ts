// Node loads modules from the real disk, so `__dirname` and `import.meta.url` keep this machine's spelling. On a host
// of the other kind the project lies at the like path: `/src/app` is `C:\src\app`, and `D:\app` is `/d/app`.
import url from 'node:url';

// Read now, because whole-process mode later replaces them.
const { fileURLToPath } = url;
export const MACHINE_PLATFORM: NodeJS.Platform = process.platform;

export interface Spelling {
  /** Whether the host's paths are of another kind than the machine's. */
  differs: boolean;
  /** The host's spelling of any absolute path of the machine. */
  hostPathOf(machinePath: string): string;
  /** The host's spelling of a path in the project, or of a file URL of the machine. Anything else stays as it is. */
  toHost<Value>(value: Value): Value | string;
  /** The machine's spelling of an absolute path or file URL of the host. Anything else stays as it is. */
  toMachine<Value>(value: Value): Value | string;
}

interface Conversion {
  toHost(path: string): string;
  toMachine(path: string): string;
  isMachinePath(path: string): boolean;
}

const HAS_DRIVE = /^[a-z]:[\\/]/i;
const ON_DRIVE_C = /^(?:(?:\\\\\?\\)?c:(?=[\\/])|(?=\\(?!\\)))/i;
const URL_HAS_DRIVE = /^\/[a-z]:/i;

export function isWithin(folder: string, path: string): boolean {
  return path.startsWith(folder) && /^[\\/]?$/.test(path.charAt(folder.length));
}

function windowsOnPosix(project: readonly string[]): Conversion {
  return {
    toHost: (path) => `C:${path.replaceAll('/', '\\')}`,
    toMachine: (path) => (ON_DRIVE_C.test(path) ? path.replace(ON_DRIVE_C, '').replaceAll('\\', '/') : path),
    // Any other path that starts with a slash is one that Windows reads too, and may be meant as such.
    isMachinePath: (path) => project.some((folder) => isWithin(folder, path)),
  };
}

const POSIX_ON_WINDOWS: Conversion = {
  toHost: (path) => `/${path.charAt(0).toLowerCase()}${path.slice(2).replaceAll('\\', '/')}`,
  toMachine: (path) =>
    /^\/[a-z](\/|$)/.test(path) ? `${path.charAt(1).toUpperCase()}:\\${path.slice(3).replaceAll('/', '\\')}` : path,
  isMachinePath: (path) => HAS_DRIVE.test(path),
};

/** By shape, since a test runner may have put another `URL` in the global scope. */
function isLocalFileUrl(value: unknown): value is URL {
  const { protocol, host, pathname } = (typeof value === 'object' ? (value ?? {}) : {}) as Partial<URL>;
  return protocol === 'file:' && host === '' && typeof pathname === 'string';
}

export function createSpelling(
  hostPlatform: NodeJS.Platform,
  project: readonly string[],
  machinePlatform: NodeJS.Platform = MACHINE_PLATFORM,
): Spelling {
  const hostIsWindows = hostPlatform === 'win32';
  if (hostIsWindows === (machinePlatform === 'win32')) {
    return { differs: false, hostPathOf: (path) => path, toHost: (value) => value, toMachine: (value) => value };
  }
  const { toHost, toMachine, isMachinePath } = hostIsWindows ? windowsOnPosix(project) : POSIX_ON_WINDOWS;
  const isHostUrl = (file: URL): boolean => URL_HAS_DRIVE.test(file.pathname) === hostIsWindows;
  return {
    differs: true,
    hostPathOf: toHost,
    toHost(value) {
      if (typeof value === 'string') return isMachinePath(value) ? toHost(value) : value;
      if (!isLocalFileUrl(value) || isHostUrl(value)) return value;
      return toHost(fileURLToPath(value, { windows: !hostIsWindows }));
    },
    toMachine(value) {
      if (typeof value === 'string') return toMachine(value);
      if (!isLocalFileUrl(value) || !isHostUrl(value)) return value;
      return toMachine(fileURLToPath(value, { windows: hostIsWindows }));
    },
  };
}
