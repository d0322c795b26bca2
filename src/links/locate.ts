import { currentHost } from '../host/current-host.js';
import type { Host } from '../host/host.js';
import { checkOptions, checkPath } from '../support/arguments.js';
import { Disk } from './disk.js';

export interface HostOption {
  /** Default: the running test's host, else the real one. */
  host?: Host | undefined;
}

export function diskFor(call: string, options: HostOption, otherOptions: readonly string[] = []): Disk {
  checkOptions(options, ['host', ...otherOptions], call);
  return new Disk(options.host === undefined ? currentHost() : options.host);
}

/** The link's own path. It has no trailing slash, which would make a call follow the link. */
export function linkPath(disk: Disk, path: unknown, call: string): string {
  checkPath(path, `${call}: the path`);
  return disk.absolute(path);
}
