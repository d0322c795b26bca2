import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { NotModelledError } from '../driver/not-modelled.js';
import { type AnyFunction, disguise, isFsCall, pinToRealDisk } from '../driver/real-fs.js';
import { type Caller, fsCaller } from './callers.js';
import { noteClosed, noteOpened, routeOfDescriptor } from './descriptors.js';
import { activeRoute, type Route, type Routing } from './routing.js';

type Members = Record<string, unknown>;

/** A function of node:fs, by its place: `['promises', 'open']`, `['realpath', 'native']`. */
interface Call {
  name: string;
  place: string[];
}

const READS = /^(access|exists|l?stat|readFile|readdir|readlink|realpath|createReadStream)(Sync)?$/;
const TAKES_TWO_PATHS = /^(copyFile|cp|link|symlink|rename)(Sync)?$/;
const CALLS_BACK_AT_ONCE = /^(cp|glob)(Sync)?$/;

function callOnHost({ host }: Route, { place }: Call, args: unknown[]): unknown {
  let owner: unknown;
  let member: unknown = host.fs;
  for (const key of place) [owner, member] = [member, (member as Members | undefined)?.[key]];
  if (typeof member === 'function') return Reflect.apply(member, owner, args);
  const error = new NotModelledError(place.join('.'), `this call, which the fs of the host "${host.name}" lacks`);
  if (place[0] === 'promises') return Promise.reject(error);
  throw error;
}

function isInside(packageFolder: string, path: unknown): boolean {
  const file = path instanceof URL && path.protocol === 'file:' && !path.host ? fileURLToPath(path) : path;
  return typeof file === 'string' && file.startsWith(packageFolder) && !/(^|[\\/])\.\.([\\/]|$)/.test(file);
}

function descriptorIn(name: string, args: unknown[]): number | undefined {
  const fd = name.endsWith('Stream') ? (args[1] as { fd?: unknown } | null | undefined)?.fd : args[0];
  return typeof fd === 'number' ? fd : undefined;
}

function createRouted(routing: Routing, call: Call, original: AnyFunction): AnyFunction {
  const { name, place } = call;
  const real = pinToRealDisk(name, original);
  const reads = READS.test(name);
  const pathCount = TAKES_TWO_PATHS.test(name) ? 2 : 1;
  const opens = place[0] !== 'promises' && /^open(Sync)?$/.test(name);
  const closes = /^close(Sync)?$/.test(name);
  const guardsReentry = !CALLS_BACK_AT_ONCE.test(name);
  let isInHost = false;

  function respell(args: unknown[], direction: 'toHost' | 'toMachine'): unknown[] {
    const translate = routing.process?.spelling[direction];
    return translate ? args.map((arg, index) => (index < pathCount ? translate(arg) : arg)) : args;
  }

  /** A package's own files, such as its package.json or a template, are part of its code. */
  function readsOwnCode({ packageFolder }: Caller, { driver }: Route, path: unknown): boolean {
    if (packageFolder === undefined || !isInside(packageFolder, respell([path], 'toMachine')[0])) return false;
    // An overlay shows the package too, with what has been written there.
    return !driver.exists(respell([packageFolder], 'toHost')[0] as string);
  }

  function enter(route: Route, args: unknown[]): unknown {
    isInHost = guardsReentry;
    try {
      return opens
        ? noteOpened(route, args, (noting) => callOnHost(route, call, noting))
        : callOnHost(route, call, args);
    } finally {
      isInHost = false;
    }
  }

  return function routed(this: unknown, ...args): unknown {
    // A look-alike over node:fs, such as graceful-fs, comes back here, and means the real one.
    if (isInHost) return real.apply(this, args);
    const active = activeRoute(routing);
    const fd = descriptorIn(name, args);
    if (fd !== undefined) {
      const owner = routeOfDescriptor(fd, active);
      if (owner && closes) noteClosed(owner, fd);
      return owner ? enter(owner, args) : (active ? real : original).apply(this, args);
    }
    if (!active) return original.apply(this, args);
    const caller = fsCaller(routed);
    if (caller.isTool || (reads && readsOwnCode(caller, active, args[0]))) {
      return real.apply(this, respell(args, 'toMachine'));
    }
    return enter(active, active === routing.process?.route ? respell(args, 'toHost') : args);
  };
}

function route(routing: Routing, call: Call, original: AnyFunction & { native?: AnyFunction }): AnyFunction {
  const routed = disguise(createRouted(routing, call, original), original);
  if (!original.native) return routed;
  const native = createRouted(routing, { ...call, place: [...call.place, 'native'] }, original.native);
  return Object.assign(routed, { native: disguise(native, original.native) });
}

/** Replaces each call of node:fs and node:fs/promises with one that follows the route. */
export function routeFs(routing: Routing): void {
  for (const [module, prefix] of [
    [fs, []],
    [fs.promises, ['promises']],
  ] as [object, string[]][]) {
    // Reading a class would load it, and reading `F_OK` warns.
    for (const name of Object.keys(module).filter((key) => /^[a-z]/.test(key))) {
      const original = (module as Members)[name];
      if (!isFsCall(name, original)) continue;
      const value = route(routing, { name, place: [...prefix, name] }, original);
      Object.defineProperty(module, name, { value, writable: true, enumerable: true, configurable: true });
    }
  }
}
