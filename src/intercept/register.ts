import { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { ROUTING } from '../driver/real-fs.js';
import { routeChildren } from './route-children.js';
import { routeFs } from './route-fs.js';
import { routeWorkers } from './route-workers.js';
import { currentRouting, type Routing } from './routing.js';

/** Turns interception on for this thread, once, whichever copy of everyfs asks. Until a route is set, nothing changes. */
export function register(): Routing {
  const existing = currentRouting();
  if (existing) return existing;
  const routing: Routing = { context: new AsyncLocalStorage() };
  Object.defineProperty(fs, ROUTING, { value: routing });
  routeFs(routing);
  routeChildren(routing);
  routeWorkers(routing);
  syncBuiltinESMExports();
  return routing;
}
