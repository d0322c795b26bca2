import os from 'node:os';
import type { Driver } from '../driver/driver.js';
import { createLookAlikeDriver } from '../driver/look-alike-driver.js';
import { realFs } from '../driver/real-fs.js';
import { loadWin32 } from '../win32/kernel32.js';
import { createHost, type Host, type HostParts } from './host.js';

// Read now, because whole-process mode later replaces them.
const { platform, cwd } = process;
const { tmpdir } = os;

let driver: Driver | undefined;
let machine: Host | undefined;

/** The real disk, with `root` as its folder. */
export function createRealHost(root: string, name: string = 'real', standIn?: HostParts['standIn']): Host {
  driver ??= createLookAlikeDriver(realFs, { platform, cwd, win32: platform === 'win32' ? loadWin32() : undefined });
  return createHost({ name, root, driver, fs: realFs, isRealDisk: true, standIn });
}

/** The host of last resort. Its root is the system's temp folder, which unlike other roots is not empty. */
export function machineHost(): Host {
  return (machine ??= createRealHost(realFs.realpathSync.native(tmpdir()), 'real', createRealHost));
}
