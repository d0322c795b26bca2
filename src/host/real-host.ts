import os from 'node:os';
import { realDriver } from '../driver/real-driver.js';
import { realFs } from '../driver/real-fs.js';
import { createHost, type Host, type HostParts } from './host.js';

// Read now, because whole-process mode later replaces it.
const { tmpdir } = os;

let machine: Host | undefined;

/** The real disk, with `root` as its folder. */
export function createRealHost(root: string, name: string = 'real', standIn?: HostParts['standIn']): Host {
  return createHost({ name, root, driver: realDriver(), fs: realFs, isRealDisk: true, standIn });
}

/** The host of last resort. Its root is the system's temp folder, which unlike other roots is not empty. */
export function machineHost(): Host {
  return (machine ??= createRealHost(realFs.realpathSync.native(tmpdir()), 'real', createRealHost));
}
