import { failureFor } from '../features/requires.js';
import { isSkip, type Skip } from '../features/skips.js';
import { currentHost, runWithDefaultHost } from '../host/current-host.js';
import type { Host } from '../host/host.js';
import { isInterceptionOn, withHost } from '../intercept/with-host.js';

export interface Placement {
  host: Host | undefined;
  /** Whether node:fs is to reach the host too, where interception is on. */
  routesNodeFs: boolean;
}

/** Runs a test's body on its host, and returns the skip that ended it, if one did. */
export async function runBody({ host, routesNodeFs }: Placement, body: () => unknown): Promise<Skip | undefined> {
  try {
    if (!host) await body();
    else if (routesNodeFs && isInterceptionOn()) await withHost(host, body);
    else await runWithDefaultHost(host, body);
    return undefined;
  } catch (error) {
    if (!isSkip(error)) throw error;
    const failure = failureFor(error, host ?? currentHost());
    if (failure) throw failure;
    return error;
  }
}
