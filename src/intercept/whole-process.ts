import { syncBuiltinESMExports } from 'node:module';
import { setProcessHost } from '../host/current-host.js';
import type { ProcessView } from '../remote/served.js';
import { routeIdentity } from './process-identity.js';
import { routePaths } from './process-paths.js';
import { register } from './register.js';
import type { ProcessRouting, Route } from './routing.js';
import { createSpelling } from './spelling.js';

/**
 * Puts this thread on a host: node:fs outside `withHost`, node:path, node:os, the cwd and the platform. It may be
 * called again with another host of the same platform.
 */
export function enterWholeProcess(route: Route, view: ProcessView, project: readonly string[]): void {
  const routing = register();
  const before = routing.process;
  const { platform } = route.host;
  if (before && before.route.host.platform !== platform) {
    throw new Error(`This process already runs as ${before.route.host.name}, and cannot become ${route.host.name}`);
  }
  const spelling = createSpelling(platform, project);
  routing.process = { route, view, spelling, project };
  setProcessHost(route.host);
  if (before) return;

  const current = (): ProcessRouting => routing.process!;
  const machineCwd = process.cwd;
  routeIdentity(routing, current);
  if (spelling.differs) routePaths(routing, current, machineCwd);
  // So that `process.argv[1] === fileURLToPath(import.meta.url)` still finds the main module.
  if (process.argv[1]) process.argv[1] = spelling.toHost(process.argv[1]);
  syncBuiltinESMExports();
}
