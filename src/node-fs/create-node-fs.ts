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
import { createStreamClass, createUtf8StreamClass } from './streams.js';

export interface NodeFsOptions {
  /** Decides when each system call of an async form is made. Default: a whole operation at once, on `setImmediate`. */
  defer?: Defer | undefined;
}

type Exports = Record<string, unknown>;

const ACCESS_MODES = ['F_OK', 'R_OK', 'W_OK', 'X_OK'] as const;
const LAZY = new Set(['promises', 'ReadStream', 'WriteStream', 'FileReadStream', 'FileWriteStream', 'Utf8Stream']);

function notModelled(name: string): () => never {
  return function () {
    throw new NotModelledError(name, 'this part of node:fs');
  };
}

/** An object with just the `names` that the running Node exports, each taken from the first source that has it. */
function assemble(names: string[], prefix: string, sources: Exports[]): Exports {
  const api: Exports = Object.create(null) as Exports;
  for (const name of names) {
    let value: unknown;
    for (let at = 0; value === undefined && at < sources.length; at++) value = sources[at]![name];
    api[name] = value ?? notModelled(prefix + name);
  }
  return Object.setPrototypeOf(api, Object.prototype) as Exports;
}

function defineLazily(api: Exports, name: string, create: () => unknown): void {
  let value: unknown;
  Object.defineProperty(api, name, {
    get: () => (value ??= create()),
    set: (replacement: unknown) => {
      value = replacement;
    },
    enumerable: true,
    configurable: true,
  });
}

const eagerNames = Object.keys(realFs).filter((name) => !LAZY.has(name));
let promiseNames: string[] | undefined;

/** All of node:fs over a Driver. */
export function createNodeFs(driver: Driver, { defer }: NodeFsOptions = {}): typeof fs {
  const constants = constantsOf(driver.platform);
  const io = new Io(driver, 'callback', defer);
  const api: Exports = assemble(eagerNames, '', [
    createSyncApi(new Io(driver, 'sync')),
    createCallbackApi(io),
    {
      createReadStream: (path: fs.PathLike, options: unknown) =>
        Reflect.construct(api.ReadStream as Function, [path, options]),
      createWriteStream: (path: fs.PathLike, options: unknown) =>
        Reflect.construct(api.WriteStream as Function, [path, options]),
      constants,
      Dir: realFs.Dir,
      Dirent: realFs.Dirent,
      Stats: realFs.Stats,
      _toUnixTimestamp: toUnixTimestamp,
    },
    constants,
  ]);
  if (driver.platform !== 'darwin') api.lchmod = api.lchmodSync = undefined;
  if (node.accessModes === 'deprecated') {
    for (const name of ACCESS_MODES) Object.defineProperty(api, name, { value: constants[name] });
  }

  defineLazily(api, 'promises', () => {
    promiseNames ??= Object.keys(realFs.promises);
    return assemble(promiseNames, 'promises.', [createPromiseApi(new Io(driver, 'promise', defer)), { constants }]);
  });
  defineLazily(api, 'ReadStream', () => createStreamClass('ReadStream', io, api));
  defineLazily(api, 'WriteStream', () => createStreamClass('WriteStream', io, api));
  defineLazily(api, 'FileReadStream', () => api.ReadStream);
  defineLazily(api, 'FileWriteStream', () => api.WriteStream);
  if ('Utf8Stream' in realFs) defineLazily(api, 'Utf8Stream', () => createUtf8StreamClass(api as unknown as typeof fs));
  return api as unknown as typeof fs;
}
