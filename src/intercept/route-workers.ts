import threads, { type Worker, type WorkerOptions } from 'node:worker_threads';
import type { AnyFunction } from '../driver/real-fs.js';
import { entryPath } from '../remote/entry-path.js';
import { serveWhileWaiting } from '../remote/serve-while-waiting.js';
import { runningListener } from '../remote/server.js';
import { replace } from './by-caller.js';
import { ticketForChild } from './issue-ticket.js';
import { routeForChild } from './route-children.js';
import type { Routing } from './routing.js';
import { TICKET_NAME, withPreload } from './ticket.js';

function preloading(options: WorkerOptions): WorkerOptions {
  if (options.env === threads.SHARE_ENV) {
    // A shared environment cannot be given options, and of the process's own a worker refuses those of V8.
    const inherited = process.execArgv.filter((option) => !/^--(max|expose|stack)[-_]/.test(option));
    return { ...options, execArgv: ['--require', entryPath('preload'), ...(options.execArgv ?? inherited)] };
  }
  const env = options.env ?? process.env;
  return typeof env === 'object' ? { ...options, env: withPreload(env) } : options;
}

/** Makes each worker that the code under test starts run on that code's host. */
export function routeWorkers(routing: Routing): void {
  function construct(
    Original: typeof Worker,
    [file, options = {}]: [string | URL, WorkerOptions?],
    target: Function,
  ): Worker {
    const route = routeForChild(routing, construct as AnyFunction);
    if (!route && !routing.process) return Reflect.construct(Original, [file, options], target) as Worker;
    // A worker takes its copy of this data as it is made. An empty text keeps it on the real disk.
    const outer = threads.getEnvironmentData(TICKET_NAME);
    threads.setEnvironmentData(TICKET_NAME, route ? JSON.stringify(ticketForChild(routing, route)) : '');
    try {
      const script = options.eval ? file : (routing.process?.spelling.toMachine(file) ?? file);
      const worker = Reflect.construct(Original, [script, route ? preloading(options) : options], target) as Worker;
      const listener = route && runningListener();
      if (!listener) return worker;
      serveWhileWaiting(listener);
      return worker.prependOnceListener('exit', listener.flush);
    } finally {
      threads.setEnvironmentData(TICKET_NAME, outer);
    }
  }
  replace(threads, 'Worker', new Proxy(threads.Worker, { construct }));
}
