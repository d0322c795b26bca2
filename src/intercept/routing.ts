import type { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs';
import type { Driver } from '../driver/driver.js';
import { ROUTING } from '../driver/real-fs.js';
import type { Host } from '../host/host.js';
import type { ProcessView } from '../remote/served.js';

/** Where node:fs goes. It holds all that is needed, since the copy of everyfs that follows it may be another. */
export interface Route {
  host: Host;
  driver: Driver;
  /** The descriptors that node:fs has opened on it. */
  descriptors: Set<number>;
  /** The temp and home folders that a process on it has. */
  folders: { temp: string; home: string };
  /** A cwd and a umask for one more process, where the host has those. */
  openView(): ProcessView | undefined;
}

/** What whole-process mode adds. */
export interface ProcessRouting {
  route: Route;
  /** The host's spelling of a path or file URL in the real project. Anything else stays as it is. */
  toHost(path: unknown): unknown;
  /** The machine's spelling of an absolute path of the host. Anything else stays as it is. */
  toMachine(path: unknown): unknown;
}

export interface Routing {
  /** `null` is the real disk, and `undefined` the process's own route. */
  context: AsyncLocalStorage<Route | null | undefined>;
  process?: ProcessRouting | undefined;
}

/** This thread's state, once `everyfs/register` has loaded. */
export function currentRouting(): Routing | undefined {
  return (fs as { [ROUTING]?: Routing })[ROUTING];
}

/** Where node:fs goes for the running code; `undefined` is the real disk. */
export function activeRoute(routing: Routing): Route | undefined {
  const route = routing.context.getStore();
  return route === undefined ? routing.process?.route : (route ?? undefined);
}
