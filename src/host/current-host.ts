import { AsyncLocalStorage } from 'node:async_hooks';
import type { Host } from './host.js';
import { machineHost } from './real-host.js';

const running = new AsyncLocalStorage<Host>();
let processHost: Host | undefined;

/** Makes `host` the one that an omitted `host` argument means, in `fn` and all that it starts. */
export function runWithDefaultHost<Result>(host: Host, fn: () => Result): Result {
  return running.run(host, fn);
}

/** Makes `host` stand in for the real one, as whole-process mode does. */
export function setProcessHost(host: Host): void {
  processHost = host;
}

/** The running test's host, else the real one. */
export function currentHost(): Host {
  return running.getStore() ?? processHost ?? machineHost();
}
