// A child has two cwds, one on the host and one on the machine, and the machine must find the program to start.
import type { SpawnOptions } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { NotModelledError } from '../driver/not-modelled.js';
import { realFs } from '../driver/real-fs.js';
import type { Host } from '../host/host.js';
import { FIRST_FAKE_DESCRIPTOR } from '../driver/driver.js';
import { createSpelling, isWithin, MACHINE_PLATFORM, type Spelling } from './spelling.js';
import { type Ticket, withTicket } from './ticket.js';

export interface Launch {
  /** The function of node:child_process. */
  name: string;
  /** A program, a shell command or, for `fork`, a module. */
  command: unknown;
  args: unknown[] | undefined;
  options: SpawnOptions;
}

const NODE = /(^|[\\/])node(js)?(\.exe)?$/i;
const TAKES_MODULE = /^(-r|--require|--import|--loader|--experimental-loader)$/;
const TAKES_CODE = /^(-e|-p|-pe|--eval|--print)$/;

function isFolder(fs: Host['fs'], path: string): boolean {
  return fs.existsSync(path) && fs.statSync(path).isDirectory();
}

/** Respells the project's paths in an argument or a shell command. */
function respellText(text: unknown, spelling: Spelling, project: readonly string[]): unknown {
  if (typeof text !== 'string') return text;
  return project.reduce((result, folder) => {
    const [first, ...rest] = result.split(spelling.hostPathOf(folder));
    const respellTail = (tail: string): string => {
      const pathEnd = first === '' && rest.length === 1 ? /^[^"']*/ : /^[^\s"']*/;
      return tail.replace(pathEnd, (path) => spelling.toMachine(spelling.hostPathOf(folder) + path));
    };
    return first + rest.map(respellTail).join('');
  }, text);
}

function respellScript(script: unknown, spelling: Spelling): unknown {
  const respelled = spelling.toMachine(script);
  return typeof respelled === 'string' && MACHINE_PLATFORM !== 'win32' ? respelled.replaceAll('\\', '/') : respelled;
}

/** Node reads its script and preloads from the real disk. What follows the script is the script's, on the host. */
function respellNodeArgs(args: unknown[], spelling: Spelling): unknown[] {
  const end = args.findIndex(
    (arg, index) =>
      TAKES_CODE.test(String(arg)) || !(String(arg).startsWith('-') || TAKES_MODULE.test(String(args[index - 1]))),
  );
  return args.map((arg, index) => (end < 0 || index <= end ? respellScript(arg, spelling) : arg));
}

function respell(launch: Launch, spelling: Spelling, project: readonly string[]): Launch {
  const { name, command, args, options } = launch;
  const inText = (text: unknown): unknown => respellText(text, spelling, project);
  if (name === 'fork') return { ...launch, command: respellScript(command, spelling) };
  const isNode = !options.shell && (command === process.execPath || NODE.test(String(command)));
  return {
    ...launch,
    command: inText(command),
    args: args && (isNode ? respellNodeArgs(args, spelling) : args.map(inText)),
  };
}

function refuseHostDescriptors({ name, options: { stdio } }: Launch): void {
  for (const entry of Array.isArray(stdio) ? stdio : []) {
    const fd: unknown = (entry as { fd?: unknown } | null)?.fd ?? entry;
    if (typeof fd === 'number' && fd >= FIRST_FAKE_DESCRIPTOR) {
      throw new NotModelledError(name, "a host's descriptor as the stdio of a child");
    }
  }
}

function placeChild(
  wanted: SpawnOptions['cwd'],
  host: Host,
  ticket: Ticket,
  spelling: Spelling,
): Pick<Ticket, 'cwd' | 'machineCwd'> {
  const given = typeof wanted === 'object' ? spelling.toHost(wanted) : wanted;
  const folder = typeof given === 'object' ? fileURLToPath(given, { windows: host.platform === 'win32' }) : given;
  const cwd = host.path.resolve(ticket.cwd, spelling.toHost(folder ?? '.'));
  const twin = spelling.toMachine(cwd);
  if (!isFolder(host.fs, cwd)) {
    // A real folder is the child's real cwd alone. One that is nowhere is left for Node to report.
    return { cwd: ticket.cwd, machineCwd: isFolder(realFs, twin) || folder === undefined ? twin : folder };
  }
  // A program that is not Node sees the real disk, so it must not land in some other real folder.
  const isInProject = ticket.project.some((root) => isWithin(root, twin)) && isFolder(realFs, twin);
  return { cwd, machineCwd: isInProject ? twin : ticket.server.emptyFolder };
}

/** `launch`, changed so that the child runs on the ticket's host. */
export function launchOnHost(launch: Launch, host: Host, ticket: Ticket, isWholeProcess: boolean): Launch {
  refuseHostDescriptors(launch);
  const spelling = createSpelling(host.platform, ticket.project);
  const { cwd: wanted, env } = launch.options;
  // Inside `withHost` the process's cwd is still the real one, and a child inherits it.
  const place = wanted || isWholeProcess ? placeChild(wanted || undefined, host, ticket, spelling) : ticket;
  const { cwd, machineCwd } = place;
  const options = {
    ...launch.options,
    cwd: machineCwd,
    env: withTicket(env ?? process.env, { ...ticket, cwd, machineCwd }),
  };
  return { ...(spelling.differs ? respell(launch, spelling, ticket.project) : launch), options };
}
