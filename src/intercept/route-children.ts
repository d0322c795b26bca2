import childProcess, { type ChildProcess, type SpawnOptions } from 'node:child_process';
import { promisify } from 'node:util';
import type { AnyFunction } from '../driver/real-fs.js';
import { type BlockingName, spawnWhileServing } from '../remote/blocking-spawn.js';
import { runningListener } from '../remote/server.js';
import { replace } from './by-caller.js';
import { fsCaller } from './callers.js';
import { type Launch, launchOnHost } from './child-launch.js';
import { ticketForChild } from './issue-ticket.js';
import { activeRoute, type Route, type Routing } from './routing.js';
import { TICKET_NAME } from './ticket.js';

const NAMES = ['spawn', 'fork', 'exec', 'execFile', 'spawnSync', 'execSync', 'execFileSync'] as const;

/** The host for a child or worker that the caller of `callee` starts. A tool's never go to the host of a test. */
export function routeForChild(routing: Routing, callee: AnyFunction): Route | undefined {
  const route = activeRoute(routing);
  return route && route !== routing.process?.route && fsCaller(callee).isTool ? routing.process?.route : route;
}

/** `undefined` for arguments that Node will refuse. */
function parse(name: string, [command, ...rest]: unknown[]): { launch: Launch; callback: unknown[] } | undefined {
  const takesArgs = name !== 'exec' && name !== 'execSync';
  const args =
    takesArgs && (Array.isArray(rest[0]) || rest[0] == null) ? (rest.shift() as unknown[] | null) : undefined;
  const options = typeof rest[0] === 'function' && name.startsWith('exec') ? {} : (rest.shift() ?? {});
  if (typeof options !== 'object' || Array.isArray(options)) return undefined;
  const { cwd } = options as SpawnOptions;
  if (cwd && typeof cwd !== 'string' && typeof cwd.href !== 'string') return undefined;
  return { launch: { name, command, args: takesArgs ? (args ?? []) : undefined, options }, callback: rest };
}

function onRealDisk(launch: Launch): Launch {
  const { [TICKET_NAME]: _, ...env } = launch.options.env ?? process.env;
  return { ...launch, options: { ...launch.options, env } };
}

let isLaunching = false;

function createRouted(routing: Routing, name: string, original: AnyFunction): AnyFunction {
  function start(args: unknown[]): unknown {
    const listener = runningListener();
    if (listener && name.endsWith('Sync')) return spawnWhileServing(name as BlockingName, args, listener);
    const started = original(...args) as ChildProcess & { child?: ChildProcess };
    // So that whoever learns of its end finds its descriptors closed.
    if (listener) (started.child ?? started).prependOnceListener('exit', listener.flush);
    return started;
  }

  return function routed(...given): unknown {
    // `exec` calls `execFile` through the module object.
    const route = isLaunching ? undefined : routeForChild(routing, routed);
    const parsed = route || (routing.process && !isLaunching) ? parse(name, given) : undefined;
    if (!parsed) return original(...given);
    const { command, args, options } = route
      ? launchOnHost(parsed.launch, route.host, ticketForChild(routing, route), route === routing.process?.route)
      : onRealDisk(parsed.launch);
    isLaunching = true;
    try {
      return start([command, ...(args ? [args] : []), options, ...parsed.callback]);
    } finally {
      isLaunching = false;
    }
  };
}

/** Makes each Node process that the code under test starts, however far down, run on that code's host. */
export function routeChildren(routing: Routing): void {
  for (const name of NAMES) {
    const original = childProcess[name] as AnyFunction & { [promisify.custom]?: AnyFunction };
    const routed = Object.defineProperty(createRouted(routing, name, original), 'name', { value: name });
    const promised = original[promisify.custom];
    if (promised) Object.defineProperty(routed, promisify.custom, { value: createRouted(routing, name, promised) });
    replace(childProcess, name, routed);
  }
}
