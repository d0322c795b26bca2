import threads from 'node:worker_threads';
import { isErrno } from '../driver/errno.js';
import { realFs } from '../driver/real-fs.js';
import { createHost } from '../host/host.js';
import { entryPath } from '../remote/entry-path.js';
import { connectInThread } from '../remote/port-medium.js';
import { openRemoteView } from '../remote/remote-view.js';
import type { ProcessView } from '../remote/served.js';
import { treatLoadedModulesAsTools } from './callers.js';
import { machineCwd } from './issue-ticket.js';
import { createSpelling } from './spelling.js';
import { parseTicket, type Ticket, TICKET_NAME } from './ticket.js';
import { enterWholeProcess } from './whole-process.js';

/** Programs that only start others. They stay on the real system, and hand the ticket on in the environment. */
const LAUNCHERS = [
  /[\\/]node_modules[\\/](npm|pnpm|yarn|corepack|nyc|c8|cross-env|npm-run-all2?|concurrently)[\\/]/,
  /[\\/](yarn|pnpm)(-[\w.-]+)?\.[cm]?js$/,
  /[\\/]node_modules[\\/](vitest[\\/]vitest|tsx[\\/]dist[\\/]cli)\.mjs$/,
];
const JEST = /[\\/]node_modules[\\/]jest(-cli|-worker)?[\\/]/;

function mainScript(): string {
  const script = process.argv[1];
  return script && realFs.existsSync(script) ? realFs.realpathSync(script) : '';
}

/** `node --test`, which gives each file a process of its own. */
function isTestLauncher(): boolean {
  const options = process.execArgv.join(' ');
  return (
    process.execArgv.includes('--test') && !process.env.NODE_TEST_CONTEXT && !/test-isolation[= ]none/.test(options)
  );
}

function isLauncher(script: string): boolean {
  const isOwnCommand = script === entryPath('cli');
  return (
    threads.isMainThread && (isOwnCommand || isTestLauncher() || LAUNCHERS.some((launcher) => launcher.test(script)))
  );
}

/** A shell or a launcher may have changed the real cwd since the ticket was written. */
function enterCwd(view: ProcessView, ticket: Ticket): void {
  const actual = machineCwd();
  if (realFs.existsSync(ticket.machineCwd) && actual === realFs.realpathSync.native(ticket.machineCwd))
    return view.chdir(ticket.cwd);
  const twin = createSpelling(ticket.platform, ticket.project).hostPathOf(actual);
  view.chdir(view.driver.exists(twin) ? twin : ticket.cwd);
}

/** Puts this process or worker on the host that its ticket names, if it has one. */
export function joinHost(): void {
  // The one thread with no parent port runs Node's module hooks.
  if (!threads.isMainThread && !threads.parentPort) return;
  const text = (threads.getEnvironmentData(TICKET_NAME) as string | undefined) ?? process.env[TICKET_NAME];
  if (!text) return;
  const script = mainScript();
  if (isLauncher(script)) return;
  if (JEST.test(script)) treatLoadedModulesAsTools();

  const ticket = parseTicket(text);
  const { server, name, platform, root, folders } = ticket;
  const view = openRemoteView((receiver) => connectInThread(server.address, receiver), server.token, platform);
  try {
    enterCwd(view, ticket);
  } catch (error) {
    throw isErrno(error)
      ? new Error(`${error.code}: this process cannot start in ${ticket.cwd}, on the host ${name}`)
      : error;
  }
  if (ticket.umask !== undefined) view.umask(ticket.umask);
  const { driver } = view;
  const host = createHost({ name, root, driver });
  enterWholeProcess(
    { host, driver, folders, server, descriptors: new Set(), openView: () => undefined },
    view,
    ticket.project,
  );
}
