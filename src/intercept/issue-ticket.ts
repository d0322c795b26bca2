import { realFs } from '../driver/real-fs.js';
import { serve } from '../remote/server.js';
import type { Route, Routing } from './routing.js';
import { type Ticket, TICKET_VERSION } from './ticket.js';

const isRoot = (folder: string): boolean => /^([a-z]:)?[\\/]$/i.test(folder);

/** The process's own, which no wrapper of `process.cwd` can change. */
export function machineCwd(): string {
  return realFs.realpathSync.native('.');
}

/** Serves the route's host, unless another process does, and describes it to a child that starts in its cwd. */
export function issueTicket(route: Route, project: readonly string[], umask?: number): Ticket {
  const { name, platform, root } = route.host;
  const server = (route.server ??= serve(route));
  // A look-alike has the process's cwd, which it may not hold.
  const cwd = route.driver.exists(route.driver.cwd()) ? route.driver.cwd() : root;
  return {
    version: TICKET_VERSION,
    server,
    name,
    platform,
    root,
    folders: route.folders,
    project,
    cwd,
    machineCwd: machineCwd(),
    umask,
  };
}

/** The ticket for a child of the running code, which is on `route`. */
export function ticketForChild(routing: Routing, route: Route): Ticket {
  const own = routing.process;
  const project = own?.project ?? [machineCwd()].filter((folder) => !isRoot(folder));
  return issueTicket(route, project, own?.route === route ? own.view.umask() : undefined);
}
