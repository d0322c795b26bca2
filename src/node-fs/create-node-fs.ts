import type fs from 'node:fs';
import type { Driver } from '../driver/driver.js';
import { NotModelledError } from '../driver/not-modelled.js';
import { realFs } from '../driver/real-fs.js';
import { node } from '../driver/versions.js';
import { createCallbackApi } from './api/callback-api.js';
import { createPromiseApi } from './api/promise-api.js';
import { createSyncApi } from './api/sync-api.js';
import { constantsOf } from './constants.js';
import { Io, type Defer } from './io.js';
import { toUnixTimestamp } from './operations/attributes.js';
import { createStreamApi } from './streams.js';

export interface NodeFsOptions {
  /** Decides when each system call of an async form is made. Default: a whole operation at once, in a macrotask. */
  defer?: Defer | undefined;
}

type Exports = Record<string, unknown>;

const ACCESS_MODES = ['F_OK', 'R_OK', 'W_OK', 'X_OK'] as const;

/** The names that the running Node exports. Until a host fills one in, it refuses the call. */
function blankOf(real: object, prefix: string): Exports {
  const refusing = (name: string): (() => never) =>
    function () {
      throw new NotModelledError(prefix + name, 'this part of node:fs');
    };
  // Spread once, so that V8 keeps it in the form that is quick to copy.
  return { ...Object.fromEntries(Object.keys(real).map((name) => [name, refusing(name)])) };
}

function fill(api: Exports, parts: Exports): void {
  for (const name in parts) if (api[name] !== undefined) api[name] = parts[name];
}

let blanks: { fs: Exports; promises: Exports } | undefined;

/**
 * All of node:fs over a Driver. Nothing on it is a getter: V8 keeps those among its long-lived objects, and with them
 * the whole filesystem, which made short-lived fakes much slower.
 */
export function createNodeFs(driver: Driver, { defer }: NodeFsOptions = {}): typeof fs {
  blanks ??= { fs: blankOf(realFs, ''), promises: blankOf(realFs.promises, 'promises.') };
  const constants = constantsOf(driver.platform);
  const io = new Io(driver, 'callback', defer);

  const promises = { ...blanks.promises, constants };
  fill(promises, createPromiseApi(new Io(driver, 'promise', defer)));

  const api: Exports = { ...blanks.fs };
  fill(api, createSyncApi(new Io(driver, 'sync')));
  fill(api, createCallbackApi(io));
  fill(api, createStreamApi(io, api));
  const { Dir, Dirent, Stats } = realFs;
  fill(api, { constants, promises, Dir, Dirent, Stats, _toUnixTimestamp: toUnixTimestamp });
  if (driver.platform !== 'darwin') api.lchmod = api.lchmodSync = undefined;
  for (const name of ACCESS_MODES) {
    if (node.accessModes === 'listed') api[name] = constants[name];
    else if (node.accessModes === 'deprecated') Object.defineProperty(api, name, { value: constants[name] });
  }
  return api as unknown as typeof fs;
}
