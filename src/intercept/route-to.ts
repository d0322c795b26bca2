import { driverOf, type Host } from '../host/host.js';
import type { Route } from './routing.js';

const routes = new WeakMap<Host, Route>();

export function routeTo(host: Host): Route {
  let route = routes.get(host);
  if (!route) {
    route = {
      host,
      driver: driverOf(host),
      descriptors: new Set(),
      folders: { temp: host.root, home: host.root },
      openView: () => undefined,
    };
    routes.set(host, route);
  }
  return route;
}
