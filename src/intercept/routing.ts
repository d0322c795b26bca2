import type { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs';
import { ROUTING } from '../driver/real-fs.js';
import type { Host } from '../host/host.js';
import type { ProcessView, Served, ServerAddress } from '../remote/served.js';
import type { Spelling } from './spelling.js';

/** Where node:fs goes. It holds all that is needed, since the copy of everyfs that follows it may be another. */
export interface Route extends Served {
  host: Host;
  /** The descriptors that node:fs has opened on it. */
  descriptors: Set<number>;
  /** The temp and home folders that a process on it has. */
  folders: { temp: string; home: string };
  /** Where children find it, once it is served. */
  server?: ServerAddress | undefined;
}

/** What whole-process mode adds. */
export interface ProcessRouting {
  route: Route;
  view: ProcessView;
  spelling: Spelling;
  /** The real folders that hold the project. */
  project: readonly string[];
}

export interface Routing {
  /** `null` is the real disk, and `undefined` the process's own route. */
  context: AsyncLocalStorage<Route | null | undefined>;
  /** Called on the way into `withHost`. */
  claimCwd(): void;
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
